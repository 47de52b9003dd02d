"""Checks that tables belong together: one period, one level, and no table twice."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import pandas as pd

from smi_core.census.periods import Period, period_label
from smi_core.census.tables import CensusTable, finest_level
from smi_core.errors import InputError
from smi_core.geography.levels import level_name


def short_list(items: Iterable[str], limit: int = 3) -> str:
    distinct = list(dict.fromkeys(items))
    more = f" and {len(distinct) - limit:,} more" if len(distinct) > limit else ""
    return "; ".join(distinct[:limit]) + more


def _sides(pairs: Iterable[tuple[str, CensusTable]]) -> str:
    files = defaultdict(list)
    for side, table in pairs:
        files[side].append(table.file)
    return ", but ".join(f"{side} in {short_list(names)}" for side, names in files.items())


def common_period(tables: Sequence[CensusTable], year: int | None) -> Period:
    """`year` is the user's word on files that do not state theirs."""
    firm = [table for table in tables if table.year and table.period.firm]
    dated = firm or ([] if year else [table for table in tables if table.year])
    spans = {table.span for table in dated if table.span}
    if len({table.year for table in dated}) > 1 or len(spans) > 1:
        sides = _sides((period_label(t.year, t.span, census_2000=t.year == 2000), t) for t in dated)
        raise InputError(f"The tables cover different years: {sides}.", fix="Use tables of one period.")
    if firm and year not in (None, firm[0].year):
        raise InputError(
            f"The table is for {firm[0].year}, not {year}.", where=firm[0].file, fix="Leave the year unset."
        )
    spans = spans or {table.span for table in tables if table.span}
    span = spans.pop() if len(spans) == 1 else None
    return Period(dated[0].year if dated else year, span, firm=bool(firm or year))


def check_levels(tables: Sequence[CensusTable]) -> None:
    """One table may come in several files, such as one for states and one for the nation."""
    finest: dict[str, CensusTable] = {}
    for code in dict.fromkeys(table.code for table in tables):
        same = [table for table in tables if table.code == code]
        level = finest_level(pd.Series([table.level for table in same]))
        finest[code] = next(table for table in same if table.level == level)
    sides = [(level_name(t.level, t.town_kind, plural=True), t) for t in finest.values()]
    if len({side for side, _ in sides}) > 1:
        raise InputError(
            f"The tables are for different kinds of area: {_sides(sides)}.",
            fix="Download every table for the same areas.",
        )


def check_repeats(tables: Sequence[CensusTable]) -> None:
    """Two files of one table may share a parent row, but none of their own areas."""
    for n, table in enumerate(tables):
        for other in tables[:n]:
            if table.code == other.code and table.level == other.level and _overlap(table, other):
                raise InputError(
                    f"{table.code} is here twice for the same areas: in {other.file} and in {table.file}.",
                    fix="Remove one of them.",
                )


def _overlap(one: CensusTable, other: CensusTable) -> bool:
    def with_data(table: CensusTable, name: str) -> pd.Series:
        return table.areas["geoid"][(table.areas["level"] == table.level) & table.groups[name].known]

    shared = one.groups.keys() & other.groups.keys()
    return any(with_data(one, name).isin(with_data(other, name)).any() for name in shared)


def check_distinct(areas: pd.DataFrame, where: str, to_tell_apart: str) -> None:
    """`areas` is indexed by the file's row numbers."""
    if (twice := areas.duplicated(["level", "geoid"])).any():
        again = areas[twice].iloc[0]
        raise InputError(
            f"{again['name'] or again['geoid']} is in the table twice.",
            where=f"{where}, row {again.name}",
            fix=f"Keep one row for each area. If they are two areas of one name, {to_tell_apart}.",
        )
