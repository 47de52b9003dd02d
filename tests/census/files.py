"""Made-up census tables, and ways to reshape real ones in memory."""

import csv
import io

import pytest
import xlsxwriter

from smi_core.census import read_census
from smi_core.errors import InputError
from smi_core.files import InputFile

SUFFOLK, ESSEX = "0500000US25025", "0500000US25009"
ADULTS, EVERYONE = 38, 46  # bands of B01001, for both sexes


def as_file(rows, name="table.csv", encoding="utf-8", **format):
    text = io.StringIO()
    csv.writer(text, **format).writerows(rows)
    return InputFile(name, text.getvalue().encode(encoding))


def as_workbook(name="table.xlsx", **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for n, row in enumerate(rows):
                sheet.write_row(n, 0, row)
    return InputFile(name, content.getvalue())


def real_rows(shared, pattern):
    (path,) = (shared / "data").glob(pattern)
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def age_lines(each):
    """B01001 with this many people in every band."""
    return [EVERYONE * each, *([23 * each] + [each] * 23) * 2]


def race_lines(each):
    """B03002 for the same people."""
    return [n * each for n in (46, 40, 20, 10, 1, 5, 1, 1, 2, 1, 1, 6)]


def api_rows(code, lines, areas, heading="GEO_ID", margin=10):
    """`areas` are ids or (id, name). The first has 100 people in a band, the second 200, and so on."""
    width = len(lines(1))
    rows = [[heading, "NAME", *(f"{code}_{n:03}{kind}" for n in range(1, width + 1) for kind in "EM")]]
    for n, area in enumerate(areas, 1):
        geoid, name = area if isinstance(area, tuple) else (area, "")
        rows.append([geoid, name, *(cell for count in lines(100 * n) for cell in (count, margin))])
    return rows


def age_rows(*areas, **options):
    return api_rows("B01001", age_lines, areas, **options)


def race_rows(*areas, **options):
    return api_rows("B03002", race_lines, areas, **options)


def changed(rows, at, **cells):
    rows = [list(row) for row in rows]
    for heading, value in cells.items():
        rows[at][rows[0].index(heading)] = value
    return rows


def column(profiles, name="adults"):
    rows = profiles.rows
    return dict(zip(rows["level"] + ":" + rows["geoid"], rows[name], strict=True))


def refusal(*files, **options):
    with pytest.raises(InputError) as error:
        read_census(files, **options)
    return str(error.value)
