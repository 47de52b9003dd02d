"""Files with a row for each area and coded columns: downloads, API replies, FactFinder and the like."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import pandas as pd
import pyarrow.compute as pc

from smi_core.census.area_columns import AreaColumns
from smi_core.census.raw import Cells, RawTable, census_numbers, label_path, measure
from smi_core.errors import InputError
from smi_core.files.sheets import Sheet

_ACS = r"(?P<code>[BC]\d{5}[A-I]?(?:PR)?)"
_VARIABLES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<code>[BC]\d{5}[A-I]?(?:PR)?|[DC]P0\d(?:PR)?)_(?P<line>\d{3,4})(?P<measure>P?[EM]?)",
        r"(?P<code>S\d{4}[A-Z]*)_C(?P<column>\d\d)_(?P<line>\d{3})(?P<measure>[EM]?)",
        _ACS + r"_(?P<measure>[EM])(?P<line>\d{3})",  # Summary File
        _ACS + r"(?P<line>\d{3})(?: - (?P<label>.*?))?(?P<error>, ERROR|_MOE)?",  # Census Reporter
        r"(?P<code>(?:P|PCT|H|HCT)\d{3}[A-I]?)(?P<line>\d{3})",  # Census 2000
    )
]
# FactFinder's columns do not name their table, and their numbers skip.
_FACTFINDER = re.compile(r"(?:H[CD](?P<column>\d\d)_)?(?:(?P<measure>EST|MOE)_)?V[CD](?P<line>\d+)")


class Variable(NamedTuple):
    code: str
    line: int
    measure: str
    label: str = ""


def parse_variable(text: str) -> Variable | None:
    for pattern in _VARIABLES:
        if found := pattern.fullmatch(text.upper()):
            parts = found.groupdict()
            line = 1000 * int(parts.get("column") or 0) + int(parts["line"])
            kind = "M" if parts.get("error") else parts.get("measure") or "E"
            # Puerto Rico's social profile has its own code and the same lines.
            return Variable(parts["code"].replace("DP02PR", "DP02"), line, kind, parts.get("label") or "")
    return None


def read_wide(sheet: Sheet) -> list[RawTable]:
    at = next((n for n, row in enumerate(sheet.head) if _is_header(row)), None)
    if at is None:
        return []
    header = sheet.head[at]
    below = next((n for n in range(at + 1, len(sheet.head)) if any(sheet.head[n])), at)
    has_labels = below > at and _is_labels(header, sheet.head[below])
    labels = sheet.head[below] + [""] * len(header) if has_labels else [""] * len(header)
    start = below + 1 if has_labels else at + 1

    variables = {n: found for n, heading in enumerate(header) if (found := parse_variable(heading))}
    numbered = bool(variables)
    variables = variables or _factfinder_variables(header, labels)
    tables: dict[str, dict[tuple[int, str], int]] = defaultdict(dict)
    for position, variable in variables.items():
        if tables[variable.code].setdefault((variable.line, variable.measure), position) != position:
            raise InputError(
                f"The column {header[position]} is there twice.", where=sheet.name, fix="Remove one of them."
            )
    title = " ".join(cell for row in sheet.head[:at] for cell in row if cell)
    return [
        RawTable(
            code,
            {
                line: label_path(labels[position] or variables[position].label)
                for (line, kind), position in sorted(positions.items())
                if kind == "E"
            },
            partial(_load, sheet, header, start, positions),
            numbered,
            title,
        )
        for code, positions in tables.items()
    ]


def _is_code(cell: str) -> bool:
    return parse_variable(cell) is not None or _FACTFINDER.fullmatch(cell.upper()) is not None


def _is_header(row: list[str]) -> bool:
    """A list of variables also has codes, but one to a row and with no column for the area."""
    codes = sum(map(_is_code, row[:200]))
    return codes > 1 or (codes == 1 and AreaColumns(row).found)


def _is_labels(header: list[str], row: list[str]) -> bool:
    cells = [cell for heading, cell in zip(header, row, strict=False) if _is_code(heading)]
    return sum(bool(re.search(r"(?i)[a-z]{5}|male", cell)) for cell in cells) > len(cells) / 2


def _factfinder_variables(header: list[str], labels: list[str]) -> dict[int, Variable]:
    variables = {}
    order: dict[str, int] = {}
    for position, heading in enumerate(header):
        if found := _FACTFINDER.fullmatch(heading.upper()):
            line = order.setdefault(found["line"], len(order) + 1)
            if found["measure"]:
                kind = found["measure"][0]
                line += 1000 * int(found["column"] or 0)
            else:
                by_column = {None: "E", "01": "E", "02": "M"}.get(found["column"], f"P{found['column']}")
                kind = measure(labels[position].split(";")[0]) or by_column
            variables[position] = Variable("", line, kind)
    return variables


def _load(
    sheet: Sheet, header: list[str], start: int, positions: dict[tuple[int, str], int], lines: Collection[int]
) -> Cells:
    areas = AreaColumns(header).require(sheet.name)
    wanted = {key: at for key, at in positions.items() if key[0] in lines and key[1] in ("E", "M")}
    read = [*areas.positions, *wanted.values()]
    arrays, numbers = sheet.columns(read, start, len(header))
    columns = dict(zip(read, arrays, strict=True))
    del arrays  # so that each column's text is freed once it is numbers
    ids, names = areas.read(columns, pd.Index(numbers))
    # Empty rows, and a header that came along when two files were pasted together.
    repeats = {
        cell.casefold() for row in sheet.head[:start] for at in areas.positions for cell in row[at : at + 1]
    }
    keep = ~(ids.str.lower().isin(repeats | {""}) & names.str.lower().isin(repeats | {""})).to_numpy()
    found: dict[str, dict] = {"E": {}, "M": {}}
    for (line, kind), at in wanted.items():
        cells = columns.pop(at)
        cells = cells if keep.all() else pc.filter(cells, keep)
        values = census_numbers(
            cells,
            ids.index[keep],
            heading=header[at],
            where=sheet.name,
            decimal=sheet.decimal,
            margin=kind == "M",
        )
        found[kind][line] = values
    return Cells(ids[keep], names[keep], found["E"], found["M"], areas.id_heading)
