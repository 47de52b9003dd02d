"""The ways in which census files mislead their readers."""

import numpy as np
import pytest

from smi_core.census import read_census, recognise
from smi_core.census.margins import margin_of_sum
from smi_core.files import InputFile
from smi_core.models.run import estimate
from smi_core.settings import Settings
from tests.census.files import (
    ADULTS,
    ESSEX,
    SUFFOLK,
    age_lines,
    age_rows,
    api_rows,
    as_file,
    changed,
    column,
    race_rows,
    real_rows,
    refusal,
)

FLAT = Settings(method="federal-flat")
AGE_AND_RACE = Settings(hold=("marital", "employment", "income", "education", "occupation"))
TWO = age_rows(SUFFOLK, ESSEX)


@pytest.mark.parametrize(
    ("heading", "area", "key"),
    [
        ("GEOID", ("6037", "Los Angeles"), "county:06037"),
        ("GEOID", ("1001.0", "Autauga County, Alabama"), "county:01001"),
        ("FIPS", "1001.0", "county:01001"),
        ("GEOID", "2152", "zip:02152"),
        ("GEOID", ("2150", "ZCTA5 02150"), "zip:02150"),
        ("GEOID", ("6037101110", "Census Tract 1011.10"), "tract:06037101110"),
        ("GEOID", "6037101110", "tract:06037101110"),
        ("GEOID", "60371011101", "area:060371011101"),
        ("GEOID", "644000", "town:0644000"),
        ("GEOID", "6", "state:06"),
        ("GEOID", "2.5025010405E+10", "tract:25025010405"),
        ("county", '="06037"', "county:06037"),
        ("ZIP", "6037", "zip:06037"),
        ("GEO_ID", "0500000US25025", "county:25025"),
        ("GEO_ID", "05000US25025", "county:25025"),
        ("GEO_ID", "860Z200US02150", "zip:02150"),
        ("GEO_ID", "8600000US2502150", "zip:02150"),
        ("GEOID", ("2502150", "ZCTA5 02150"), "zip:02150"),
    ],
)
def test_ids_in_any_spelling_are_the_same_area(heading, area, key):
    assert list(column(read_census(as_file(age_rows(area, heading=heading))))) == [key]


@pytest.mark.parametrize(
    ("geoid", "message"),
    [("2.50251E+10", "row 2: A spreadsheet has shortened"), ("1001", "could be counties or ZIP codes")],
)
def test_ids_that_lost_digits_or_are_ambiguous_are_refused(geoid, message):
    assert message in refusal(as_file(age_rows(geoid)))


def test_a_state_column_before_a_zcta_is_not_part_of_it():
    header, row = age_rows("")
    rows = [[*header[2:], "state", "zip code tabulation area"], [*row[2:], "25", "2150"]]
    assert list(column(read_census(as_file(rows)))) == ["zip:02150"]


@pytest.mark.parametrize(
    "symbol", ["-666666666", "-999999999.0", "(X)", "N", "-", "**", "null", "250,000+", ""]
)
def test_a_symbol_is_missing_and_never_a_number(symbol):
    profiles = read_census(as_file(changed(TWO, 1, B01001_010E=symbol)))
    assert column(profiles) == {"county:25009": 200 * ADULTS}
    assert profiles.left_out == (("Suffolk County", "B01001 gives no count of adults for it."),)


@pytest.mark.parametrize(
    ("cell", "margin"),
    [("-555555555", 0), ("-555555555.0", 0), ("*****", 0), ("**", np.nan), ("-222222222", np.nan)],
)
def test_a_controlled_margin_is_zero_and_an_unknown_one_is_not(cell, margin):
    profiles = read_census(as_file(age_rows(SUFFOLK, margin=cell)))
    np.testing.assert_equal(profiles.margins["age_18_29"][0], margin)


@pytest.mark.parametrize(
    ("estimates", "margin"), [([5, 6, 7], 13), ([5, 0, 0], (3**2 + 12**2) ** 0.5), ([0, 0, 0], 12)]
)
def test_zero_cells_count_once_in_the_margin_of_a_sum(estimates, margin):
    def by_line(values):
        return dict(enumerate(np.array(values, float)[:, None]))

    assert margin_of_sum({0: 1, 1: 1, 2: 1}, by_line(estimates), by_line([3, 4, 12])) == pytest.approx(margin)


def test_a_share_of_two_in_two_has_a_finite_interval_wider_than_with_no_margins():
    def width(margin):
        ages = api_rows("B01001", lambda _: [2, 2, *[0] * 22, 2, *[0] * 24], [SUFFOLK], margin=margin)
        races = api_rows("B03002", lambda _: [2, 2, 2, *[0] * 9], [SUFFOLK], margin=margin)
        area = estimate(read_census([as_file(ages), as_file(races)]), AGE_AND_RACE).area("county:25025")
        assert 0 < area["lower_pct"] < area["rate_pct"] < area["upper_pct"] <= 100
        return area["upper_pct"] - area["lower_pct"]

    assert width(4) > width(0)


