"""A planner's own table."""

from smi_core.census.catalog import USUAL_TABLES
from smi_core.census.tables import CensusTable, Ignored
from smi_core.files.sheets import Sheet


def recognise_own(sheet: Sheet) -> CensusTable | Ignored:
    return Ignored(sheet.name, f"It is not a census table. {USUAL_TABLES}")
