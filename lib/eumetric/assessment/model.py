r"""A statistical catch-at-age model: run a stock forwards, and score it against the data.

**Selectivity.** The fleet and each survey have a logistic curve, scaled to 1 at the last age
:math:`A`:

.. math:: s_a \propto \frac{1}{1 + e^{-(a - a_{50}) / b}}, \qquad s_A = 1

**The stock.** :math:`N` is in thousands on 1 January. Each year's recruits, and the older ages of
the first year, are parameters. The last age is a plus group, which also keeps its own survivors.

.. math:: Z_{t,a} = F_t\,s_a + M_a, \qquad N_{t+1,a+1} = N_{t,a}\,e^{-Z_{t,a}}

**Predictions.** The catch, and what a survey finds at a time :math:`\Delta t` into the year:

.. math:: \hat C_{t,a} = F_t\,s_a\,N_{t,a}\,\frac{1 - e^{-Z_{t,a}}}{Z_{t,a}}

.. math:: \hat I_{t,a} = q\,s_a\,N_{t,a}\,e^{-Z_{t,a} \Delta t}

**Likelihood.** Each series has a lognormal total :math:`I`, and multinomial shares :math:`p_a` from
a sample worth :math:`n_\text{eff}` fish. Write :math:`\hat x_a` for its prediction of either kind.
Leaving out constants, and summed over the series, a year adds

.. math:: J_t = \frac{\ln^2(I / \sum_a \hat x_a W_a)}{2 \ln(1 + \text{cv}^2)}
    - n_\text{eff} \sum_a p_a \ln \frac{\hat x_a}{\sum_{a'} \hat x_{a'}}

**Gradient.** The costate :math:`\lambda_{t,a}` is what one more thousand fish would add to the
negative log-likelihood, in that year and all later ones. It runs backwards from the last year:

.. math:: \lambda_{t,a} = \frac{\partial J_t}{\partial N_{t,a}}
    + e^{-Z_{t,a}}\,\lambda_{t+1,\,\min(a+1,\,A)}

One pass forwards and one backwards give the slope for every parameter.

Arrays run over series, year and age, or those of them that they need. Series 0 is the catch. The
`...` in an index stands for any axes in front, so that many sets of parameters can run at once.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from eumetric._core.checks import Array
from eumetric.assessment.records import Data


class Parameters(NamedTuple):
    """ln F and ln recruits by year, ln N of the first year's older ages, and the gears."""

    log_f: Array
    log_recruits: Array
    log_older: Array
    a50: Array
    log_b: Array
    log_q: Array

    @classmethod
    def of(cls, data: Data, theta: Array) -> "Parameters":
        """Cut up one long vector, which is how a search holds them."""
        years, series = len(data.years), len(data.series)
        ends = np.cumsum([0, years, years, len(data.ages) - 1, series, series, series - 1])
        return cls(*(theta[..., start:end] for start, end in pairwise(ends)))

    def vector(self) -> Array:
        """Join them up again."""
        return np.concatenate(self, axis=-1)


class Run(NamedTuple):
    """A stock's history, and the `predicted` catch and surveys at age."""

    s: Array
    f: Array
    z: Array
    n: Array
    predicted: Array


def selectivity(ages: Array, a50: Array, b: Array) -> Array:
    """s, for each series."""
    log_s = log_expit((ages - a50[..., None]) / b[..., None])
    return np.exp(log_s - log_s[..., -1:])


def numbers(recruits: Array, older: Array, survival: Array) -> Array:
    """N, forwards from the first year."""
    n = np.zeros_like(survival)
    n[..., 0], n[..., 0, 1:] = recruits, older
    birthday = _birthday(n.shape[-1])
    for now, survive, next_year in zip(_years(n), _years(survival), _years(n)[1:], strict=False):
        next_year += (now * survive).dot(birthday)
    return n


def log_steady_ages(z: Array) -> Array:
    """ln N at each age for one recruit, after many years alike."""
    log_n = z - np.cumsum(z)
    log_n[-1] -= np.log(-np.expm1(-z[-1]))
    return log_n


