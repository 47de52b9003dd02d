import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from smi_core import InputError
from smi_core.planning.budget import Budget, parse_dollars
from smi_core.planning.division import amounts_if_moved, divide


def solved(cents, weights, base, low, high):
    """The same rule by a root finder, in floats."""
    weights = np.array(weights) / sum(weights)

    def amounts(multiple):
        return np.clip(base + multiple * weights, low, high)

    return amounts(brentq(lambda multiple: amounts(multiple).sum() - cents, 0, 1e22, xtol=1e-6, maxiter=2000))


@st.composite
def problems(draw):
    size = draw(st.integers(1, 12))
    numbers = lambda least, most: draw(st.lists(st.integers(least, most), min_size=size, max_size=size))  # noqa: E731
    weights, base = numbers(0, draw(st.sampled_from([3, 10**6]))), draw(st.integers(0, 10**5))
    assume(any(weights))
    low = base + np.array(numbers(0, 10**8))
    high = low + numbers(0, draw(st.sampled_from([10**7, 10**11])))
    return draw(st.integers(low.sum(), np.where(weights, high, low).sum())), weights, base, low, high


def divided(order, cents, weights, base, low, high):
    amounts = divide(
        int(cents),
        {f"a{i}": weights[i] for i in order},
        {f"a{i}": base for i in order},
        {f"a{i}": (int(low[i]), int(high[i])) for i in order},
    )
    return np.array([amounts[f"a{i}"] for i in range(len(order))])


@settings(max_examples=200)
@given(problems(), st.data())
def test_money_is_conserved_within_limits_whatever_the_order(problem, data):
    cents, weights, _, low, high = problem
    amounts = divided(range(len(weights)), *problem)
    assert amounts.sum() == cents
    assert (low <= amounts).all() and (amounts <= high).all()
    assert (divided(data.draw(st.permutations(range(len(weights)))), *problem) == amounts).all()
    assert np.abs(amounts - solved(*problem)).max() < 1.001


def test_largest_remainders_as_in_hamiltons_method():
    # Quotas of 4.7, 1.6, 1.58, 1.2, 0.61 and 0.31: the three spare units go to .7, .61 and .6.
    weights = [47000, 16000, 15800, 12000, 6100, 3100]
    assert divided(range(6), 10, weights, 0, [0] * 6, [10] * 6).tolist() == [5, 2, 1, 1, 1, 0]


@pytest.mark.parametrize("factor", [0.0, 0.7, 1.0, 1.3])
@pytest.mark.parametrize("capped", [False, True])
def test_a_moved_share_gives_what_a_new_division_would(factor, capped):
    shares, base = np.array([0.5, 0.25, 0.15, 0.1]), np.full(4, 20.0)
    current = np.array([400.0, 300, 150, 150])
    low, high = (0.8 * current, 1.2 * current) if capped else (base, np.full(4, 1000.0))
    expected = []
    for i, share in enumerate(shares):
        weights = shares * (1 - factor * share) / (1 - share)
        weights[i] = factor * share
        expected.append(solved(1000, weights, base, low, high)[i])
    assert amounts_if_moved(1000, shares, factor * shares, base, low, high) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text, cents",
    [
        ("1000000", 10**8),
        ("$1,200.5", 120050),
        ("0.07", 7),
        ("1e6", 10**8),
        ("1.125M", 1125 * 10**5),
        ("50k", 5 * 10**6),
    ],
)
def test_dollars_are_read_exactly(text, cents):
    assert parse_dollars(text, "budget") == cents


@pytest.mark.parametrize(
    "text", ["", ".", "lots", "-5", "nan", "inf", "250.000", "1,00", "10.005", "1.000,50"]
)
def test_doubtful_dollars_are_refused(text):
    with pytest.raises(InputError, match="not an amount in dollars"):
        parse_dollars(text, "budget")


@pytest.mark.parametrize(
    "fields",
    [
        {"cents": 0},
        {"need": 70},
        {"need": 120, "unmet": -20},
        {"need": np.nan},
        {"cap_pct": -1},
        {"base_cents": -1},
    ],
)
def test_a_budget_checks_itself(fields):
    with pytest.raises(InputError):
        Budget(**{"cents": 100} | fields)