def test_tables_are_joined_on_ids_and_the_gaps_listed():
    ages = age_rows(SUFFOLK, ESSEX, "0500000US25001")
    header, *races = race_rows(SUFFOLK, ESSEX, "0500000US25003")
    profiles = read_census([as_file(ages), as_file([header, *reversed(races)])])
    assert column(profiles, "black") == pytest.approx(
        {"county:25025": 1000, "county:25009": 2000, "county:25001": np.nan}, nan_ok=True
    )
    assert profiles.left_out == (("Berkshire County", "It is not in B01001, which counts adults."),)
    assert profiles.source.notes == ("B03002 has no row for Barnstable County.",)
    assert [name for name, _ in estimate(profiles, AGE_AND_RACE).left_out] == [
        "Berkshire County",
        "Barnstable County",
    ]


def test_one_table_may_come_in_a_file_for_each_state():
    files = [as_file(age_rows("0100000US", county)) for county in (SUFFOLK, "0500000US44007")]
    assert list(column(read_census(files))) == ["nation:US", "county:25025", "county:44007"]


def test_a_row_whose_parts_do_not_add_up_is_left_out():
    profiles = read_census(as_file(changed(TWO, 1, B01001_010E=1000)))
    assert profiles.left_out == (("Suffolk County", "Its ages in B01001 do not add up to its total."),)


@pytest.mark.parametrize("name", ["Total", "Our region"])
def test_a_sum_typed_under_the_rows_is_not_an_area(name):
    profiles = read_census(as_file([*age_rows(SUFFOLK, ESSEX, name), [], ["Source: Census Bureau"]]))
    assert list(column(profiles)) == ["county:25009", "county:25025"]
    assert [area for area, _ in profiles.left_out] == [name]


def test_another_table_under_the_right_code_is_refused_by_name(shared):
    header, *rows = real_rows(shared, "census/acs1-2018-states-detailed/*B15001_DATA.csv")
    disguised = [[code.replace("B15001", "B01001") for code in header], *rows]
    assert "ages.csv: The lines for age are not counts that add up" in refusal(as_file(disguised, "ages.csv"))
    labelled = [TWO[0], ["Geography", "Name", *["Estimate!!Total:!!Owner occupied"] * 98], *TWO[1:]]
    assert "ages.csv: Its labels are not those of table B01001" in refusal(as_file(labelled, "ages.csv"))
    economic = as_file(real_rows(shared, "census/acs1-2022-us-displayed/*DP03*"), "DP05.csv")
    assert "says table DP05, but its labels are those of DP03" in refusal(economic)


def test_a_table_for_one_race_is_not_taken_for_everyone(shared):
    def for_group(code, label):
        return as_file([[*TWO[0], "POPGROUP", "POPGROUP_LABEL"], *([*row, code, label] for row in TWO[1:])])

    assert 'one group ("Asian alone")' in refusal(for_group("012", "Asian alone"))
    assert len(read_census(for_group("001", "Total population")).rows) == 2
    header, *rows = real_rows(shared, "census/acs1-2022-us-displayed/*DP05*")
    filtered = [[cell.replace("!!", "!!Asian alone!!") for cell in header], *rows]
    assert 'one group ("Asian alone")' in refusal(as_file(filtered))


@pytest.mark.parametrize(
    ("names", "areas", "message"),
    [
        (["ACSDT5Y2022.B01001.csv", "ACSDT5Y2023.B03002.csv"], [SUFFOLK], "different years"),
        (["ACSDT5Y2022.B01001.csv", "ACSDT1Y2022.B03002.csv"], [SUFFOLK], "different years"),
        (["ACSDT5Y2022.B01001.csv", "race 2019.csv"], [SUFFOLK], "different years"),
        (["ages.csv", "race.csv"], [ESSEX, SUFFOLK], "count different numbers of people"),
        (["ages.csv", "race.csv"], ["1400000US25025000100"], "different kinds of area"),
    ],
)
def test_tables_that_do_not_belong_together_are_both_named(names, areas, message):
    text = refusal(as_file(TWO, names[0]), as_file(race_rows(*areas), names[1]))
    assert all(part in text for part in [message, *names])


def test_the_same_table_twice_names_both_files():
    assert "in one.csv and in two.csv" in refusal(as_file(TWO, "one.csv"), as_file(TWO, "two.csv"))


def test_the_same_area_twice_names_the_row():
    assert "row 3: 25025 is in the table twice" in refusal(as_file(age_rows(SUFFOLK, "05000US25025")))


def test_a_year_that_contradicts_the_files_is_refused():
    assert "is for 2022, not 2018" in refusal(as_file(TWO, "ACSDT5Y2022.B01001.csv"), year=2018)


