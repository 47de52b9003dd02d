"""Census tables to area profiles: `read_census` in one step, or `recognise` each file and then `combine`."""

from smi_core.census.combine import Need, check_together, checklist, combine
from smi_core.census.reader import read_census
from smi_core.census.recognise import recognise
from smi_core.census.tables import CensusTable, Ignored, Recognised

__all__ = [
    "CensusTable",
    "Ignored",
    "Need",
    "Recognised",
    "check_together",
    "checklist",
    "combine",
    "read_census",
    "recognise",
]
