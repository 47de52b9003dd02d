"""Summary File 3. Made-up tables are written in the order of their lines, with no line numbers."""

import pytest

from smi_core.census import read_census, recognise
from smi_core.files import files_from_paths
from smi_core.models.run import estimate
from tests.census.files import as_file, refusal


def lines(tree):
    """A list is a total, which comes before its parts."""
    if isinstance(tree, int):
        return [tree]
    parts = [lines(part) for part in tree]
    return [sum(part[0] for part in parts), *(line for part in parts for line in part)]


def both_sexes(tree):
    return [tree, tree]


TREES = {
    "P008": both_sexes([1] * 15 + [2] * 3 + [10] * 20),
    "P007": [[242, 60, 5, 40, 5, 5, 5], [40, 10, 5, 5, 5, 5, 10]],
    "P018": both_sexes([56, [100, [7, 3]], 15, 25]),
    "P043": both_sexes([[2, [120, 10]], 72]),
    "P052": [10] * 16,
    "PCT025": both_sexes([[2, 4, 12, 8, 4, 6, 4]] * 5),
    "P009": [[[[1, 1], 1, [1, 1, 1], 1, 1, 1, 1, 1], [[1, 1], [1, 1], 404]], [12, 8]],
}
# Management; service; sales and office; farming; construction; production. Their sub-lines are left at zero.
JOBS = [120, 40, *[0] * 19, 20, *[0] * 7, 30, 0, 0, 1, 9, *[0] * 5, 20, *[0] * 7]


def reply(tables, name="sf3.csv"):
    figures = {f"{code}{n:03}": count for code, counts in tables.items() for n, count in enumerate(counts, 1)}
    return as_file([[*figures, "state", "county", "tract"], [*figures.values(), "25", "025", "0001"]], name)


def test_the_papers_tables_give_an_estimate_in_1999_dollars():
    tables = {code: lines(tree) for code, tree in TREES.items()} | {"P050": [240, *JOBS, *JOBS]}
    profiles = read_census(reply(tables))
    expected = {
        "geoid": "25025000100",
        "population": 442,
        "adults": 400,
        "age_18_29": 120,
        "age_65_plus": 120,
        "hispanic": 80,
        "other_race": 20,
        "married": 206,
        "formerly_married": 94,
        "never_married": 100,
        "employed": 244,
        "unemployed": 20,
        "income_under_15k": 20,
        "income_35k_60k": 40,
        "income_100k_plus": 40,
        "some_college": 120,
        "occupation_low": 100,
        "occupation_medium": 60,
        "group_quarters": 20,
    }
    assert profiles.rows.iloc[0][list(expected)].to_dict() == expected
    assert profiles.source.label == "Census 2000 (detailed tables)"
    assert 0 < estimate(profiles).table()["rate_pct"].iloc[0] < 100


def test_a_factfinder_file_with_no_labels_has_the_published_figures(shared):
    (file,) = files_from_paths([shared / "data/census/census2000/DEC_00_SF3_P037_with_ann.csv"])
    education = recognise(file).tables[0].groups["education"].values
    adults = sum(column[0] for column in education.values())
    # Census 2000 found 80.4% with a diploma and 24.4% with a degree.
    assert 100 - 100 * education["no_diploma"][0] / adults == pytest.approx(80.4, abs=0.05)
    assert 100 * (education["bachelor"][0] + education["graduate"][0]) / adults == pytest.approx(
        24.4, abs=0.05
    )


def test_summary_file_1_reuses_the_codes_for_other_tables():
    race_under_the_age_tables_code = {"P008": lines(TREES["P007"])}
    assert "Summary File 3" in refusal(reply(race_under_the_age_tables_code))
    assert "only for Census 2000" in refusal(reply({"P008": lines(TREES["P008"])}, "DECENNIALSF12010.P8.csv"))
