"""Work out what one file holds, from its content."""

import re

import numpy as np
import pandas as pd

from smi_core.census.agreement import check_distinct
from smi_core.census.area_columns import AreaColumns
from smi_core.census.catalog import TABLES, USUAL_TABLES, instead_of
from smi_core.census.detailed_tables import CENSUS_2000_TABLES
from smi_core.census.displayed_form import read_displayed
from smi_core.census.extract import Group, extract, identify
from smi_core.census.long_form import read_long
from smi_core.census.names import match_names
from smi_core.census.own_table import recognise_own
from smi_core.census.periods import Period, find_period
from smi_core.census.raw import Cells, RawTable
from smi_core.census.tables import NAMES_TABLE, CensusTable, Ignored, Recognised
from smi_core.census.wide_form import parse_variable, read_wide
from smi_core.errors import InputError
from smi_core.files import InputFile, unpack
from smi_core.files.json_tables import NotATable
from smi_core.files.sheets import Sheet, open_sheets
from smi_core.files.tables import heading_key
from smi_core.geography.ids import parse_ids

_OTHER_FILES = re.compile(
    r"\.(pdf|docx?|pptx|md|rtf|png|jpe?g|gif|svg|xml|ini|db|py|r|log|(geo|topo)json|gpkg|sh[px]|dbf|prj|cpg|sb[nx])"
)
_CODE_IN_NAME = re.compile(
    r"(?<![A-Z0-9])([BC]\d{5}[A-I]?|[DC]P0?\d|S\d{4}|(?:P|PCT)\d{3}[A-I]?)(?:PR)?(?![A-Z0-9])", re.IGNORECASE
)


def recognise(file: InputFile, *, year: int | None = None) -> Recognised:
    """The tables in a file, zip or workbook, and the parts of it that were passed over.

    `year` is for files that do not state theirs. A damaged or misleading file raises InputError.
    """
    result = Recognised()
    for member in unpack(file):
        for found in _in_file(member, year):
            if isinstance(found, Ignored):
                result.ignored.append(found)
            else:
                result.tables.append(found)
    return result


def _in_file(file: InputFile, year: int | None) -> list[CensusTable | Ignored]:
    if _OTHER_FILES.fullmatch(file.suffix):
        return [Ignored(file.name, "It is not a table.", expected=True)]
    try:
        sheets = open_sheets(file)
    except NotATable as error:
        return [Ignored(file.name, error.what)]
    # A workbook from data.census.gov names its table and year on a sheet of their own.
    about = [sheet for sheet in sheets if sheet.name.casefold().endswith("sheet information")]
    title = " ".join(cell for sheet in about for row in sheet.head[:15] for cell in row if cell)
    return [found for sheet in sheets if sheet not in about for found in _in_sheet(sheet, title, year)]


def _in_sheet(sheet: Sheet, title: str, year: int | None) -> list[CensusTable | Ignored]:
    if raws := read_long(sheet) or read_wide(sheet) or read_displayed(sheet):
        return [_read(raw, sheet.name, f"{title} {raw.title}", year) for raw in raws]
    if _is_documentation(sheet):
        return [Ignored(sheet.name, "It holds notes or labels, not data.", expected=True)]
    if {"sumlevel", "name"} <= set(map(heading_key, sheet.head[0])) and AreaColumns(sheet.head[0]).id_heading:
        return [_read_names(sheet)]
    return [recognise_own(sheet)]


def _is_documentation(sheet: Sheet) -> bool:
    firsts = [row[0] for row in sheet.head if row]
    codes = sum(bool(parse_variable(cell) or re.search(r"V[CD]\d+$", cell)) for cell in firsts)
    by_name = re.search(
        r"(?i)(metadata|legend|table-notes|table_title|readme|ACS_\d\d_.*\.txt)[^/]*$", sheet.name
    )
    is_prose = (
        sheet.name.lower().endswith(".txt") and sum(len(row) > 1 for row in sheet.head) < len(firsts) / 2
    )
    return codes >= len(firsts) / 4 or bool(by_name) or is_prose


