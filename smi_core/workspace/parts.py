"""The pages' own state that a workspace keeps. Whatever is not listed here is never saved."""

from dataclasses import dataclass
from typing import Any

import msgspec

from smi_core.planning.compare import Selection
from smi_core.planning.scenario import Scenario
from smi_core.validation.indicator import ValidationChoice


@dataclass(frozen=True)
class Part:
    """`kind` is a dataclass whose fields all have defaults: plain data, or with `to_dict` and `from_dict`."""

    kind: Any
    label: str

    def store(self, value: Any) -> object:
        return value.to_dict() if hasattr(self.kind, "from_dict") else value

    def restore(self, stored: dict[str, Any]) -> object:
        return self.kind.from_dict(stored) if hasattr(self.kind, "from_dict") else typed(stored, self.kind)


# The names here, and each dataclass's field names, are the stored format.
PARTS = {
    "comparison": Part(Selection, "Areas to compare"),
    "plan": Part(Scenario, "Service counts, funding and budget"),
    "validation": Part(ValidationChoice, "Figures to validate against"),
}


def typed(stored: dict[str, Any], kind: type) -> Any:
    """A dataclass from its fields, each of the declared type. Raises ValueError."""
    value: object = msgspec.convert(stored, kind, str_keys=True)
    # A misspelled field would otherwise give way to its default, and change figures without a word.
    if _has_unknown_field(stored, msgspec.to_builtins(value, str_keys=True)):
        raise ValueError("it has an unknown setting")
    return value


def _has_unknown_field(stored: object, known: object) -> bool:
    if isinstance(stored, dict) and isinstance(known, dict):
        return any(name not in known or _has_unknown_field(stored[name], known[name]) for name in stored)
    if isinstance(stored, list) and isinstance(known, list | tuple):
        return any(map(_has_unknown_field, stored, known))
    return False
