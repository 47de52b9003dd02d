"""Refit the filled-in shares and measure them: python scripts/fit_fill.py REFERENCE [--packages FOLDER]

Rewrites data/fill.json and the built-in tables. REFERENCE is the folder of census tables that the tests use.
"""

import argparse
import json
import math
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from scripts.builtin_data import accuracy, fill, packages, tables, training
from smi_core import read_census
from smi_core.builtin import FILL_FILE, YEAR


def main() -> None:
    parser = argparse.ArgumentParser(description="Refit the filled-in shares and measure their error.")
    parser.add_argument("reference", type=Path, help="the folder that holds data/census")
    packages.add_folder_option(parser)
    options = parser.parse_args()
    for folder in (training.FOLDER, training.NATION, accuracy.STATES, accuracy.HAWAII):
        if not (options.reference / folder).is_dir():
            parser.error(f"{options.reference} has no {folder}")
    packages.fetch(options.packages)

    tracts = read_census([options.reference / training.FOLDER])
    assert tracts.source.year is not None
    observed = training.observed_figures(options.reference / training.FOLDER, tracts)
    models = fill.fit(observed, tracts.rows.loc[observed.index], tracts.source.year)
    gathered = tables.gather(options.packages)
    nation = read_census([options.reference / training.NATION]).rows.iloc[0]
    models = fill.level(models, gathered.observed.query("state != 'PR'"), nation, YEAR)
    errors = {"bexar_tracts_left_out": accuracy.tracts_left_out(tracts, observed)}
    fitted = {
        "margin_scales": training.margin_scales(tracts, observed.index),
        "models": {name: asdict(model) for name, model in models.items()},
    }
    _save(errors, fitted)

    tables.write(gathered, models)
    errors["states_2018"] = accuracy.against_full_tables(options.reference / accuracy.STATES, "state")
    errors["hawaii_counties_2022"] = accuracy.against_full_tables(
        options.reference / accuracy.HAWAII, "county"
    )
    _save(errors, fitted)
    print(json.dumps(errors, indent=2))


def _save(errors: dict[str, accuracy.Errors], fitted: dict[str, Any]) -> None:
    """The error between neighbourhoods and the error between states are separate, so their variances add."""
    parts = [errors[name]["logit_rms"] for name in ("bexar_tracts_left_out", "states_2018") if name in errors]
    saved = {"fill_error": round(math.hypot(*parts), 3), "errors": errors, **fitted}
    FILL_FILE.write_text(json.dumps(saved, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
