"""Files as the Census Bureau and others really wrote them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from smi_core.census import checklist, combine, read_census, recognise
from smi_core.census.periods import Period
from smi_core.errors import InputError
from smi_core.files import InputFile, files_from_paths
from smi_core.models.run import estimate
from smi_core.settings import Settings


@cache
def tables_in(path):
    return [table for file in files_from_paths([path]) for table in recognise(file).tables]


def read(*paths):
    """Each file is parsed once, however many tests use it."""
    files = [file for path in paths for file in (sorted(path.glob("*.*")) if path.is_dir() else [path])]
    return combine([table for file in files for table in tables_in(file)])


def unanchored(profiles):
    return estimate(profiles, Settings(anchor=None)).table().set_index("geoid")


def tables_of(shared, folder, *codes):
    return [
        path for path in (shared / "data/census" / folder).glob("*.csv") if any(c in path.name for c in codes)
    ]


@pytest.mark.parametrize(
    ("folder", "label", "level", "areas"),
    [
        ("acs1-2005-states-detailed", "ACS 2005 (detailed tables)", "state", 52),
        ("acs1-2018-states-detailed", "ACS 2018 (detailed tables)", "state", 52),
        ("acs1-2018-states-dp", "ACS 2018 (DP02, DP03, DP05)", "state", 51),
        ("acs1-2018-us-detailed", "ACS 2018 (detailed tables)", "nation", 1),
        ("acs1-2022-us-displayed", "ACS 2022 (DP02, DP03, DP05)", "nation", 1),
        ("acs5-2021-bexar-tracts", "ACS 2017-2021 (DP02, DP03, DP05)", "tract", 375),
        ("acs5-2022-hawaii-xlsx", "ACS 2018-2022 (DP02, DP03, DP05)", "county", 5),
    ],
)
def test_complete_sets_give_estimates(shared, folder, label, level, areas):
    profiles = read(shared / "data/census" / folder)
    table = estimate(profiles).table()
    assert (profiles.source.label, set(table["level"]), len(table)) == (label, {level}, areas)
    peopled = table[table["adults"] > 0]
    assert ((peopled["lower_pct"] < peopled["rate_pct"]) & (peopled["rate_pct"] < peopled["upper_pct"])).all()


@pytest.mark.parametrize(
    ("folder", "lacks", "to_add"),
    [
        ("acs1-2018-states-subject", "race", "DP05"),
        ("acs5-2023-ma-worcester-towns-displayed", "employment income occupation", "DP03"),
        ("acs5-2024-ca-counties", "age race", "DP05"),
        ("acs5-2024-ma-places", "age race marital education", "DP02"),
        ("aff-acs5-2014-states", "race employment income", "DP03"),
        ("census2000", "age race marital employment income occupation", "P008"),
        ("fmt-api-json", "age race marital employment income education occupation", "DP02"),
        ("fmt-census-reporter", "race marital employment income education occupation", "B03002"),
        ("fmt-download-zip", "race marital employment education occupation", "C24010"),
        ("overlays-acs5-2019-dc-tracts", "age race employment occupation", "DP03"),
    ],
)
def test_partial_sets_name_what_they_lack(shared, folder, lacks, to_add):
    path = shared / "data/census" / folder
    needs = checklist([table for file in path.glob("*.*") for table in tables_in(file)])
    assert [need.predictor for need in needs if need.table is None] == lacks.split()
    with pytest.raises(InputError, match=to_add):
        estimate(read(path))


@pytest.mark.parametrize(
    ("folder", "answers"),
    [
        ("acs1-2005-states-detailed", "states-2005-detailed"),
        ("acs1-2018-states-detailed", "states-2018-detailed"),
        ("acs5-2021-bexar-tracts", "bexar-2021-profiles"),
    ],
)
def test_rates_match_an_independent_calculation(shared, folder, answers):
    expected = pd.read_csv(shared / f"expected/{answers}.csv", dtype={"geoid": str}, index_col="geoid")
    table = unanchored(read(shared / "data/census" / folder)).loc[expected.index]
    assert table["adults"].tolist() == expected["adults"].tolist()
    assert np.abs(table["rate_pct"] - expected["rate_pct"]).to_numpy().max() < 0.02


@pytest.mark.parametrize(
    "sources",
    [
        {"dp": ["DP02", "DP03", "DP05"]},
        {"subject": ["S0101", "S1201", "S1501", "S1901", "S2301", "S2401"], "detailed": ["B03002"]},
        {"dp": ["DP03"], "subject": ["S0101"], "detailed": ["B03002", "B12001", "B15003"]},
        {"dp": ["DP03", "DP05"], "detailed": ["B12002", "B15002"]},
    ],
)
def test_other_kinds_of_table_agree_with_the_detailed_ones(shared, sources):
    paths = [
        path
        for kind, codes in sources.items()
        for path in tables_of(shared, f"acs1-2018-states-{kind}", *codes)
    ]
    rates = unanchored(read(*paths))["rate_pct"]
    detailed = unanchored(read(shared / "data/census/acs1-2018-states-detailed"))["rate_pct"]
    assert len(rates) >= 51
    assert np.abs(rates - detailed[rates.index]).to_numpy().max() < 0.15


def test_factfinders_subject_tables_agree_with_its_profile(shared):
    folder = shared / "data/census/aff-acs5-2014-states"
    (ages,) = folder.glob("*S0101*")
    subject = read(ages, *folder.glob("*S1[25]01*"))
    profile = read(ages, *folder.glob("*DP02*"))
    for columns in ["married", "formerly_married", "never_married"], ["no_diploma", "bachelor", "graduate"]:
        assert np.nanmax(np.abs(subject.shares(columns) - profile.shares(columns))) < 0.003


def test_a_displayed_export_has_the_published_figures(shared):
    nation = read(shared / "data/census/acs1-2022-us-displayed").rows.iloc[0]
    assert nation[["population", "adults", "hispanic"]].tolist() == [333_287_562, 260_961_960, 63_553_639]


def test_a_county_among_its_towns_is_not_added_to_them(shared):
    profiles = read(shared / "data/census/acs5-2023-ma-worcester-towns-displayed")
    result = estimate(profiles, Settings(method="federal-flat"))
    towns = result.table()
    assert len(towns) == 60
    assert result.area("county:25027")["adults"] == towns["adults"].sum()
    assert "Ashburnham town, Worcester County" in set(towns["name"])


def test_census_reporters_parent_areas_keep_their_levels(shared):
    rows = read(shared / "data/census/fmt-census-reporter").rows
    parents = rows[rows["level"] != "tract"]
    assert parents["level"].tolist() == ["nation", "state", "metro", "county", "town"]


@pytest.mark.parametrize("folder", ["acs5-2021-bexar-tracts", "acs1-2022-us-displayed"])
def test_content_and_not_the_name_says_what_a_file_is(shared, folder):
    files = files_from_paths([shared / "data/census" / folder])
    renamed = read_census([InputFile(f"download {n}.csv", file.content) for n, file in enumerate(files)])
    original = read(shared / "data/census" / folder)
    pd.testing.assert_frame_equal(renamed.rows, original.rows)
    assert renamed.source.label == original.source.label


def test_tables_of_one_period_count_the_same_people(shared):
    def undated(folder, *codes):
        paths = tables_of(shared, folder, *codes)
        return [replace(table, period=Period()) for path in paths for table in tables_in(path)]

    ages = undated("acs1-2018-states-dp", "DP05")
    same = undated("acs1-2018-states-detailed", "B01001", "B03002", "B1200", "B15001")
    assert len(combine(ages + same).rows) == 52
    for code in "B03002", "B12001", "B12002", "B15001":
        with pytest.raises(InputError, match="different years"):
            combine(ages + undated("acs1-2005-states-detailed", code))
