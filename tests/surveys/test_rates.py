import numpy as np
import pandas as pd
import pytest
from scipy import stats

from smi_core.errors import InputError
from smi_core.files import InputFile
from smi_core.surveys.analysis import Analysis
from smi_core.surveys.models import MODELS
from smi_core.surveys.rates import holm
from smi_core.surveys.suppression import mean_suppressed, rate_suppressed
from tests.surveys import textbook
from tests.surveys.made_up import clustered, survey_of

TABLE = clustered()
SMI = textbook.k2da(TABLE) > 0.37446


def analyse(table, **layout):
    return Analysis(survey_of(table, **layout), MODELS["prisoner"])


def textbook_se(contributions, table=TABLE):
    return 100 * textbook.variance_of_total(contributions, table["stratum"], table["psu"]).item() ** 0.5


def test_rate_error_and_interval_match_the_textbook_with_a_lone_unit():
    mean, contributions = textbook.domain_mean(SMI, TABLE["weight"], True)
    analysis = analyse(TABLE)
    rate = analysis.overall("smi")
    assert [rate["rate_pct"], rate["se_pct"]] == pytest.approx([100 * mean, textbook_se(contributions)])
    margin = stats.t.ppf(0.975, 31 - 13) * rate["se_pct"] / 100 / (mean * (1 - mean))
    odds = mean / (1 - mean) * np.exp([-margin, margin])
    assert [rate["lower_pct"], rate["upper_pct"]] == pytest.approx(100 * odds / (1 + odds))
    assert rate["count"] == pytest.approx(TABLE["weight"][SMI].sum())
    assert "One stratum has a single unit" in analysis.survey.design.note


def test_a_group_is_a_domain_and_not_a_subset():
    inside = TABLE["wing"] == "A"
    _, contributions = textbook.domain_mean(SMI, TABLE["weight"], inside)
    se = analyse(TABLE).rates("smi", "wing").at["A", "se_pct"]
    assert se == pytest.approx(textbook_se(contributions))
    assert se != pytest.approx(textbook_se(contributions[inside], TABLE[inside]), rel=1e-3)


def test_people_with_missing_answers_stay_in_the_design():
    answered = ~((TABLE["stratum"] == 1) & (TABLE["psu"] == 2))
    rate = analyse(TABLE.assign(anxiety=TABLE["anxiety"].where(answered))).overall("smi")
    assert rate["respondents"] == answered.sum()
    assert rate["se_pct"] == pytest.approx(
        textbook_se(textbook.domain_mean(SMI, TABLE["weight"], answered)[1])
    )


def test_the_real_surveys_errors_match_the_textbook(shared):
    path = shared / "data/surveys/nsduh-2018-sample.csv"
    table = pd.read_csv(path).rename(columns={"vestr": "stratum", "verep": "psu"})
    _, contributions = textbook.domain_mean(table["SMIYR_U"], table["ANALWT_C"], table["AGE2"] > 6)
    analysis = Analysis(survey_of(InputFile(path.name, path.read_bytes())), MODELS["nsduh"])
    assert analysis.overall("smi")["se_pct"] == pytest.approx(textbook_se(contributions, table))

    table = pd.read_csv(shared / "data/surveys/nhis-2018-sample.csv")
    items, units = table.filter(like="ASI"), table.rename(columns={"PSTRAT": "stratum", "PPSU": "psu"})
    distress = (5 - items).sum(axis=1) >= 13
    mean, contributions = textbook.domain_mean(distress, table["WTFA_SA"], (items <= 5).all(axis=1))
    rate = Analysis(survey_of(table), None).overall("distress_month")
    assert [rate["rate_pct"], rate["se_pct"]] == pytest.approx(
        [100 * mean, textbook_se(contributions, units)]
    )


def test_with_no_design_the_error_is_that_of_a_simple_sample():
    rate = analyse(TABLE.drop(columns=["weight", "stratum", "psu"])).overall("smi")
    assert rate["se_pct"] == pytest.approx(100 * np.sqrt(SMI.mean() * (1 - SMI.mean()) / (len(SMI) - 1)))
    assert rate["count"] == pytest.approx(SMI.sum())


