"""The root finder, against SciPy's and against roots that are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from eumetric import ConvergenceError
from eumetric._core.numerics import find_roots

LEVELS = np.linspace(0.01, 0.99, 25)
CURVES = {
    "straight": lambda x: x / 4,
    "saturating": lambda x: -np.expm1(-20 * x),
    "flat, then steep": lambda x: (x / 4) ** 15,
    "kinked": lambda x: np.minimum(3 * x, 0.6 + x / 10),
    "a cliff": lambda x: np.where(x < 1.234, 0.0, 1.0),
}


def solve(curve, levels):
    return find_roots(lambda x: curve(x) - levels, np.zeros(len(levels)), np.full(len(levels), 4.0))


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_agrees_with_brents_method(curve):
    brent = [brentq(lambda x, y: curve(x) - y, 0, 4, args=y, xtol=1e-15) for y in LEVELS]
    np.testing.assert_allclose(solve(curve, LEVELS), brent, rtol=1e-12)


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_a_root_does_not_depend_on_the_others(curve):
    assert solve(curve, LEVELS)[::6].tolist() == [solve(curve, y[None])[0] for y in LEVELS[::6]]


@given(st.floats(-200, 200))
def test_a_root_of_any_size_is_found_to_its_last_digits(power):
    root = find_roots(lambda x: np.cbrt(x) - np.cbrt(10**power), np.zeros(1), np.full(1, 1e201))
    assert root == pytest.approx(10**power, rel=1e-14, abs=0)


def test_a_smooth_curve_takes_far_fewer_steps_than_halving():
    tried = []
    solve(lambda x: tried.append(x) or np.tanh(x), LEVELS)
    assert len(tried) <= 15


def test_a_root_on_either_end_is_returned_exactly():
    assert solve(CURVES["straight"], np.array([0.0, 1.0])).tolist() == [0, 4]


@pytest.mark.parametrize("level", [2, np.nan])
def test_a_missing_root_is_an_error(level):
    with pytest.raises(ConvergenceError, match="no root"):
        solve(CURVES["straight"], np.array([0.5, level]))
