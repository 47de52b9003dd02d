"""data.census.gov's "as displayed" exports: a row for each line, areas across the top, and no ids."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa

from smi_core.census.raw import Cells, RawTable, census_numbers, label_path, measure
from smi_core.errors import InputError
from smi_core.files.sheets import SPACES, Sheet

_CORNERS = ("label", "label (grouping)")


def read_displayed(sheet: Sheet) -> list[RawTable]:
    at = next((n for n, row in enumerate(sheet.head) if row and row[0].casefold() in _CORNERS), None)
    if at is None:
        return []
    headings, top = _headings(sheet.head, at)
    # (the subject table's column, E or M) -> area -> position
    columns: dict[tuple[str, str], dict[str, int]] = {}
    for position, parts in enumerate(headings, 1):
        kind = measure(parts[-1]) if len(parts) > 1 else "E" if parts else None
        if kind in ("E", "M"):
            by_area = columns.setdefault(("!!".join(parts[1:-1]), kind), {})
            if by_area.setdefault(parts[0], position) != position:
                raise InputError(
                    f'Two areas are called "{parts[0]}", and this export has no IDs to tell them apart.',
                    where=sheet.name,
                    fix="On data.census.gov choose ZIP, not CSV or Excel, to download the table with ids.",
                )
    groups = [group for group, kind in columns if kind == "E"]
    areas = list(dict.fromkeys(area for by_area in columns.values() for area in by_area))
    body = [
        (number, row + [""] * (len(headings) + 1 - len(row)))
        for number, row in enumerate(sheet.rows()[at + 1 :], at + 2)
        if any(cell.strip(SPACES) for cell in row[1:])  # headings within the table are not lines
    ]
    lines = {
        (1000 * column if group else 0) + n: (group, number, row)
        for column, group in enumerate(groups, 1)
        for n, (number, row) in enumerate(body, 1)
    }

    def load(wanted: Collection[int]) -> Cells:
        found: dict[str, dict] = {"E": {}, "M": {}}
        for line in wanted:
            group, number, row = lines[line]
            for kind, values in found.items():
                if by_area := columns.get((group, kind)):
                    cells = [row[by_area[area]] if area in by_area else "" for area in areas]
                    values[line] = census_numbers(
                        pa.chunked_array([cells], pa.string()),
                        pd.Index(np.full(len(areas), number)),
                        heading="",
                        where=sheet.name,
                        decimal=sheet.decimal,
                        margin=kind == "M",
                    )
        names = pd.Series(areas, dtype="str")
        return Cells(names.str[:0], names, found["E"], found["M"])

    labels = {line: label_path(f"{group}!!{row[0]}") for line, (group, _, row) in lines.items()}
    title = " ".join(cell for row in sheet.head[:top] for cell in row if cell)
    return [RawTable("", labels, load, numbered=False, title=title)]


def _headings(head: list[list[str]], at: int) -> tuple[list[list[str]], int]:
    """Each column's heading in parts (area, ..., measure), and the row where the headings start."""
    row = head[at][1:]
    if not any(map(measure, row)):
        return [[part.strip() for part in cell.split("!!") if part.strip()] for cell in row], at
    # A workbook stacks the parts, in merged cells.
    top = at
    while top and not any(head[top - 1][:1]) and (any(head[top - 1]) or top == at):
        top -= 1
    tiers = []
    for above in head[top:at]:
        cells = pd.Series((above[1:] + [""] * len(row))[: len(row)], dtype="str")
        tiers.append(cells.mask(cells == "").ffill().fillna("").tolist())
    stacks = ([part for part in parts if part] for parts in zip(*tiers, row, strict=True))
    return [parts if last and len(parts) > 1 else [] for parts, last in zip(stacks, row, strict=True)], top
