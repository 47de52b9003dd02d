"""The budget and its formula."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from smi_core.errors import InputError
from smi_core.planning.budget import Budget, dollars, parse_dollars
from smi_core.planning.results import PlanResults
from smi_core.planning.scenario import Scenario, Scope
from smi_core.view import View
from smi_ui.anchor_controls import race_switch
from smi_ui.plan_page import figure_entry
from smi_ui.plan_page.shared import show_by_region
from smi_ui.state import session
from smi_ui.widgets import controls, synced


def render(view: View, results: PlanResults) -> None:
    scenario = session().part(Scenario)
    budget = scenario.budget if scenario.scope == Scope.of(view) else None
    with controls("budget", horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Budget",
            placeholder="Such as 2,500,000",
            width=170,
            **synced("budget", dollars(budget.cents) if budget else "", lambda text: _set_amount(view, text)),
        )
        with st.popover("Formula", icon=":material/tune:", disabled=budget is None):
            if budget:
                _formula(view, budget)
        figure_entry.button(figure_entry.FUNDING, view, results.funding)
        if view.estimate.errors is not None and "race" in view.estimate.model.needs:
            race_switch(session(), "plan-hold-race")
        show_by_region(view)


def keep(view: View, budget: Budget | None) -> None:
    session().set_part(session().part(Scenario).with_budget(budget, view))


def _set_amount(view: View, text: str) -> None:
    old = session().part(Scenario).budget
    if not text.strip():
        keep(view, None)
        return
    cents = parse_dollars(text, "budget")
    keep(view, replace(old, cents=cents) if old else Budget(cents))


def _formula(view: View, budget: Budget) -> None:
    def change(**changes: Any) -> None:
        # Two fields can change in one run, so start from the session and not from `budget`.
        latest = session().part(Scenario).budget or budget
        population, unmet = changes.get("population", latest.population), changes.get("unmet", latest.unmet)
        if population + unmet > 100:
            raise InputError("The two weights add up to more than 100%.", fix="Lower the other one first.")
        keep(view, replace(latest, need=100 - population - unmet, **changes))

    def weigh(name: str, percent: float | None) -> None:
        change(**{name: percent or 0})

    st.markdown(f"**{budget.need:g}% by estimated need**, which takes whatever weight is left.")
    with st.container(horizontal=True, width=420):
        for name, label in (("population", "By adult population (%)"), ("unmet", "By unmet need (%)")):
            st.number_input(
                label,
                0.0,
                100.0,
                step=5.0,
                format="%g",
                **synced(
                    f"weight-{name}",
                    float(getattr(budget, name)),
                    partial(weigh, name),
                ),
            )
    with st.container(horizontal=True, width=420):
        st.text_input(
            "Base amount for each",
            placeholder="None",
            help="Paid to every area first. The rest is divided by the weights.",
            **synced(
                "base",
                dollars(budget.base_cents) if budget.base_cents else "",
                lambda text: change(base_cents=parse_dollars(text.strip() or "0", "base amount")),
            ),
        )
        st.number_input(
            "Cap on change (%)",
            0.0,
            1000.0,
            None,
            step=1.0,
            format="%g",
            placeholder="None",
            help="No area gains or loses more than this, against its current funding.",
            **synced("cap", budget.cap_pct, lambda value: change(cap_pct=value)),
        )
