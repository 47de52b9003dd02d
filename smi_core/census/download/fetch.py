"""One whole download: fetch, check, then save."""

from smi_core.census.download import cache, transport
from smi_core.census.download.api import CensusApi, NoSuchTable
from smi_core.census.download.request import OPTIONAL_TABLES, TABLES, Progress, Request, no_progress
from smi_core.census.download.shapes import fetch_boundaries
from smi_core.errors import InputError
from smi_core.files import InputFile
from smi_core.predictors import PREDICTORS

_TABLES_SHARE = 0.8  # of the progress bar


def fetch(request: Request, key: str, *, progress: Progress = no_progress) -> cache.Download:
    """Download the tables and their boundaries. Nothing is saved unless the tables give every predictor."""
    tables, notes = [], []
    with transport.new_session() as session:
        api = CensusApi(session, request, key)
        for number, (table, subject) in enumerate(TABLES.items()):
            step = f"Table {number + 1} of {len(TABLES)}: {subject.lower()} ({table})"
            progress(_TABLES_SHARE * number / len(TABLES), step)
            try:
                tables.append(InputFile(f"ACSDT5Y{request.year}.{table}-Data.csv", api.table_csv(table)))
            except NoSuchTable:
                if table not in OPTIONAL_TABLES:
                    raise
                notes.append(f"{subject} ({table}) is not published for these areas and this year.")
    progress(_TABLES_SHARE, "Checking the tables")
    profiles = cache.read_tables(request, tables)
    if missing := [PREDICTORS[name].label.lower() for name in profiles.missing_predictors]:
        raise InputError(
            f"The tables that arrived have no figures for {', '.join(missing)}, so they were not saved.",
            fix="Try again later, or choose another year.",
        )
    boundaries = None
    if request.kind != "county":  # the built-in outlines serve
        try:
            boundaries = fetch_boundaries(
                profiles.rows,
                request.areas.level,
                request.year,
                town_kind=profiles.source.town_kind,
                progress=lambda share, step: progress(_TABLES_SHARE + (1 - _TABLES_SHARE) * share, step),
            ).boundaries
        except InputError as error:
            notes.append(f"The tables are saved, but without boundaries. {error}")
    saved = cache.save(request, tables, boundaries, notes)
    progress(1.0, "Saved")
    return cache.Download(saved, profiles, boundaries)
