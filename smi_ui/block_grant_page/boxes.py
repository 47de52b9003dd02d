"""Boxes that can be filled in faster than the page redraws.

Writing a value to a widget on every redraw would wipe whatever was typed since that redraw began. A box here
is left alone, and is replaced by a new one only when its own value changes.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from smi_core.errors import InputError
from smi_ui.state import session
from smi_ui.widgets import show_error


@dataclass
class _Boxes:
    edits: Counter[str] = field(default_factory=Counter)
    refusals: dict[str, InputError] = field(default_factory=dict)  # by row


def box(row: str, name: str, value: str | bool, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a text box or checkbox. A refused entry is put back, and explained by `show_refusal`."""
    boxes = session().part(_Boxes)
    key = f"grant-{name}-{boxes.edits[name]}-{value}"

    def on_change() -> None:
        boxes.edits[name] += 1
        try:
            apply(st.session_state[key])
        except InputError as error:
            boxes.refusals[row] = InputError(error.what, where=row, fix=error.fix)

    return {"value": value, "key": key, "on_change": on_change}


def show_refusal(*rows: str) -> None:
    """Beside the boxes, because the top of the page may be out of sight."""
    refusals = session().part(_Boxes).refusals
    for row in rows:
        if row in refusals:
            show_error(refusals.pop(row))
