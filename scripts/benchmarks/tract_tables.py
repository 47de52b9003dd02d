"""Made-up data profiles for any number of tracts, laid out like data.census.gov's 2024 downloads.

The counties are real. The tracts and every figure are not, and serve only to measure speed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from smi_core.geography import gazetteer
from smi_core.geography.states import STATE_NAMES

Counts = NDArray[np.int64]

_LINES = {"DP02": 154, "DP03": 137, "DP05": 108}
_AGE_STARTS = (5, 10, 15, 20, 25, 35, 45, 55, 60, 65, 75, 85)
_AGES = {
    "Under 5 years": 6,
    **{f"{low} to {high - 1} years": 1.3 * (high - low) for low, high in pairwise(_AGE_STARTS)},
    "85 years and over": 2,
}
_RACES = {
    "White alone": 58,
    "Black or African American alone": 12,
    "American Indian and Alaska Native alone": 1,
    "Asian alone": 6,
    "Native Hawaiian and Other Pacific Islander alone": 0.2,
    "Some Other Race alone": 0.5,
    "Two or More Races": 4,
}
_MARITAL = {"Never married": 34, "Now married": 48, "Separated": 2, "Widowed": 6, "Divorced": 10}
_EDUCATION = {
    "Less than 9th grade": 5,
    "9th to 12th grade, no diploma": 6,
    "High school graduate (includes equivalency)": 26,
    "Some college, no degree": 19,
    "Associate's degree": 9,
    "Bachelor's degree": 21,
    "Graduate or professional degree": 14,
}
_WORK = {"Employed": 60, "Unemployed": 3, "Armed Forces": 0.5, "Not in labor force": 36}
_JOBS = {
    "Management, business, science, and arts occupations": 42,
    "Service occupations": 17,
    "Sales and office occupations": 20,
    "Natural resources, construction, and maintenance occupations": 8,
    "Production, transportation, and material moving occupations": 13,
}
_INCOME_STARTS = (10, 15, 25, 35, 50, 75, 100, 150, 200)
_INCOMES = {
    "Less than $10,000": 5,
    **{f"${low},000 to ${high - 1},999": 4 + low**0.5 for low, high in pairwise(_INCOME_STARTS)},
    "$200,000 or more": 13,
}


@dataclass
class _Table:
    random: np.random.Generator
    lines: dict[int, tuple[str, Counts]] = field(default_factory=dict)

    def put(self, line: int, label: str, counts: NDArray) -> Counts:
        self.lines[line] = (label, counts.astype(np.int64))
        return self.lines[line][1]

    def split(self, first_line: int, total: Counts, weights: Mapping[str, float]) -> Counts:
        """Parts that add up to the total, in shares that vary from tract to tract."""
        usual = np.array(list(weights.values()))
        parts = self.random.multinomial(total, self.random.dirichlet(60 * usual / usual.sum(), len(total))).T
        for line, (label, counts) in enumerate(zip(weights, parts, strict=True), first_line):
            self.put(line, label, counts)
        return parts


def write_tract_tables(folder: Path, rows: int) -> list[Path]:
    """DP02, DP03 and DP05 at full width. The same `rows` always gives the same files."""
    random = np.random.default_rng(2024)
    areas = _tracts(rows, random)
    population = random.integers(1200, 6800, rows) * (random.random(rows) > 0.01)  # some tracts are water
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for code, table in _tables(population, random).items():
        paths.append(folder / f"ACSDP5Y2024.{code}-Data.csv")
        _write(paths[-1], code, areas, table, population)
    return paths


def _tracts(rows: int, random: np.random.Generator) -> dict[str, pd.Series]:
    counties = gazetteer.counties().sort_index()
    each = int(rows >= len(counties))
    shares = counties["population"] / counties["population"].sum()
    sizes = each + random.multinomial(rows - each * len(counties), shares)
    tracts = counties.loc[counties.index.repeat(sizes)].rename_axis("county").reset_index()
    order = tracts.groupby("county").cumcount()
    number, suffix = (order // 4 + 101).astype("str"), (order % 4 + 1).astype("str").str.zfill(2)
    state = tracts["state"].astype("str").map(STATE_NAMES)
    return {
        "GEO_ID": "1400000US" + tracts["county"] + number.str.zfill(4) + suffix,
        "NAME": "Census Tract " + number + "." + suffix + "; " + tracts["name"] + "; " + state,
    }


def _tables(population: Counts, random: np.random.Generator) -> dict[str, _Table]:
    social, economic, people = _Table(random), _Table(random), _Table(random)
    people.put(1, "Total population", population)
    ages = people.split(5, population, _AGES)
    adults = people.put(21, "18 years and over", ages[4:].sum(axis=0) + 0.4 * ages[3])
    people.split(26, adults, {"Male": 49, "Female": 51})
    older = people.put(29, "65 years and over", ages[10:].sum(axis=0))
    people.split(30, older, {"Male": 45, "Female": 55})
    hispanic = people.put(90, "Hispanic or Latino (of any race)", population * random.beta(1, 4, len(adults)))
    people.split(96, people.put(95, "Not Hispanic or Latino", population - hispanic), _RACES)

    at_home = social.put(18, "Population in households", population * random.beta(30, 1, len(adults)))
    members = {"Householder": 40, "Spouse": 19, "Partner": 3, "Child": 28, "Relatives": 7, "Others": 3}
    households = social.split(19, at_home, members)[0]
    for line, sex in (25, "Males"), (31, "Females"):
        total = social.put(line, f"{sex} 15 years and over", ages[3:].sum(axis=0) / 2)
        social.split(line + 1, total, _MARITAL)
    social.split(60, social.put(59, "Population 25 years and over", ages[5:].sum(axis=0)), _EDUCATION)

    work = economic.split(4, economic.put(1, "Population 16 years and over", adults + 0.4 * ages[3]), _WORK)
    economic.split(27, economic.put(26, "Civilian employed population 16 years and over", work[0]), _JOBS)
    economic.split(52, economic.put(51, "Total households", households), _INCOMES)
    return {"DP02": social, "DP03": economic, "DP05": people}


def _write(path: Path, code: str, areas: dict[str, pd.Series], table: _Table, population: Counts) -> None:
    numbers = {"GEO_ID": ("Geography", pa.array(areas["GEO_ID"]))}
    numbers["NAME"] = ("Geographic Area Name", pa.array(areas["NAME"]))
    percents = {}
    tenths = pa.array([*(f"{n / 10:.1f}" for n in range(1001)), "-", "**"])
    for line in range(1, _LINES[code] + 1):
        unused = population * table.random.beta(1, 6, len(population))
        label, counts = table.lines.get(line, (f"Made-up line {line}", unused.astype(np.int64)))
        margins = (13 + 7 * np.sqrt(counts)).astype(np.int64)
        name = f"{code}_{line:04}"
        numbers[f"{name}E"] = (f"Estimate!!{label}", pa.array(counts))
        numbers[f"{name}M"] = (f"Margin of Error!!{label}", pa.array(margins))
        for suffix, kind, values, symbol in (
            ("PE", "Percent", counts, 1001),
            ("PM", "Percent Margin of Error", margins, 1002),
        ):
            at = np.where(population > 0, np.minimum(1000 * values // population.clip(1), 1000), symbol)
            percents[name + suffix] = (f"{kind}!!{label}", tenths.take(at))
    columns = numbers | percents
    cells = {name: pc.cast(values, pa.string()) for name, (_, values) in columns.items()}
    with path.open("wb") as file:
        for row in columns, [label for label, _ in columns.values()]:
            file.write("".join(f'"{cell}",' for cell in row).encode() + b"\n")
        # The Bureau ends every line with a comma.
        body = pa.table(cells | {"": pa.nulls(len(population), pa.string())})
        arrow_csv.write_csv(body, file, arrow_csv.WriteOptions(include_header=False))
