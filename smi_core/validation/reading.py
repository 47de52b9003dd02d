"""Any indicator file in, an `Indicator` out."""

from collections.abc import Iterator

from smi_core.errors import InputError
from smi_core.files import InputFile, read_table, unpack
from smi_core.files.sheets import Sheet, open_sheets
from smi_core.validation import cognitive, plain_table, rankings, samhsa
from smi_core.validation.indicator import Indicator

_TABLES = ("", ".csv", ".tsv", ".txt", ".xlsx", ".xls")


def read_indicator(file: InputFile) -> Indicator:
    """From a workbook or zip of all SAMHSA's tables, the one of SMI rates is taken."""
    published = []
    for sheet in _sheets(file):
        if rankings.header_row(sheet) is not None:
            return rankings.read_rankings(sheet)
        if cognitive.is_cognitive_table(sheet) and (indicator := cognitive.read_cognitive(file)):
            return indicator
        if samhsa.header_row(sheet) is not None:
            if samhsa.is_smi_rates(sheet):
                return samhsa.read_samhsa(sheet)
            published.append(sheet)
    if len(published) > 1:
        raise InputError(
            "None of these SAMHSA tables gives the percentage with serious mental illness.",
            where=file.name,
            fix="Add the one table to compare with, on its own.",
        )
    if published:
        return samhsa.read_samhsa(published[0])
    return plain_table.read_plain_table(read_table(file, expect=plain_table.EXPECTED_HEADINGS), file.name)


def _sheets(file: InputFile) -> Iterator[Sheet]:
    for member in unpack(file):
        if member is file or member.suffix in _TABLES:
            yield from open_sheets(member)
