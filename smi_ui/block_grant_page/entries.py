"""The controls for what the planner enters: the state, its adults, and people outside households."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from smi_core import wording
from smi_core.block_grant.figure import BlockGrant
from smi_core.block_grant.groups import GROUPS, NOTICE, PRISONER_RATES
from smi_core.block_grant.inputs import (
    LONGEST_SOURCE,
    NATION,
    BlockGrantInputs,
    GroupEntry,
    StateEntries,
    parse_people,
)
from smi_core.errors import InputError
from smi_core.geography.states import STATE_NAMES
from smi_core.models.result import Estimate
from smi_ui.state import session
from smi_ui.widgets import synced

_PRISONER_LABELS = {
    NOTICE: f"{GROUPS['correctional'].rate_pct:g}%: the 1999 notice",
    **{name: f"{wording.percent(rate.smi)}: {who}, 2016" for name, (who, rate) in PRISONER_RATES.items()},
}
_COLUMNS = {
    "group": st.column_config.TextColumn("Group", disabled=True, width=145),
    "people": st.column_config.NumberColumn(
        "People", help="Of all ages, on a typical day", step=1, format="%,d", width=80
    ),
    "adult_pct": st.column_config.NumberColumn("Adults (%)", format="%g", width=80),
    "rate_pct": st.column_config.NumberColumn(
        "Rate (%)", help="Of the adults, with SMI", format="%g", width=70
    ),
    "in_census": st.column_config.CheckboxColumn(
        "In census",
        help="Ticked groups are already in the adult population, so they are taken out of it first. The "
        "American Community Survey counts people in shelters, but not those on the street.",
        width=80,
    ),
}


@dataclass
class _Editor:
    """The table keeps its own edits, and its cursor. It is drawn anew only when they no longer tell the truth."""

    round: int = 0
    start: pd.DataFrame = field(default_factory=pd.DataFrame)
    shows: tuple[str, list[dict[str, Any]]] | None = None


def entries_of(place: str) -> StateEntries:
    return session().part(BlockGrantInputs).of(place)


def state_picker(flat: Estimate, state: str | None) -> None:
    """For when no state is chosen, or the sidebar's method cannot run and so offers none."""
    st.selectbox(
        "State on the application",
        sorted(flat.index.states, key=STATE_NAMES.__getitem__),
        format_func=STATE_NAMES.__getitem__,
        placeholder="Choose a state",
        index=None,
        **synced("grant-state", state, lambda code: session().change(state=code, level=None, area=None)),
    )


def adult_population(grant: BlockGrant) -> None:
    place, entries = grant.place, entries_of(grant.place)

    def change(**changes: Any) -> None:
        _store(place, replace(entries_of(place), **changes))

    st.text_input(
        "Your own adult population (optional)",
        placeholder=f"The data has {grant.area['adults']:,.0f}",
        help="Residents aged 18 and over, such as a newer estimate. Clear it to go back to the data's.",
        **synced(
            "grant-adults",
            "" if entries.adults is None else f"{entries.adults:,}",
            lambda typed: change(adults=parse_people(typed) if typed.strip() else None),
        ),
    )
    if entries.adults is None:
        return
    st.text_input(
        "Its source and year",
        placeholder="For the paragraph",
        max_chars=LONGEST_SOURCE,
        **synced("grant-source", entries.adults_source, lambda typed: change(adults_source=typed)),
    )
    st.checkbox(
        "It counts only people in households",
        **synced("grant-households", entries.households_only, lambda only: change(households_only=only)),
    )


def groups_table(grant: BlockGrant) -> None:
    place, entries, editor = grant.place, entries_of(grant.place), session().part(_Editor)
    rows = _rows(entries)
    if editor.shows != (place, rows) or f"grant-groups-{editor.round}" not in st.session_state:
        editor.round += 1
        editor.start, editor.shows = pd.DataFrame(rows).astype({"people": "Int64"}), (place, rows)
    key = f"grant-groups-{editor.round}"
    st.data_editor(
        editor.start,
        column_config=_COLUMNS,
        hide_index=True,
        height="content",
        placeholder="Enter",
        key=key,
        on_change=_apply_edits,
        args=(place, key),
    )
    st.selectbox(
        "Rate for prisons and jails",
        list(_PRISONER_LABELS),
        format_func=_PRISONER_LABELS.__getitem__,
        index=None,
        placeholder="Your own",
        help="The notice counted every inmate with any mental disorder. The 2016 rates are for SMI itself.",
        **synced(
            "grant-prisoners",
            entries.prisoner_rate if entries.entry("correctional").rate_pct is None else None,
            lambda choice: _store(place, entries_of(place).with_prisoner_rate(choice or NOTICE)),
        ),
    )
    with st.container(horizontal=True):
        if place == NATION:
            counts = {name: GroupEntry(group.national_people) for name, group in GROUPS.items()}
            st.button(
                "Use the notice's 1999 counts", on_click=_store, args=(place, replace(entries, groups=counts))
            )
        if entries.groups or entries.prisoner_rate != NOTICE:
            cleared = replace(entries, groups={}, prisoner_rate=NOTICE)
            st.button("Clear the table", on_click=_store, args=(place, cleared))


def _rows(entries: StateEntries) -> list[dict[str, Any]]:
    return [
        {
            "group": group.label,
            "people": entries.entry(name).people,
            "adult_pct": float(entries.adult_pct(name)),
            "rate_pct": float(entries.rate_pct(name)),
            "in_census": entries.entry(name).in_census,
        }
        for name, group in GROUPS.items()
    ]


def _apply_edits(place: str, key: str) -> None:
    editor, entries = session().part(_Editor), entries_of(place)
    rows = editor.start.astype(object).where(editor.start.notna(), None).to_dict("records")
    for position, edits in st.session_state[key]["edited_rows"].items():
        rows[int(position)] |= edits
    for name, row in zip(GROUPS, rows, strict=True):
        people = None if row["people"] is None else round(row["people"])
        try:
            entries = entries.with_group(
                name, GroupEntry(people, row["adult_pct"], row["rate_pct"], bool(row["in_census"]))
            )
        except InputError as error:
            session().messages.append(str(error))
    editor.shows = (place, [{str(column): value for column, value in row.items()} for row in rows])
    _store(place, entries)


def _store(place: str, entries: StateEntries) -> None:
    session().set_part(session().part(BlockGrantInputs).with_entries(place, entries))
