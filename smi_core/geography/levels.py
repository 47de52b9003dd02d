"""Levels of geography, their names, and the keys that tell areas of different levels apart."""

# Largest first. "area" is any other kind of row, such as a block group or a planner's own district.
LEVELS = {
    "nation": ("nation", "nation"),
    "state": ("state", "states"),
    "region": ("service region", "service regions"),
    "metro": ("metro area", "metro areas"),
    "county": ("county", "counties"),
    "town": ("town", "towns"),
    "zip": ("ZIP area", "ZIP areas"),
    "tract": ("census tract", "census tracts"),
    "area": ("area", "areas"),
}

_TOWN_KINDS = {
    "postal": ("postal town", "postal towns"),
    "subdivision": ("county subdivision", "county subdivisions"),
    "place": ("census place", "census places"),
}

NATION_KEY = "nation:US"


def area_key(level: str, geoid: str) -> str:
    """A bare id is ambiguous: 25025 is both a county and a ZIP area."""
    return f"{level}:{geoid}"


def level_name(level: str, town_kind: str | None = None, *, plural: bool = False) -> str:
    names = _TOWN_KINDS[town_kind] if level == "town" and town_kind else LEVELS[level]
    return names[plural]
