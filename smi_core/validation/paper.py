"""The validation that Hudson (2009) published: Table 6, and the text around it."""

import pandas as pd

CITATION = (
    "Hudson CG (2009). Validation of a model for estimating state and local prevalence of serious mental "
    "illness. International Journal of Methods in Psychiatric Research 18(4):251-264, Table 6."
)
_AREAS = ("48 states", "418 Massachusetts towns", "399 Massachusetts ZIP areas")
_CORRELATIONS = {
    "Mental disability, Census 2000": (0.72, 0.75, 0.68),
    "Psychiatric hospitalization, 1994-2000": (None, 0.53, 0.58),
    "Hospitalization for schizophrenia": (None, 0.51, 0.51),
    "Hospitalization for bipolar conditions": (None, 0.43, 0.53),
}
FINDINGS = (
    "The model's rates differed from the census question on mental disability by 0.8 points on average among "
    "states, and 0.95 among towns. In the smallest fifth of towns, under 2,335 people, they had no relation "
    "to it at all, which is why such areas are not ranked here. None of these measures SMI itself."
)


def correlations() -> pd.DataFrame:
    table = pd.DataFrame(list(_CORRELATIONS.values()), list(_CORRELATIONS), list(_AREAS), dtype=float)
    return table.rename_axis("Indicator").reset_index()
