import math

import numpy as np
import pytest

from eumetric import ConvergenceError, InputError, InputWarning
from eumetric._core import fitting
from eumetric._core.fitting import Optimum


def test_the_lowest_finite_optimum_wins():
    def search(start):
        return Optimum(start[0], start)

    assert fitting.best_of(search, np.array([[math.nan], [3], [1], [2]])).nll == 1
    with pytest.raises(ConvergenceError, match="no start"):
        fitting.best_of(search, np.array([[math.inf]]))


def test_the_rise_is_half_of_chi_squared():
    assert 2 * fitting.allowed_rise(0.95) == pytest.approx(3.841459)
    for level in (0, 1, 95):
        with pytest.raises(InputError, match="level"):
            fitting.allowed_rise(level)


@pytest.mark.parametrize("se", [0.001, 0.3, 4])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_parabola_gives_the_usual_interval_or_none_within_its_limit(se, side):
    def refit(value, start):
        return Optimum(7 + ((value - 2) / se) ** 2 / 2, start)

    best, rise = Optimum(7, np.zeros(1)), fitting.allowed_rise(0.95)
    end = fitting.profile_end(refit, best, 2, 2 + side * 20, rise)
    assert end == pytest.approx(2 + side * 1.959964 * se, abs=1e-6)
    assert fitting.profile_end(refit, best, 2, 2 + side * se, rise) == side * math.inf


def test_one_warning_names_bounds_and_ridges():
    ended = fitting.on_bounds(np.array([0, 0.5, 0.99999]), np.array([[0, 1]] * 3))
    assert ended.tolist() == [True, False, True]
    fitting.warn_if_unsettled([], [], "no warning")
    with pytest.warns(InputWarning, match="bound of r, and lies on a ridge.* d, e and 2 more; try"):
        fitting.warn_if_unsettled(["r"], list("abcdefg"), "try")
