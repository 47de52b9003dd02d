import pytest

from smi_core import Anchor, InputError, Settings, estimate, load_builtin
from tests.models.made_up import logit


@pytest.mark.parametrize("rate", [5.4, 6.0])
def test_the_fifty_states_and_dc_average_to_the_anchor(states_2018, rate):
    table = estimate(states_2018, Settings(anchor=Anchor(rate))).table("state")
    nation = table[table["state"] != "PR"]
    assert 100 * nation["count"].sum() / nation["adults"].sum() == pytest.approx(rate)


def test_anchoring_is_one_shift_on_the_logit_scale(states_2018):
    before, after = (estimate(states_2018, s).table("state") for s in (Settings(anchor=None), Settings()))
    shifts = (after["rate_pct"] / 100).map(logit) - (before["rate_pct"] / 100).map(logit)
    assert shifts.max() - shifts.min() < 1e-9
    assert shifts.mean() == pytest.approx(0.22, abs=0.01)


def test_the_nation_gets_exactly_the_anchors_interval(states_2018):
    for data in (states_2018, load_builtin()):
        nation = estimate(data, Settings(anchor=Anchor(6.0, 5.5, 6.8))).area("nation:US")
        assert nation[["rate_pct", "lower_pct", "upper_pct"]].tolist() == pytest.approx([6.0, 5.5, 6.8])


def test_a_state_anchor_gives_its_state_its_limits_and_leaves_the_others():
    plain = estimate(load_builtin())
    anchored = estimate(load_builtin(), Settings(state_anchor=Anchor(5.1, 4.3, 6.0, "MA")))
    figures = ["rate_pct", "lower_pct", "upper_pct"]
    assert anchored.area("state:25")[figures].tolist() == pytest.approx([5.1, 4.3, 6.0])
    assert anchored.area("state:48")["rate_pct"] == pytest.approx(plain.area("state:48")["rate_pct"])
    assert anchored.table("county", "MA")["count"].sum() == pytest.approx(anchored.area("state:25")["count"])


def test_a_state_anchor_without_limits_keeps_the_state_effect():
    state = estimate(load_builtin(), Settings(state_anchor=Anchor(5.1, state="MA"))).area("state:25")
    se = (logit(state["upper_pct"] / 100) - logit(0.051)) / 1.96
    assert se == pytest.approx((0.056**2 + 0.13**2) ** 0.5, abs=0.002)


def test_part_of_the_nation_is_approximately_anchored_by_its_middle_year(bexar):
    before, after = estimate(bexar, Settings(anchor=None)), estimate(bexar)
    key = before.table("tract").index[before.table("tract")["ranked"]][0]
    shift = logit(after.area(key)["rate_pct"] / 100) - logit(before.area(key)["rate_pct"] / 100)
    assert shift == pytest.approx(0.24, abs=0.01)  # 2019, a fifth of the way from 2018's 0.22 to 2023's 0.32
    assert "approximately anchored" in after.source_line


def test_a_states_rate_cannot_anchor_one_of_its_counties(bexar):
    with pytest.raises(InputError, match="does not cover the whole state"):
        estimate(bexar, Settings(state_anchor=Anchor(4.5, state="TX")))


@pytest.mark.parametrize("text", ["0.054", "54", "5,4", "5.1,6.0,4.3", "five", "nan", ""])
def test_a_mistyped_anchor_is_refused(text):
    with pytest.raises(InputError):
        Anchor.parse(text)


def test_the_anchor_of_a_state_that_is_not_in_the_data_is_set_aside_with_a_note(bexar):
    result = estimate(bexar, Settings(state_anchor=Anchor(9, state="MA")))
    assert result.table("tract").equals(estimate(bexar).table("tract"))
    assert "no areas in Massachusetts" in " ".join(result.notes) and "9%" not in result.source_line
