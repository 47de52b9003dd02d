"""The file's own rows with their scores added, for analysts who continue in another program."""

import pandas as pd

from smi_core.surveys.analysis import SCALES, Analysis

_MOST_CELLS = 20_000_000


def scored_rows(analysis: Analysis) -> tuple[pd.DataFrame, list[str]]:
    """The rows, and notes on them. Results are blank for minors and for people who could not be scored."""
    survey, source = analysis.survey, analysis.survey.source
    columns, notes = source.columns, []
    if len(columns) * len(source.rows) > _MOST_CELLS:
        used = set(survey.layout.columns) - set(survey.layout.replicates)
        columns = [column for at, column in enumerate(columns) if at == 0 or column in used]
        notes.append("The file is very large, so only its first column and the matched ones are repeated.")
    source.load(columns)
    from_items = [name for name, match in survey.layout.matches.items() if len(match.columns) > 1]
    scales = [name for name in SCALES if name in survey.scores and name.startswith(tuple(from_items))]
    distress = [] if analysis.model else analysis.measures
    added = pd.concat([survey.scores[scales], analysis.flags[distress]], axis=1).astype("Int64")
    added["probability"] = analysis.probability.round(10)
    added[["smi", "ami"]] = analysis.flags.reindex(columns=["smi", "ami"]).astype("Int64")
    names = {column: f"{column} (original)" if column in added else column for column in columns}
    original = pd.DataFrame({name: source.text(column) for column, name in names.items()})
    return pd.concat([original, added], axis=1), notes
