"""The equations against a fish-by-fish reckoning, and the gradient against differences."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import assessment
from eumetric.assessment import model, search
from eumetric.assessment.model import Parameters


@st.composite
def cases(draw):
    """Data of any shape with blanks of every kind, and parameters that do not fit them."""
    shape = draw(st.integers(2, 7)), draw(st.integers(2, 6)), draw(st.integers(0, 3))
    seed = draw(st.integers(0, 1000))
    data, rng = assessment.invent(*shape, seed=seed).data, np.random.default_rng(seed)

    def gaps(values):
        blank = rng.random(values.shape) < 0.2
        blank[0] = False
        return np.where(blank, np.nan, values)

    data = replace(
        data,
        ages=data.ages + draw(st.integers(-1, 3)),
        m=rng.uniform(0.1, 0.6, shape[1]),
        total={name: gaps(values) for name, values in data.total.items()},
        shares={name: gaps(values) for name, values in data.shares.items()},
        survey_weight_kg=rng.uniform(0.1, 2, shape[:2]),
    )
    start = next(search.starts(data))
    return data, start + rng.normal(0, 0.3, len(start))


def plain_nll(data, theta):
    p, last = Parameters.of(data, theta), len(data.ages) - 1
    s = [
        1 / (1 + np.exp(-(data.ages - a) / math.exp(b)))
        for a, b in zip(p.a50, p.log_b, strict=True)
    ]
    s = [curve / curve[last] for curve in s]
    n, nll = np.exp([0, *p.log_older]), 0.0
    for t in range(len(data.years)):
        n[0] = math.exp(p.log_recruits[t])
        f = math.exp(p.log_f[t]) * s[0]
        z = f + data.m
        for i, name in enumerate(data.series):
            if i == 0:
                fish, weight = n * f / z * (1 - np.exp(-z)), data.weight_kg
            else:
                fish = math.exp(p.log_q[i - 1]) * s[i] * n * np.exp(-data.surveys[name] * z)
                weight = data.survey_weight_kg[t]
            if not math.isnan(total := data.total[name][t]):
                nll += (
                    math.log(total / (fish @ weight)) ** 2 / math.log(1 + data.cv[name][t] ** 2) / 2
                )
            shares = data.shares[name][t]
            sampled = np.flatnonzero(~np.isnan(shares))
            for a in sampled:
                nll -= data.ess[name][t] * shares[a] * math.log(fish[a] / fish[sampled].sum())
        survivors, n = n * np.exp(-z), np.zeros_like(n)
        for a in range(last + 1):
            n[min(a + 1, last)] += survivors[a]
    return nll


@given(cases())
def test_the_likelihood_is_that_of_plain_loops(case):
    assert model.nll_and_gradient(*case)[0] == pytest.approx(plain_nll(*case), rel=1e-11)


def assert_gradient_is_right(data, theta):
    steps = 1e-5 * np.eye(len(theta))
    above, below = (model.nll_and_gradient(data, theta + sign * steps)[0] for sign in (1, -1))
    gradient = model.nll_and_gradient(data, theta)[1]
    np.testing.assert_allclose(gradient, (above - below) / 2e-5, rtol=1e-6, atol=1e-6)


@given(cases())
def test_the_gradient_agrees_with_central_differences(case):
    assert_gradient_is_right(*case)


def test_the_gradient_is_right_on_yellowtail(public_data):
    data = assessment.read_data(public_data / "yellowtail")
    assert_gradient_is_right(data, next(search.starts(data)))


@given(cases())
def test_many_vectors_at_once_give_what_each_gives_alone(case):
    data, theta = case
    nlls, gradients = model.nll_and_gradient(data, np.stack([theta - 0.1, theta]))
    nll, gradient = model.nll_and_gradient(data, theta)
    np.testing.assert_allclose([nlls[1], *gradients[1]], [nll, *gradient], atol=1e-9)


def test_a_steady_stock_stays_as_it_is():
    z = np.array([0.3, 0.5, 0.9, 0.4])
    steady = np.exp(model.log_steady_ages(z))
    n = model.numbers(np.ones(5), steady[1:], np.tile(np.exp(-z), (5, 1)))
    np.testing.assert_allclose(n, np.tile(steady, (5, 1)))
