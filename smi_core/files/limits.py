"""How much we agree to read. Each limit is above what a national table of census tracts needs."""

from smi_core.errors import InputError

MB = 1_000_000
MAX_FILE_BYTES = 1_000 * MB
MAX_UNPACKED_BYTES = 2_500 * MB
MAX_FILES = 500
MAX_ROWS = 1_000_000
MAX_COLUMNS = 100_000  # an "as displayed" export has four columns for each area
MAX_CELLS = 50_000_000  # where every cell is kept, rather than a few columns
# Workbooks and JSON are parsed whole, and take many times their size in memory.
MAX_WORKBOOK_BYTES = 300 * MB
MAX_WORKBOOK_CELLS = 10_000_000
MAX_JSON_BYTES = 300 * MB

_SMALLER = "Split it, for example by state, or leave out what is not needed."


def check_bytes(size: int, limit: int, where: str, what: str = "The file") -> None:
    if size > limit:
        raise InputError(
            f"{what} is {size / MB:,.0f} MB, and the limit is {limit / MB:,.0f} MB.",
            where=where,
            fix=_SMALLER,
        )


def check_count(count: int, limit: int, things: str, where: str) -> None:
    if count > limit:
        raise InputError(
            f"It has more than {limit:,} {things}, which is the limit.", where=where, fix=_SMALLER
        )
