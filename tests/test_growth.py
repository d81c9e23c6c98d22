import copy
import pickle
from dataclasses import FrozenInstanceError, asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

from eumetric import InputError, InputWarning
from eumetric.growth import LengthWeight, Linear, VonBertalanffy

CURVES = [Linear(8, 2.1), VonBertalanffy(68.5, 0.095, -0.815), VonBertalanffy(90, 0.3, 1.02)]


def test_von_bertalanffy_solves_its_differential_equation():
    ages = np.linspace(1, 12, 6)
    path = solve_ivp(lambda _, x: 0.3 * (90 - x), (1, 12), [0], t_eval=ages, rtol=1e-11, atol=1e-11)
    np.testing.assert_allclose(VonBertalanffy(90, 0.3, 1).length(ages), path.y[0], rtol=1e-9)


@pytest.mark.parametrize("curve", CURVES)
@given(st.floats(1.1, 30))
def test_age_undoes_length(curve, age):
    assert curve.age(curve.length(age)) == pytest.approx(age)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("age", [0, 0.5, 9])
def test_length_integral_agrees_with_quadrature(curve, age):
    area, _ = quad(curve.length, 0, age, points=[min(age, 1.02)])
    assert curve.length_integral(age) == pytest.approx(area)


def test_lengths_outside_a_curve_follow_the_stated_rules():
    line, plaice, late_starter = CURVES
    assert line.age(5) == plaice.age(1) == late_starter.length(0.5) == 0
    assert plaice.age([68.5, 100]).tolist() == [np.inf, np.inf]


def test_twice_the_length_is_eight_times_the_weight():
    cube = LengthWeight(0.01)
    assert cube.weight([10, 20]) == pytest.approx([10, 80])
    assert cube.length(80) == pytest.approx(20)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: VonBertalanffy(90, 0), "k must be .* above 0"),
        (lambda: VonBertalanffy(90, 0.3, np.nan), "t0 must be a finite"),
        (lambda: Linear(8, -1), "rate must be"),
        (lambda: LengthWeight(0), "coefficient must be"),
        (lambda: LengthWeight.through(1e200, 1), "coefficient must be"),
        (lambda: replace(CURVES[0], rate=0), "rate must be"),
        (lambda: CURVES[1].length(-1), "age must be"),
        (lambda: LengthWeight(1).weight([1, None]), "length must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("curve", [*CURVES, LengthWeight(0.01)])
@given(st.floats(0.5, 1.5))
def test_a_changed_curve_is_the_curve_made_afresh(curve, scale):
    for name, value in asdict(curve).items():
        changed = replace(curve, **{name: scale * value})
        afresh = type(curve)(**asdict(curve) | {name: scale * value})
        assert changed == afresh and hash(changed) == hash(afresh)


def test_a_curve_shares_nothing_and_no_copy_can_be_changed():
    k = np.array(0.3)
    curve = VonBertalanffy(90, k)
    k *= 2
    for one in (curve, copy.deepcopy(curve), pickle.loads(pickle.dumps(curve))):
        assert one == VonBertalanffy(90, 0.3)
        with pytest.raises(FrozenInstanceError):
            one.k = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LengthWeight(3, 1e-5), "exponent is 1e-05"),
        (lambda: LengthWeight(1e-5, 3012), "exponent is 3012"),
        (lambda: VonBertalanffy(18, 1.2, -6), "same unit of time"),
    ],
)
def test_what_is_implausible_in_any_unit_is_doubted(call, message):
    with pytest.warns(InputWarning, match=message):
        call()


@pytest.mark.parametrize(
    ("l_inf", "k", "t0", "b"),
    [(18, 1.2, -0.5, 3.3), (350, 4, 0.05, 2.2), (0.7, 0.03, -8, 3)],
    ids=["anchovy", "squid", "rockfish"],
)
def test_invented_extremes_of_life_draw_no_warning(l_inf, k, t0, b):
    length = VonBertalanffy(l_inf, k, t0).length(1000)
    assert LengthWeight.through(l_inf, 5, b).weight(length) == pytest.approx(5)
