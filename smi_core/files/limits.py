"""How much we agree to read. Each limit is above what a national table of census tracts needs."""

import math

from smi_core.errors import InputError

MB = 1_000_000
MAX_FILE_BYTES = 1_000 * MB
MAX_UNPACKED_BYTES = 2_500 * MB
MAX_FILES = 500
MAX_ZIP_ENTRIES = 10_000  # folders, hidden files and the parts of a workbook count too
MAX_ROWS = 1_100_000  # Excel sometimes saves all 1,048,576 of its rows, empty ones included
MAX_LONG_ROWS = 5_000_000  # tidycensus gives each area a row for every variable
MAX_COLUMNS = 100_000  # an "as displayed" export has four columns for each area
MAX_PLAIN_COLUMNS = 5_000  # where every column is kept
MAX_CELLS = 50_000_000  # counting only the columns that are kept
MAX_SUMMARY_FILE_CELLS = 100_000_000  # it has every level at once, in cells of a few digits
# Workbooks and JSON are parsed whole, and take many times their size in memory.
MAX_WORKBOOK_BYTES = 300 * MB
MAX_WORKBOOK_CELLS = 10_000_000
MAX_JSON_BYTES = 300 * MB
MAX_JSON_VALUES = 25_000_000

_SMALLER = "Split it, for example by state, or leave out what is not needed."
SAVE_AS_CSV = "Save the table as CSV, which may be larger, or split it by state."


def check_bytes(size: int, limit: int, where: str, what: str = "The file", fix: str = _SMALLER) -> None:
    if size > limit:
        raise InputError(
            f"{what} is {math.ceil(size / MB):,} MB, and the limit is {limit / MB:,.0f} MB.",
            where=where,
            fix=fix,
        )


def check_count(count: int, limit: int, things: str, where: str, fix: str = _SMALLER) -> None:
    if count > limit:
        raise InputError(f"It has more than {limit:,} {things}, which is the limit.", where=where, fix=fix)
