"""The command, and the charts and tables that leave the program."""

import io

import pandas as pd
import pytest

from smi_core.charts.cdf import share_at
from smi_core.charts.table import chart_table
from smi_core.cli import main
from smi_core.surveys import readable
from smi_core.surveys.analysis import Analysis
from smi_core.surveys.charts import cdf_chart, rates_chart
from smi_core.surveys.models import MODELS
from smi_core.surveys.simulated import simulated_file
from tests.surveys.made_up import clustered, survey_of

TABLE = clustered()
TABLE.loc[:59, "wing"] = "Small"


@pytest.fixture(scope="module")
def analysis():
    return Analysis(survey_of(TABLE), MODELS["prisoner"])


@pytest.fixture
def score(tmp_path, capsys):
    def run(table, *options):
        path = tmp_path / "answers.csv"
        pd.DataFrame(table).to_csv(path, index=False)
        status = main(["score", str(path), *map(str, options)])
        out, notes = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, notes

    return run


def test_the_curve_meets_each_level_line_at_its_cut_point(analysis):
    chart = cdf_chart(analysis)
    for cut, level in zip(chart.vertical[:2], chart.horizontal, strict=False):
        assert share_at(chart.series[0], cut.value - 1e-5) == pytest.approx(level.value)
    assert chart.horizontal[0].value == pytest.approx(100 - analysis.overall("smi")["rate_pct"])


def test_the_clinical_subsample_is_drawn_with_its_own_rate(analysis):
    chart = cdf_chart(analysis, clinical=True)
    seen = TABLE.dropna(subset="clinical_smi")
    assert chart.series[1].values.count() == len(seen)
    assert 100 - chart.horizontal[-1].value == pytest.approx(
        100 * (seen["clinical_smi"] * seen["weight"]).sum() / seen["weight"].sum()
    )


def test_a_suppressed_group_is_in_no_chart_or_table(analysis):
    bars = chart_table(rates_chart(analysis, "smi", "wing")).set_index("wing")
    assert bars.loc["Small"].dropna().tolist() == ["Suppressed"]
    assert set(chart_table(cdf_chart(analysis, "wing"))["Series"]) == {"All adults", "A", "B"}
    small = readable.rates(analysis, "wing").query("Group == 'Small'").dropna(axis=1, how="all")
    assert list(small) == ["Measure", "Group", "People scored", "Suppressed"]
    assert "Small" not in readable.differences(analysis, "smi", "wing").to_csv()


def test_a_small_file_shows_no_rate_anywhere():
    small = Analysis(survey_of(TABLE.head(90)), MODELS["prisoner"])
    assert cdf_chart(small) is None
    assert readable.cut_points(small)["SMI (%)"].isna().all()
    words = [readable.survey_sentence(small), *small.notes, *map(str, readable.survey_figures(small))]
    assert "%" not in " ".join(words)


def test_simulated_data_says_so_in_every_chart():
    simulated = Analysis(survey_of(simulated_file()), MODELS["prisoner"])
    for chart in (cdf_chart(simulated), rates_chart(simulated, "smi", "facility")):
        assert chart.title.startswith("Simulated data")
    assert "prefers the hybrid" in " ".join(simulated.notes)
    assert "prefers" not in " ".join(Analysis(simulated.survey, MODELS["prisoner"], "hybrid").notes)


def test_the_command_writes_rates_and_suppresses_them_in_both_formats(score, tmp_path):
    status, table, notes = score(TABLE, "--model", "prisoner", "--by", "WING")
    assert (status, "K2DA" in notes) == (0, True)
    assert ",".join(table) == (
        "measure,group,respondents,population,rate_pct,se_pct,lower_pct,upper_pct,"
        "count,count_lower,count_upper,suppressed"
    )
    score(TABLE, "--by", "wing", "-o", tmp_path / "out.xlsx")
    for written in (table, pd.read_excel(tmp_path / "out.xlsx", engine="calamine")):
        figures = written.set_index("group").loc[:, "rate_pct":"count_upper"]
        assert figures.loc["Small"].isna().all(axis=None)
        assert figures.loc["B"].notna().all(axis=None)