def _read(raw: RawTable, where: str, title: str, year: int | None) -> CensusTable | Ignored:
    period = find_period(where, title, raw.labels.values())
    code = raw.code or _code_of(raw, where, title, period)
    if code not in TABLES:
        what = (
            f"Table {code} is not one that the estimates use." if code else "It is not a table that we know."
        )
        return Ignored(where, f"{what} {instead_of(code, period.year)}")
    if code in CENSUS_2000_TABLES:
        if period.firm and period.year not in (None, 2000):
            return Ignored(where, f"Table {code} is read only for Census 2000. {USUAL_TABLES}")
        period = Period(2000, 1)
    if not raw.labels:
        raise InputError(
            f"It has percents or margins of error from table {code}, but not the counts.",
            where=where,
            fix="Download the table again with its Estimate columns.",
        )
    extracted = extract(raw, code, period.year if period.firm and period.year else year or period.year, where)
    if extracted is None or not extracted[1]:
        if not raw.code and (other := identify(raw)):
            raise InputError(
                f"Its name says table {code}, but its labels are those of {other}.",
                where=where,
                fix=f"Download {code} again, or rename the file.",
            )
        instead = (
            instead_of(code, None) if code.startswith("S") else f"Download the whole of {code}, with labels."
        )
        return Ignored(where, f"It lacks lines of table {code} that the estimates need. {instead}")
    cells, groups = extracted
    areas, keep = _areas(cells, groups, where)
    groups = {name: group.take(keep) for name, group in groups.items() if group.known.any()}
    return CensusTable(where, code, TABLES[code].title, period, areas, groups)


def _code_of(raw: RawTable, where: str, title: str, period: Period) -> str:
    for text in (where.rpartition(", sheet ")[2].rpartition("/")[2], title, where.rpartition("/")[2]):
        if found := _CODE_IN_NAME.search(text):
            return found[1].upper()
    return "" if period.year == 2000 else identify(raw)


def _areas(cells: Cells, groups: dict[str, Group], where: str) -> tuple[pd.DataFrame, np.ndarray]:
    areas = parse_ids(cells.ids, names=cells.names, heading=cells.id_heading, where=where)
    names = cells.names.mask((areas["geoid"] == "") & (cells.names == ""), cells.ids)
    has_data = np.any([group.known for group in groups.values()], axis=0)
    # A footnote has neither an id nor numbers.
    keep = (areas["geoid"] != "").to_numpy() | has_data | (cells.ids == "").all()
    if (unknown := (areas["geoid"] == "") & keep).any():
        areas.loc[unknown] = match_names(names[unknown])
    if re.search(r"(?i)\.dat$", where):  # the Summary File holds every kind of area at once
        keep &= (areas["level"] != "area").to_numpy()
    areas = areas.assign(name=names)[keep]
    if areas.empty:
        raise InputError("The table has no areas that we can use.", where=where, fix="Download it again.")
    check_distinct(areas, where, "keep the GEO_ID column")
    return areas.reset_index(drop=True), keep


def _read_names(sheet: Sheet) -> CensusTable:
    """The Summary File keeps the names of its areas in a file of their own."""
    columns = AreaColumns(sheet.head[0])
    arrays, numbers = sheet.columns(columns.positions, 1, len(sheet.head[0]))
    ids, names = columns.read(dict(zip(columns.positions, arrays, strict=True)), pd.Index(numbers))
    areas = parse_ids(ids, where=sheet.name).assign(name=names)
    areas = areas[areas["geoid"] != ""].drop_duplicates(["level", "geoid"]).reset_index(drop=True)
    if areas.empty:
        raise InputError(
            "The table has no areas that we can use.", where=sheet.name, fix="Download it again."
        )
    return CensusTable(sheet.name, NAMES_TABLE, "Summary File geography", Period(), areas, {})