def run(data: Data, p: Parameters, m: Array | None = None) -> Run:
    """The stock that these parameters describe. `m` replaces the data's, and may vary by year."""
    s = selectivity(data.ages, p.a50, np.exp(p.log_b))
    f = np.exp(p.log_f)[..., None] * s[..., :1, :]
    z = f + (data.m if m is None else m)
    n = numbers(np.exp(p.log_recruits), np.exp(p.log_older), np.exp(-z))

    catch = f * n * -np.expm1(-z) / z
    present = n[..., None, :, :] * np.exp(-_timing(data) * z[..., None, :, :])
    surveys = np.exp(p.log_q)[..., None, None] * s[..., 1:, None, :] * present
    return Run(s, f, z, n, np.concatenate([catch[..., None, :, :], surveys], axis=-3))


def spawning_biomass(data: Data, n: Array) -> Array:
    """SSB in tonnes on 1 January."""
    return n @ (data.weight_kg * data.maturity)


def score(data: Data, predicted: Array) -> tuple[Array, Array]:
    """The negative log-likelihood, and its slope against each ln P."""
    seen = data._terms
    biomass = predicted * seen.weight_kg
    total = biomass.sum(axis=-1)
    miss = np.log(total) - seen.log_total
    share = predicted / (predicted * seen.sampled).sum(axis=-1, keepdims=True)
    terms = seen.precision * miss**2 / 2 - (seen.fish * np.log(share)).sum(axis=-1)

    from_total = (seen.precision * miss / total)[..., None] * biomass
    from_ages = seen.fish.sum(axis=-1, keepdims=True) * share * seen.sampled - seen.fish
    return terms.sum(axis=(-2, -1)), from_total + from_ages


def costates(this_year: Array, survival: Array) -> tuple[Array, Array]:
    """λ, backwards from the last year; and the λ of each cell's survivors, a year later."""
    costate, back = this_year.copy(), _birthday(survival.shape[-1]).T
    latest_first, survivals = _years(costate)[::-1], _years(survival)[-2::-1]
    for now, survive, next_year in zip(latest_first[1:], survivals, latest_first, strict=False):
        now += survive * next_year.dot(back)
    later = np.zeros_like(costate)
    later[..., :-1, :] = costate[..., 1:, :] @ back
    return costate, later


def nll_and_gradient(data: Data, theta: Array) -> tuple[Array, Array]:
    """The negative log-likelihood at a vector of parameters, and its slope against each.

    Each `d_x` is the slope against x. They take the steps of `run` in reverse.
    """
    p = Parameters.of(data, theta)
    _, f, z, n, predicted = run(data, p)
    nll, d_log_p = score(data, predicted)
    d_log_catch, d_log_surveys = d_log_p[..., 0, :, :], d_log_p[..., 1:, :, :]

    survival = np.exp(-z)
    costate, later = costates(d_log_p.sum(axis=-3) / n, survival)
    d_log_n = costate * n
    d_z = (
        d_log_catch * (survival / -np.expm1(-z) - 1 / z)
        - (d_log_surveys * _timing(data)).sum(axis=-3)
        - later * n * survival
    )
    d_log_f = d_log_catch + d_z * f

    d_log_s = d_log_p.sum(axis=-2)
    d_log_s[..., 0, :] = d_log_f.sum(axis=-2)
    # Every age is divided by the last, so the last answers for them all.
    d_log_s[..., -1] -= d_log_s.sum(axis=-1)
    b = np.exp(p.log_b)
    x = (data.ages - p.a50[..., None]) / b[..., None]
    d_x = d_log_s * expit(-x)

    slopes = Parameters(
        log_f=d_log_f.sum(axis=-1),
        log_recruits=d_log_n[..., 0],
        log_older=d_log_n[..., 0, 1:],
        a50=-d_x.sum(axis=-1) / b,
        log_b=-(d_x * x).sum(axis=-1),
        log_q=d_log_surveys.sum(axis=(-2, -1)),
    )
    return nll, slopes.vector()


def _birthday(ages: int) -> Array:
    """The matrix that makes each fish a year older, and keeps the plus group."""
    matrix = np.eye(ages, k=1)
    matrix[-1, -1] = 1
    return matrix


def _years(values: Array) -> Array:
    """A view with the years first, so that a loop takes one at a time."""
    return values.swapaxes(0, -2)


def _timing(data: Data) -> Array:
    """τ, for each survey."""
    return np.array(list(data.surveys.values()))[:, None, None]
