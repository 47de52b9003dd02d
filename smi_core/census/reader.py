"""Files to profiles in one step."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from smi_core.census.catalog import USUAL_TABLES
from smi_core.census.combine import combine
from smi_core.census.recognise import recognise
from smi_core.census.tables import NAMES_TABLE, CensusTable, Ignored
from smi_core.errors import InputError
from smi_core.files import InputFile, files_from_paths
from smi_core.profiles import Profiles

Given = InputFile | str | Path


def read_census(files: Given | Iterable[Given], *, year: int | None = None) -> Profiles:
    """Profiles from files, folders and zips. `year` is for files that do not state theirs."""
    tables: list[CensusTable] = []
    ignored: list[Ignored] = []
    for given in [files] if isinstance(files, Given) else files:
        for file in [given] if isinstance(given, InputFile) else files_from_paths([given]):
            found = recognise(file, year=year)
            tables += found.tables
            ignored += found.ignored
    surprises = [f"{item.file}: {item.reason}" for item in ignored if not item.expected]
    if all(table.code == NAMES_TABLE for table in tables):
        if surprises:
            raise InputError(" ".join(surprises[:3]))
        raise InputError(
            "There are only notes or labels here, and no data.",
            where=ignored[0].file if ignored else "",
            fix=f'Add the files whose names end in "-Data.csv". {USUAL_TABLES}',
        )
    profiles = combine(tables, year=year)
    if (
        profiles.missing_predictors
    ):  # then a file that was passed over may be the one that the user counted on
        notes = (*profiles.source.notes, *(f"Not used: {surprise}" for surprise in surprises[:5]))
        return replace(profiles, source=replace(profiles.source, notes=notes))
    return profiles