def test_a_difference_allows_for_shared_units():
    (a, in_a), (b, in_b) = (textbook.domain_mean(SMI, TABLE["weight"], TABLE["wing"] == w) for w in "AB")
    row = analyse(TABLE).differences("smi", "wing").iloc[0]
    se = textbook_se(in_a - in_b)
    assert [row["difference_pct"], row["se_pct"]] == pytest.approx([100 * (a - b), se])
    units_of_a = len(TABLE[TABLE["wing"] == "A"].groupby(["stratum", "psu"]))
    assert row["p_value"] == pytest.approx(2 * stats.t.sf(abs(100 * (a - b)) / se, units_of_a - 8))


def test_holms_adjustment():
    assert holm(pd.Series([0.04, 0.01, 0.03, 0.9])).tolist() == pytest.approx([0.09, 0.04, 0.09, 0.9])


def with_replicates(table, count=20):
    dropped = np.arange(len(table)) % count
    weights = {f"r{n}": table["weight"] * (dropped != n) * count / (count - 1) for n in range(count)}
    return table.assign(**weights, dropped=dropped), tuple(weights)


@pytest.mark.parametrize(
    ("named", "multipliers"),
    [
        ("jk1", 0.95),
        ("jk2", 1),
        ("brr", 0.05),
        ("fay", 0.2),
        ("0.5 " * 8 + "0.9 " * 12, [0.5] * 8 + [0.9] * 12),
    ],
)
def test_replicate_errors_match_the_textbook(named, multipliers):
    table, replicates = with_replicates(TABLE)
    inside = table["wing"] == "A"
    full, *others = (textbook.domain_mean(SMI, table[w], inside)[0] for w in ("weight", *replicates))
    expected = 100 * np.sqrt((np.array(multipliers) * (np.array(others) - full) ** 2).sum())
    rates = analyse(table, replicates=replicates, multipliers=named).rates("smi", "wing")
    assert rates.at["A", "se_pct"] == pytest.approx(expected)


def test_replicate_multipliers_are_never_assumed_for_an_unknown_file():
    table, replicates = with_replicates(TABLE)
    with pytest.raises(InputError, match="method or multipliers"):
        analyse(table, replicates=replicates)


def test_a_group_inside_one_sampling_unit_has_no_honest_error_and_is_suppressed():
    rates = analyse(TABLE).rates("smi", "stratum")
    assert rates.at["12", "respondents"] >= 100
    assert rates.at["12", "suppressed"]
    table, replicates = with_replicates(TABLE, 5)
    rates = analyse(table, replicates=replicates, multipliers="jk1").rates("smi", "dropped")
    assert rates["rate_pct"].isna().all()


@pytest.mark.parametrize(
    ("rate", "se", "people", "shown"),
    [
        (0.2, 0.01, 100, True),
        (0.2, 0.01, 99, False),
        (0.5, (0.25 / 68.1) ** 0.5, 500, True),
        (0.2, (0.16 / 68.1) ** 0.5, 500, True),
        (0.2, (0.16 / 67.9) ** 0.5, 500, False),
        (0.01, 0.0080, 500, True),  # the limit is 0.175 x 0.01 x -ln(0.01) = 0.00806
        (0.01, 0.0081, 500, False),
        (0.99, 0.0080, 500, True),
        (0.99, 0.0081, 500, False),
        (0.00005, 1e-6, 10**6, True),
        (0.00004, 1e-6, 10**6, False),
        (0.99996, 1e-6, 10**6, False),
        (0, 0, 500, False),
    ],
)
def test_each_rule_of_table_a1(rate, se, people, shown):
    assert (rate_suppressed(rate, se, people) == "") == shown


def test_the_rules_of_table_a1_for_means():
    assert [bool(mean_suppressed(4, se, n)) for se, n in [(2, 10), (2.1, 10), (1, 9)]] == [False, True, True]


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("weight", -1, "negative"),
        ("weight", None, "empty"),
        ("weight", "x", "not a number"),
        ("psu", None, "empty"),
    ],
)
def test_a_bad_design_cell_is_named(column, value, message):
    table = TABLE.astype({column: object})
    table.loc[5, column] = value
    with pytest.raises(InputError, match=message) as refusal:
        analyse(table)
    assert "row 7" in refusal.value.where
    assert column in refusal.value.where
