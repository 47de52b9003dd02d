"""A made-up jail screening file, to try the page on. It describes nobody."""

import numpy as np
import pandas as pd
from scipy.special import expit

from smi_core.files import InputFile
from smi_core.surveys.models import MODELS

SIMULATED_NAME = "SIMULATED-screening-not-real-people.csv"
SIMULATED_NOTE = "This is simulated data. The people are made up, so do not quote the figures."
_PEOPLE, _INTERVIEWED, _UNANSWERED = 2400, 0.35, 0.01


def simulated_file() -> InputFile:
    random = np.random.default_rng(2016)
    facility = random.choice(
        ["Example North", "Example Central", "Example South", "Example Annex"],
        _PEOPLE,
        p=[0.3, 0.42, 0.255, 0.025],
    )
    female = random.random(_PEOPLE) < 0.25
    unwell = random.normal(size=_PEOPLE) + 0.5 * female + 0.3 * (facility == "Example Central")

    def happens(chance: np.ndarray | float) -> np.ndarray:
        return (random.random(_PEOPLE) < chance).astype(int)

    table = pd.DataFrame(
        {
            "facility": facility,
            "sex": np.where(female, "Female", "Male"),
            "age": (18 + random.gamma(2.2, 8, _PEOPLE)).clip(max=80).astype(int),
            "k6_month": random.binomial(24, expit(-1.5 + 1.1 * unwell)),
            "depression": happens(expit(-1.6 + 1.1 * unwell)),
            "anxiety": happens(expit(-1.7 + unwell)),
            "weight": np.where(female, 2, 5),  # as if women had been oversampled
        }
    )
    chance = MODELS["prisoner"].probability(table).to_numpy()
    smi = happens(chance)
    interviewed = happens(_INTERVIEWED) == 1
    table["clinical_smi"] = pd.Series(smi, dtype="Int64").where(interviewed)
    table["clinical_ami"] = pd.Series(smi | happens(chance * 1.3), dtype="Int64").where(interviewed)
    table["k6_month"] = table["k6_month"].astype("Int64").mask(happens(_UNANSWERED) == 1)
    return InputFile(SIMULATED_NAME, table.to_csv(index=False, lineterminator="\n").encode())
