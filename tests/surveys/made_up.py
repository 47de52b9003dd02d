"""Small made-up files of answers."""

from dataclasses import replace

import numpy as np
import pandas as pd

from smi_core.files import InputFile
from smi_core.surveys.known import open_survey
from smi_core.surveys.survey import read_survey


def csv_file(table, name="answers.csv"):
    return InputFile(name, pd.DataFrame(table).to_csv(index=False).encode())


def survey_of(table, matches=None, **changes):
    source, layout = open_survey(table if isinstance(table, InputFile) else csv_file(table))
    for name, match in (matches or {}).items():
        layout = layout.matched(name, match)
    return read_survey(source, replace(layout, **changes))


def clustered(people=1500, seed=4):
    """Twelve strata of two or three units, and a thirteenth with one. A third have a clinical result."""
    random = np.random.default_rng(seed)
    stratum = random.integers(0, 13, people)
    psu = np.where(stratum == 12, 0, random.integers(0, 2 + stratum % 2))
    unwell = random.normal(size=people) + 0.1 * psu
    table = pd.DataFrame(
        {
            "stratum": stratum,
            "psu": psu,
            "weight": random.uniform(5, 15, people).round(2),
            "wing": np.where((stratum < 8) & (random.random(people) < 0.5), "A", "B"),
            "age": random.integers(18, 70, people),
            "k6_month": (8 + 5 * unwell).round().clip(0, 24).astype(int),
            "depression": (unwell + random.normal(size=people) > 0.8).astype(int),
            "anxiety": (unwell + random.normal(size=people) > 1).astype(int),
        }
    )
    table.loc[(stratum == 1) & (psu == 1), "wing"] = "B"  # a unit with nobody in wing A
    severity = unwell + 0.5 * table["depression"] + random.normal(size=people)
    interviewed = random.random(people) < 1 / 3
    table["clinical_smi"] = (severity > 1.5).astype("Int64").where(interviewed)
    table["clinical_ami"] = (severity > 0.5).astype("Int64").where(interviewed)
    return table