def test_incomes_need_a_year_and_say_when_it_is_past_the_price_index():
    files = [as_file(TWO), as_file(api_rows("B19001", lambda n: [16 * n] + [n] * 16, [SUFFOLK]), "money.csv")]
    assert "money.csv: Nothing says which year" in refusal(*files)
    # By the price index, $15,000 of 1999 falls in the fifth bracket of 2022, which starts at $25,000.
    poorest = column(read_census(files, year=2022), "income_under_15k")["county:25025"]
    assert poorest == pytest.approx(400 + 100 * (15_000 * 431.5 / 244.2 - 25_000) / 5000)
    assert any("price index ends" in note for note in read_census(files, year=2040).source.notes)


def test_percents_in_place_of_counts_are_refused(shared):
    header, _, *rows = real_rows(shared, "census/acs5-2024-ca-counties/*DP03-Data.csv")[:5]
    kept = [n for n, code in enumerate(header) if n < 2 or code.endswith("PE")]
    percents = [[row[n] for n in kept] for row in (header, *rows)]
    assert "but not the counts" in refusal(as_file(percents))
    percents[0] = [code.replace("PE", "E") for code in percents[0]]
    assert "may hold percents" in refusal(as_file(percents))
    rounded = [100, *([50, 6] + [2] * 22) * 2]
    assert "may hold percents" in refusal(as_file(api_rows("B01001", lambda _: rounded, [SUFFOLK])))
    shares = [count / 46 for count in age_lines(1)]
    assert "may hold percents" in refusal(as_file(api_rows("B01001", lambda _: shares, [SUFFOLK])))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Doña", "latin-1"), ("Doña", "utf-16"), ("Doña", "utf-16-le"), ("Don\u0303a", "utf-8")],
)
def test_an_accented_name_is_read_matched_and_found(name, encoding):
    file = as_file(age_rows(("", f"{name} Ana County, New Mexico")), encoding=encoding)
    result = estimate(read_census(file), FLAT)
    assert result.search("dona ana").tolist() == ["county:35013"]
    assert result.area("county:35013")["name"] == "Doña Ana County"


def test_places_of_one_name_are_kept_apart():
    towns = [
        ("0600000US4200178256", "Union township, Pennsylvania"),
        ("0600000US4201178280", "Union township, Pennsylvania"),
        ("0600000US5502551575", "Elm town, Dane County, Wisconsin"),
        ("0600000US5502551600", "Elm village, Dane County, Wisconsin"),
        ("0600000US5502551700", "Elm village, Dane County, Wisconsin"),
    ]
    assert read_census(as_file(age_rows(*towns))).rows["name"].tolist() == [
        "Union township, Adams County",
        "Union township, Berks County",
        "Elm town, Dane County",
        "Elm village, Dane County (5502551600)",
        "Elm village, Dane County (5502551700)",
    ]
    no_ids = age_rows(*(("", name) for _, name in towns[:2]))
    assert "If they are two areas of one name, keep the GEO_ID" in refusal(as_file(no_ids))


@pytest.mark.parametrize(
    ("geoid", "name", "state"),
    [
        ("09001", "Fairfield County", "CT"),
        ("46113", "Shannon County", "SD"),
        ("02261", "Valdez-Cordova Census Area", "AK"),
    ],
)
def test_counties_that_no_longer_exist_keep_their_ids_and_get_estimates(geoid, name, state):
    for written in f"0500000US{geoid}", geoid.lstrip("0"):
        (row,) = estimate(read_census(as_file(age_rows((written, name)))), FLAT).table().itertuples()
        assert (row.geoid, row.name, row.state, row.level) == (geoid, name, state, "county")


def test_an_empty_water_tract_has_no_rate():
    water = api_rows("B01001", lambda _: [0] * 49, ["1400000US25025990101"])[1]
    profiles = read_census(as_file([*age_rows("1400000US25025000100"), water]))
    table = estimate(profiles, Settings(hold=("race", *AGE_AND_RACE.hold))).table()
    assert table["rate_pct"].isna().tolist() == [False, True]


def test_puerto_ricos_blank_social_profile_is_listed_with_the_reason(shared):
    result = estimate(read_census(shared / "data/census/acs1-2018-states-dp"))
    ((area, reason),) = result.left_out
    assert area == "Puerto Rico" and "marital" in reason


@pytest.mark.parametrize("name", ["DP05.csv", "DP05.zip", "DP05.json", "DP05.xlsx"])
def test_an_error_page_is_named_as_one(name):
    page = b"\n<!DOCTYPE html><html><title>Request Rejected</title></html>"
    assert "This is a web page" in refusal(InputFile(name, page))


@pytest.mark.parametrize("lost", [20, 300])
def test_a_download_that_broke_off_is_refused(lost):
    assert "cut short" in refusal(InputFile("ages.csv", as_file(TWO).content[:-lost]))


def test_a_profile_that_lacks_some_lines_says_so(shared):
    rows = real_rows(shared, "census/acs1-2022-us-displayed/*DP05*")
    (table,) = recognise(as_file(rows[:40], "DP05.csv")).tables
    assert table.predictors == ["age"]
    assert table.notes == ("This copy of DP05 lacks the lines for race and ethnicity.",)
