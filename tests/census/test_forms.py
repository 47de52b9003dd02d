"""One table in every form gives the same figures."""

import io
import json
import zipfile

import pandas as pd
import pytest

from smi_core.census import read_census, recognise
from smi_core.files import InputFile
from smi_core.models.run import estimate
from smi_core.settings import Settings
from tests.census.files import (
    ADULTS,
    ESSEX,
    SUFFOLK,
    age_lines,
    age_rows,
    as_file,
    as_workbook,
    column,
    race_rows,
    real_rows,
    refusal,
)

NAMES = ["Suffolk County, Massachusetts", "Essex County, Massachusetts"]
AREAS = list(zip([SUFFOLK, ESSEX], NAMES, [age_lines(100), age_lines(200)], strict=True))
API = age_rows((SUFFOLK, NAMES[0]), (ESSEX, NAMES[1]))
LINES = range(1, 50)
BANDS = ["Under 5 years", *["Children"] * 3, "18 and 19 years", *["Adults"] * 17, "85 years and over"]
LEAVES = ["Total:", "Male:", *BANDS, "Female:", *BANDS]
LABELS = [
    "Total:",
    *(f"Total:!!{sex}:{band}" for sex in ("Male", "Female") for band in ["", *(f"!!{b}" for b in BANDS)]),
]
LABEL_ROW = [
    "Geography",
    "Geographic Area Name",
    *(f"{kind}!!{label}" for label in LABELS for kind in ("Estimate", "Margin of Error")),
]
DISPLAYED = [
    ["Label (Grouping)", *(f"{name}!!{kind}" for name in NAMES for kind in ("Estimate", "Margin of Error"))],
    *(
        ["\xa0" * 4 + leaf, f"{AREAS[0][2][n]:,}", "±10", f"{AREAS[1][2][n]:,}", "±10"]
        for n, leaf in enumerate(LEAVES)
    ),
]


def with_header(rows, *headings):
    return [list(headings), *rows[1:]]


def as_json(data):
    return InputFile("reply.json", json.dumps(data).encode())


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return InputFile("download.zip", content.getvalue())


def reporter_json():
    def table(lines):
        estimates = {f"B01001{n:03}": float(count) for n, count in enumerate(lines, 1)}
        return {"B01001": {"estimate": estimates, "error": dict.fromkeys(estimates, 10.0)}}

    data = {geoid.replace("00US", "US"): table(lines) for geoid, _, lines in AREAS}
    geography = {geoid: {"name": name} for geoid, name in zip(data, NAMES, strict=True)}
    return as_json({"data": data, "geography": geography, "release": {"id": "acs2023_5yr"}})


def transposed():
    rows = [["Label (Grouping)", *LABELS]]
    for _, name, lines in AREAS:
        rows += [[name] + [""] * 49, ["    Estimate", *lines], ["    Margin of Error"] + ["±10"] * 49]
    return as_file(rows)


def stacked_workbook():
    top = [["", NAMES[0], "", NAMES[1]], ["Label", *["Estimate", "Margin of Error"] * 2]]
    about = [["SEX BY AGE"], ["TABLE ID:", "B01001"], ["DATASET:", "ACSDT5Y2023"]]
    return as_workbook(Information=about, Data=top + DISPLAYED[1:])


