"""Counties that older data has and today's does not."""

from collections.abc import Collection

from smi_core.geography.states import STATE_FIPS

OLD_CONNECTICUT = tuple(f"090{number:02}" for number in range(1, 16, 2))

# Former id -> the last year of ACS or census data that uses it.
LAST_YEAR = {
    **dict.fromkeys(OLD_CONNECTICUT, 2021),
    "02261": 2019,
    "02270": 2014,
    "46113": 2014,
    "51515": 2013,
    "02201": 2008,
    "02232": 2008,
    "02280": 2008,
}

# Today's id -> the former county that it was renamed or split from.
FORMERLY = {
    "02063": "02261",
    "02066": "02261",
    "02158": "02270",
    "46102": "46113",
    "02198": "02201",
    "02105": "02232",
    "02230": "02232",
    "02195": "02280",
    "02275": "02280",
}

# These also traded some land with their neighbours, so their successors only come close.
ROUGHLY_DRAWN = frozenset({"02201", "02232", "02280"})


def former_in_use(state: str | None, year: int | None, geoids: Collection[str] | None) -> frozenset[str]:
    """The former counties to draw. The data's own ids decide; without them, its year does."""
    if geoids is not None:
        former = set(LAST_YEAR).intersection(geoids)
        if former.intersection(OLD_CONNECTICUT):
            former.update(OLD_CONNECTICUT)
    else:
        former = {geoid for geoid, last in LAST_YEAR.items() if year is not None and year <= last}
    return frozenset(geoid for geoid in former if state is None or geoid[:2] == STATE_FIPS[state])
