"""The Plan page's tabs without a browser, in the views where a page is most likely to break."""

import pytest
from streamlit.testing.v1 import AppTest

from smi_core import Settings
from smi_core.planning.budget import Budget
from smi_core.planning.figures import make_figures
from smi_core.planning.scenario import Scenario
from smi_ui.state import Session
from tests.planning.conftest import MADE_UP_REGIONS

SCRIPT = """
from smi_ui.plan_page import allocation_tab, regions_tab, unmet_tab
from smi_ui.state import session

for tab in (regions_tab, unmet_tab, allocation_tab):
    tab.render(session().view())
"""


@pytest.fixture(autouse=True)
def no_browser_to_measure(monkeypatch):
    monkeypatch.setattr("smi_ui.charts.measured_width", lambda key, guess: guess)


def shown(session, *, planned=True):
    view = session.view()
    if planned:
        figures = make_figures(view.estimate, dict.fromkeys(view.table.index, (50, 50)))
        session.set_part(Scenario(figures, figures).with_budget(Budget(1_000_000_00, 50, 0, 50), view))
    app = AppTest.from_string(SCRIPT, default_timeout=300)
    app.session_state["session"] = session
    return ran(app)


def ran(app):
    app = app.run()
    assert not app.exception
    return app


def press(app, label):
    return ran(next(button for button in app.button if button.label.startswith(label)).click())


@pytest.mark.parametrize("settings", [Settings(state="DC"), Settings(state="PR", method="federal-flat")])
def test_one_area_and_a_flat_rate(settings):
    app = shown(Session(settings))
    assert not app.error and app.dataframe[-1].value["Amount ($)"].sum() == pytest.approx(1_000_000)


@pytest.mark.parametrize("planned", [False, True])
def test_data_with_no_outlines_and_regions_made_for_other_data(bexar, planned):
    session = Session(own_profiles=bexar.profiles, use_own=True, regions=dict(MADE_UP_REGIONS))
    app = shown(session, planned=planned)
    assert "no outlines" in app.info[0].value
    ran(app.multiselect(key="region-areas").set_value(["tract:48029110100"]))
    assert session.regions == MADE_UP_REGIONS | {"Region 1": ("tract:48029110100",)}


def test_figures_follow_a_renamed_region_and_wait_for_a_changed_one():
    session = Session(Settings(state="MA", level="region"), regions=dict(MADE_UP_REGIONS))
    app = ran(shown(session).text_input(key="region-name").set_value("Hills"))
    assert not app.warning and session.part(Scenario).served["region:Hills"].low == 50
    app = ran(app.multiselect(key="region-areas").set_value(["county:25003"]))
    assert "Hills" in app.warning[0].value and "no figure for Hills" in app.error[0].value