FORMS = {
    "download": lambda: as_file([API[0], LABEL_ROW, *API[1:]], encoding="utf-8-sig"),
    "download without its codes": lambda: as_file([LABEL_ROW, *API[1:]]),
    "download in a zip": lambda: zipped(
        **{"a-Data.csv": as_file(API).content, "a-Table-Notes.txt": b'"Notes'}
    ),
    "two downloads pasted together": lambda: as_file([API[0], LABEL_ROW, API[1], API[0], LABEL_ROW, API[2]]),
    "columns reversed": lambda: as_file([row[::-1] for row in API]),
    "lower case, with a title": lambda: as_file([["Ages"], [], *with_header(API, *map(str.lower, API[0]))]),
    "semicolons in UTF-16": lambda: as_file(API, encoding="utf-16", delimiter=";"),
    "workbook": lambda: as_workbook(Sheet1=API),
    "API reply": lambda: as_json(
        [[*API[0][1:], "state", "county"], *([*row[1:], "25", row[0][-3:]] for row in API[1:])]
    ),
    "data.census.gov's JSON": lambda: as_json({"response": {"data": API}}),
    "displayed": lambda: as_file(DISPLAYED),
    "displayed, in code page 1252": lambda: as_file(DISPLAYED, encoding="cp1252"),
    "displayed, moved and annotated": lambda: as_file([[], *(["", *row, "note"] for row in DISPLAYED)]),
    "displayed, transposed": transposed,
    "displayed workbook": stacked_workbook,
    "Census Reporter": lambda: as_file(
        with_header(
            API, "geoid", "name", *(f"B01001{n:03}{error}" for n in LINES for error in ("", ", Error"))
        )
    ),
    "Census Reporter's JSON": reporter_json,
    "Summary File": lambda: as_file(
        [
            ["GEO_ID", *(f"B01001_{kind}{n:03}" for n in LINES for kind in "EM")],
            *([row[0], *row[2:]] for row in API[1:]),
        ],
        "acsdt5y2023-b01001.dat",
        delimiter="|",
    ),
    "tidycensus": lambda: as_file(
        [
            ["", "GEOID", "NAME", "variable", "estimate", "moe"],
            *(
                [n, geoid[-5:], name, f"B01001_{n:03}", lines[n - 1], 10]
                for n in LINES
                for geoid, name, lines in AREAS
            ),
        ]
    ),
    "FactFinder": lambda: as_file(
        [
            ["GEO.id", "GEO.display-label", *(f"HD0{kind}_VD{n:02}" for n in LINES for kind in (1, 2))],
            *API[1:],
        ],
        "ACS_14_5YR_B01001.csv",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_figures(form):
    profiles = read_census(FORMS[form]())
    assert column(profiles) == {"county:25025": 100 * ADULTS, "county:25009": 200 * ADULTS}
    assert profiles.rows["name"].tolist() == ["Essex County", "Suffolk County"]
    assert profiles.rows["age_18_29"].tolist() == [2000, 1000]
    assert profiles.margins["age_18_29"].tolist() == pytest.approx([10 * 10**0.5] * 2)


@pytest.mark.parametrize("file", [reporter_json, stacked_workbook])
def test_a_period_inside_the_file_is_found(file):
    assert read_census(file()).source.label == "ACS 2019-2023 (B01001)"


@pytest.mark.parametrize(
    ("name", "year", "span"),
    [
        ("ACSDT1Y2019.B01001-2024-03-02T185128.csv", 2019, 1),
        ("ACS_14_5YR_B01001_with_ann.csv", 2014, 5),
        ("acs-acs1-2018-GROUP_B01001_DATA.csv", 2018, 1),
        ("ages 2018-2022.csv", 2022, 5),
        ("ages_2022.csv", 2022, 5),  # only 5-year tables have areas this small
        ("ages saved 2024-03-02.csv", None, 1),
    ],
)
def test_a_period_in_the_name_is_found(name, year, span):
    source = read_census(as_file(API, name)).source
    assert (source.year, source.span) == (year, span)


def test_the_summary_file_keeps_whole_areas_and_takes_their_names_from_its_own_list():
    tract = "1400000US25025000100"
    ids = [
        "0100000US",
        "0400000US25",
        "0400001US25",
        SUFFOLK,
        tract,
        "1500000US250250001001",
        "5001800US2507",
    ]
    header = ["GEO_ID", *(f"B01001_{kind}{n:03}" for n in LINES for kind in "EM")]
    table = as_file([header, *([row[0], *row[2:]] for row in age_rows(*ids)[1:])], "ages.txt", delimiter="|")
    listed = [["STUSAB", "SUMLEVEL", "GEO_ID", "NAME"], ["MA", "140", tract, "Tract Uno; Massachusetts"]]
    profiles = read_census([table, as_file(listed, "Geos20235YR.txt", delimiter="|")])
    assert column(profiles, "name") == {
        "nation:US": "United States",
        "state:25": "Massachusetts",
        "county:25025": "Suffolk County",
        "tract:25025000100": "Tract Uno",
    }


@pytest.mark.parametrize(
    ("geoid", "name", "level", "state"),
    [
        ("310M700US14460", "Boston-Cambridge-Newton, MA-NH Metro Area", "metro", ""),
        ("14460", "Boston-Cambridge-Newton, MA-NH Metro Area", "metro", ""),
        ("", "Boston-Cambridge-Newton, MA-NH Metro Area", "metro", ""),
        ("9700000US2502790", "Boston School District, Massachusetts", "area", "MA"),
        ("1500000US250250001001", "Block Group 1", "area", "MA"),
        ("", "Boston city, Massachusetts", "town", "MA"),
        ("", "Census Tract 1.01; Suffolk County; Massachusetts", "tract", "MA"),
        ("", "ZCTA5 02150", "zip", "MA"),
        ("", "Our northern district", "area", ""),
    ],
)
def test_any_kind_of_area_gets_an_estimate(geoid, name, level, state):
    settings = Settings(hold=("race", "marital", "employment", "income", "education", "occupation"))
    (row,) = estimate(read_census(as_file(age_rows((geoid, name)))), settings).table().itertuples()
    assert (row.level, row.state, row.adults) == (level, state, 100 * ADULTS)
    assert row.lower_pct < row.rate_pct < row.upper_pct


def test_a_table_without_ids_joins_one_with_ids_by_name():
    towns = [("0600000US2502507000", "Boston city, Suffolk County, Massachusetts")]
    races = race_rows(("", "BOSTON CITY; Suffolk County; Massachusetts"))
    assert column(read_census([as_file(age_rows(*towns)), as_file(races)]), "black") == {
        "town:2502507000": 1000
    }


def test_a_displayed_subject_table_reads_like_its_download(shared):
    folder = "census/acs1-2018-states-subject"
    header, *areas = real_rows(shared, f"{folder}/*S2301_DATA.csv")[:3]
    labels = {row[0]: row[2].split("!!") for row in real_rows(shared, f"{folder}/legend/*S2301*")}
    name, codes = header.index("NAME"), [f"S2301_C0{n}_001E" for n in range(1, 5)]
    cells = [(area, code) for area in areas for code in codes]
    top = ["Label", *(f"{area[name]}!!{labels[code][1]}!!Estimate" for area, code in cells)]
    figures = [float(area[header.index(code)]) for area, code in cells]
    expected = recognise(as_file([header, *areas])).tables[0].groups["employment"].values
    as_text = [f"{figure}%" if figure < 100 else f"{figure:,.0f}" for figure in figures]
    as_fractions = [figure / 100 if figure < 100 else figure for figure in figures]
    for line in as_text, as_fractions:
        (table,) = recognise(as_workbook(Data=[top, ["Population 16 years and over", *line]])).tables
        assert table.code == "S2301"
        pd.testing.assert_frame_equal(pd.DataFrame(table.groups["employment"].values), pd.DataFrame(expected))


def test_income_brackets_with_no_code_could_be_anyones():
    starts = [10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 75, 100, 125, 150]
    labels = ["Less than $10,000", *(f"${start},000 to" for start in starts), "$200,000 or more"]
    rows = [["Label (Grouping)", "Ohio!!Estimate"], ["Total:", 160], *([label, 10] for label in labels)]
    assert "put its code (B19001" in refusal(as_file(rows))
    assert recognise(as_file(rows, "B19001.csv")).tables[0].predictors == ["income"]


def test_tidycensus_output_with_renamed_variables_or_two_years_is_refused():
    header = ["GEOID", "NAME", "variable", "estimate", "moe"]
    assert "do not rename" in refusal(as_file([header, ["25", "Massachusetts", "medincome", 5, 1]]))
    rows = [["25", "Massachusetts", f"B01001_{n:03}", count, 1] for n, count in enumerate(age_lines(5), 1)]
    assert "row 51: The same area and variable" in refusal(as_file([header, *rows, *rows]))


def test_a_name_that_matches_nothing_is_estimated_beside_the_rest():
    names = [*NAMES, "Midlesex, MA", "Northeast Region"]
    profiles = read_census(as_file(age_rows(*(("", name) for name in names))))
    table = estimate(profiles, Settings(method="federal-flat")).table()
    assert sorted(table["adults"]) == [100 * ADULTS, 200 * ADULTS, 300 * ADULTS]
    assert "Nothing in the census matches Midlesex, MA" in profiles.source.notes[0]
    assert [name for name, _ in profiles.left_out] == ["Northeast Region"]


def test_one_district_is_kept_beside_its_state_and_the_nation():
    profiles = read_census(as_file(age_rows("0100000US", "0400000US25", "9700000US2502790")))
    assert profiles.rows["level"].tolist() == ["nation", "state", "area"]
