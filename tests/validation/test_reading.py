import msgspec
import pandas as pd
import pytest

from smi_core.errors import InputError
from smi_core.files import files_from_paths
from smi_core.validation import read_indicator
from smi_core.validation.indicator import ValidationChoice
from tests.validation.made_up import SMI_TITLE, state_rows, state_table, table, workbook, zipped

ANY_TITLE = SMI_TITLE.replace("Serious", "Any")


def figures(indicator, area):
    return indicator.table.set_index("area").loc[area, ["value", "lower", "upper"]].tolist()


def test_samhsas_state_table_as_published(published):
    indicator = read_indicator(published("NSDUHsaeExcelTab28-2019.csv"))
    assert (indicator.label, indicator.measure.kind) == ("NSDUH 2018-2019", "smi")
    assert indicator.table["level"].value_counts().to_dict() == {"state": 51, "nation": 1}
    assert figures(indicator, "US") == [4.91, 4.73, 5.09]


def test_any_mental_illness_is_an_indicator_but_not_of_smi(published):
    measure = read_indicator(published("NSDUHsaeExcelTab27-2019.csv")).measure
    assert (measure.name, measure.kind) == ("Any mental illness", "percent")


@pytest.mark.parametrize(
    "file",
    [
        state_table(),
        workbook([[["Contents"]], state_rows(ANY_TITLE, 4), state_rows()]),
        zipped([state_table(ANY_TITLE, 4), state_table()]),
    ],
    ids=["csv", "workbook of fractions", "zip"],
)
def test_the_adult_columns_of_the_smi_table_are_found(file):
    indicator = read_indicator(file)
    assert (indicator.label, indicator.measure.kind) == ("NSDUH 2031-2032", "smi")
    assert figures(indicator, "39") == [6.1, 5.1, 7.1]


def test_smi_with_a_substance_use_disorder_is_not_taken_for_smi():
    title = SMI_TITLE.replace("Serious", "Co-occurring Substance Use Disorder and Serious")
    assert read_indicator(state_table(title)).measure.kind == "percent"


def test_county_health_rankings_are_put_in_readable_units(published):
    distress, providers = (read_indicator(published(f"{code}_r2025.csv")) for code in ("v145", "v062"))
    assert distress.label == "County Health Rankings 2025"
    assert figures(distress, "US") == [16.3, 16.1, 16.6]
    assert figures(providers, "US")[0] == pytest.approx(100_000 * 1_113_571 / 334_914_895)


def test_the_analytic_file_offers_its_mental_health_measures():
    indicator = read_indicator(
        table(
            "State FIPS Code,County FIPS Code,Release Year,Deaths raw value,Suicides raw value,Distress",
            "statecode,countycode,year,v001_rawvalue,v161_rawvalue,v145_rawvalue",
            "1,1,2031,9000,12.5,0.2",
        )
    )
    assert indicator.label == "County Health Rankings 2031"
    assert indicator.cells.areas == ("01001",)
    assert {m.name: m.values for m in indicator.measures} == {
        "Frequent mental distress": (20,),
        "Suicides per 100,000 people": (12.5,),
    }


def test_the_census_table_of_cognitive_difficulty_counts_adults_only(shared):
    path = next((shared / "data/census/acs1-2018-states-detailed").glob("*B18104*"))
    ohio = pd.read_csv(path, index_col="GEO_ID").loc["0400000US39"]
    bases = [6, 9, 12, 15, 22, 25, 28, 31]
    cases, asked = (sum(ohio[f"B18104_{base + step:03}E"] for base in bases) for step in (1, 0))
    assert figures(read_indicator(files_from_paths([path])[0]), "39")[0] == pytest.approx(100 * cases / asked)


@pytest.mark.parametrize(
    ("heading", "cell", "kind"),
    [
        ("SMI rate", "5.2", "smi"),
        ("Adults with SMI", '"5,200"', "count"),
        ("SMI admission rate", "5.2", "rate"),
        ("Admissions", "52", "count"),
        ("Admissions per 100,000", "52", "rate"),
        ("Poverty", "5.2%", "percent"),
        ("Percent admitted", "0.2", "rate"),
    ],
)
def test_what_a_column_holds_is_judged_by_its_heading_and_cells(heading, cell, kind):
    assert read_indicator(table(f'County,"{heading}"', f"Lake,{cell}")).measure.kind == kind


def test_limits_go_with_their_own_column_and_sizes_come_last():
    indicator = read_indicator(
        table(
            "ID,County,State,Year,Population,Low income rate,Stays,Psychiatric rate,95% CI Low,95% CI High",
            "1,Lake,OH,2031,230000,30.5,<11,4.5,3.5,5.5",
            "2,Lake,IN,2031,490000,35.5,80,suppressed,,",
        )
    )
    measures = {measure.name: measure for measure in indicator.measures}
    assert list(measures) == ["Psychiatric rate", "Low income rate", "Stays", "Population"]
    assert (indicator.measure.values, indicator.measure.upper) == ((4.5, None), (5.5, None))
    assert measures["Stays"].values == (None, 80)
    assert (indicator.cells.areas, indicator.cells.states) == (("Lake", "Lake"), ("OH", "IN"))


def test_a_column_of_census_regions_does_not_name_the_areas():
    assert read_indicator(table("Region,State,rate", "West,Utah,4.5", "South,Texas,5")).cells.areas == (
        "49",
        "48",
    )


def test_numbered_districts_are_not_states():
    assert set(read_indicator(table("area,rate", "1,4.5", "2,5.5", "4,6.5")).cells.levels) == {""}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["Ohio,5.1", "Utah,6.2"], "no headings"),
        (["area,comment", "Ohio,high"], "no column of figures"),
        (["area,rate", "Ohio,5.1", "Utah,6.1", "Iowa,about 6"], 'row 4, column "rate".*not a number'),
        (["area,rate,lower,upper", "Ohio,5,6,4"], "row 2.*not on either side"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(rows, message):
    with pytest.raises(InputError, match=message):
        read_indicator(table(*rows))


def test_an_indicator_survives_as_plain_data():
    indicator = read_indicator(table("county,stays,rate", "Lake,*,4.5", "Knox,12,")).choose("Stays", "rate")
    stored = msgspec.json.encode(ValidationChoice(indicator))
    assert msgspec.json.decode(stored, type=ValidationChoice).indicator == indicator
    with pytest.raises((InputError, msgspec.ValidationError), match="damaged"):
        msgspec.json.decode(stored.replace(b'"Lake",', b""), type=ValidationChoice)