def test_rows_keep_their_columns_and_gain_three(score):
    people = {"id": ["a", "b", "c"], "k6_month": [20, 14, None], "depression": 0, "anxiety": [1, 0, 0]}
    _, table, _ = score(people | {"smi": "x"}, "--model", "prisoner", "--rows")
    assert list(table) == [*people, "smi (original)", "probability", "smi", "ami"]
    assert table[["smi", "ami"]].fillna(-1).to_numpy().tolist() == [[1, 1], [0, 1], [-1, -1]]
    assert table["probability"][0] == pytest.approx(0.3744640731, abs=1e-10)


def test_own_columns_are_matched_and_coded_by_options(score):
    people = {f"q{number}": [1, 5, 9] for number in range(1, 7)} | {"Told": [1, 2, 2], "anxiety": "no"}
    matches = ["--match", "k6_month=q1..q6", "--match", "depression=told", "--rows"]
    status, _, message = score(people, *matches)
    assert (status, "--coding k6_month=" in message) == (2, True)
    codings = ["--coding", "k6_month=all1-none5", "--coding", "depression=yes1-no2", "--no-answer", "9"]
    _, table, _ = score(people, *matches, *codings)
    assert table[["k6_month", "smi"]].fillna(-1).to_numpy().tolist() == [[24, 1], [0, 0], [-1, -1]]


def test_k6_alone_gives_distress_and_says_that_it_is_not_smi(score):
    status, table, notes = score(TABLE[["k6_month", "age"]], "--model", "prisoner")
    assert (status, table["measure"].tolist()) == (0, ["distress_month"])
    assert table["rate_pct"][0] == pytest.approx(100 * (TABLE["k6_month"] >= 13).mean(), abs=1e-3)
    assert "distress only" in notes


def test_the_command_tests_differences_and_fits_models(score):
    _, table, _ = score(TABLE, "--by", "wing", "--differences")
    assert table[["group", "other_group"]].drop_duplicates().to_numpy().tolist() == [["A", "B"]]
    assert set(score(TABLE.drop(columns="age"), "--fit")[1]["model"]) == {"K2", "K2D", "K2A", "K2DA"}
    assert "fitted model K2D" in score(TABLE.drop(columns="age"), "--fit", "K2D")[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--model nsduh", "k6_year"),
        ("--by nothing", "no column"),
        ("--by weight", "different values"),
        ("--cut 37", "between 0 and 1"),
        ("--cut nan", "between 0 and 1"),
        ("--differences", "--by"),
        ("--match mood=wing", "known name"),
        ("--coding anxiety=maybe", "yes1-no0"),
        ("--no-answer x", "whole numbers"),
        ("--match replicates=age..k6_month --multipliers jk1 --match weight=psu", "same total"),
        ("-o out.pdf", "cannot be written"),
    ],
)
def test_a_mistake_exits_with_one_message(score, options, message):
    status, table, notes = score(TABLE, *options.split())
    assert (status, table, notes.count("\n")) == (2, None, 1)
    assert message in notes


@pytest.mark.parametrize(
    "people",
    [
        {"k6_month": [20], "depression": 1, "anxiety": 0},
        {"k6_month": [None, None], "id": [1, 2]},
        {"k6_month": [0] * 150, "depression": 0, "anxiety": 0},
        {"k6_month": [1, 20], "depression": 0, "anxiety": 1, "weight": [0, 3], "psu": [1, 2]},
    ],
)
def test_a_file_with_nothing_to_estimate_gives_suppressed_rows(score, people):
    for options in ([], ["--by", "k6_month", "--cut", "hybrid"], ["--by", "k6_month", "--differences"]):
        status, table, _ = score(people, *options)
        assert status == 0
        assert table.filter(like="_pct").isna().all(axis=None)
