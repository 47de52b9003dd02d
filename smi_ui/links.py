"""The view lives in the page's address, so a link restores it. The parameter names are a public contract."""

from collections.abc import Mapping

from smi_core.errors import InputError
from smi_core.models.registry import find_model
from smi_core.settings import Anchor, Settings
from smi_ui.state import Session

PARAMETERS = (
    "state",
    "level",
    "area",
    "method",
    "anchor",
    "state_anchor",
    "hold",
    "marital",
    "present",
    "data",
)
NEEDS_OWN_DATA = (
    "This view was made with tables, regions or survey rates, which a link cannot carry and a reload does "
    "not keep. You are seeing the built-in data without them. Open the saved workspace to restore it."
)


def to_link(current: Session) -> dict[str, str]:
    """Only what differs from the defaults."""
    settings, default = current.settings, Settings()
    anchor = settings.anchor.as_text() if settings.anchor else "none"
    own = settings.state_anchor
    parameters = {
        "state": settings.state,
        "level": settings.level,
        "area": settings.area,
        "method": settings.method != default.method and settings.method,
        "anchor": settings.anchor != default.anchor and anchor,
        "state_anchor": own and f"{own.state}:{own.as_text()}",
        "hold": ",".join(settings.hold),
        "marital": settings.marital_reading != default.marital_reading and settings.marital_reading,
        "present": current.presenting and "1",
        "data": (current.use_own or settings.level == "region" or settings.calibration) and "own",
    }
    return {name: value for name, value in parameters.items() if isinstance(value, str) and value}


def apply_link(current: Session, parameters: Mapping[str, str]) -> None:
    current.presenting = parameters.get("present") == "1"
    if parameters.get("data") == "own":
        current.messages.append(NEEDS_OWN_DATA)
    try:
        current.settings = _settings(parameters)
    except InputError as error:
        current.messages.append(
            f"This link could not be opened, so you are seeing the default view. {error.what}"
        )


def _settings(parameters: Mapping[str, str]) -> Settings:
    default = Settings()
    method = parameters.get("method", default.method)
    find_model(method)
    anchor = parameters.get("anchor")
    state, _, state_anchor = parameters.get("state_anchor", "").partition(":")
    return Settings(
        method=method,
        anchor=default.anchor if not anchor else None if anchor == "none" else Anchor.parse(anchor),
        state_anchor=Anchor.parse(state_anchor, state) if state else None,
        hold=tuple(name for name in parameters.get("hold", "").split(",") if name),
        marital_reading=parameters.get("marital", default.marital_reading),
        state=parameters.get("state") or None,
        level=parameters.get("level") or None,
        area=parameters.get("area") or None,
    )
