"""Invent a stock whose truth is known, and the data that would be collected from it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.fields import Number
from eumetric._core.records import Each
from eumetric.assessment import model, results
from eumetric.assessment.records import CATCH, NATURAL_MORTALITY, Data

FIRST_YEAR = 1991
MEDIAN_RECRUITS = 10_000
MOST_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class Invented(results.History):
    """An invented stock. Its tables are the truth, and `data` is what an assessor would see."""


def invent(
    years: int = 30,
    ages: int = 6,
    surveys: int = 2,
    *,
    m: float = 0.3,
    f: ArrayLike = 0.5,
    recruitment_sd: float = 0.6,
    catch_cv: float = 0.1,
    survey_cv: float = 0.3,
    ess: int = 100,
    m_multiplier: ArrayLike = 1.0,
    q_multiplier: ArrayLike = 1.0,
    reported: ArrayLike = 1.0,
    noise: bool = True,
    seed: int = 0,
) -> Invented:
    """An invented stock, fished from 1991 at `f`, which is one rate or one for each year.

    Its ages start at 1. Growth, maturity and selectivity stretch with the number of `ages`, and the
    surveys take younger fish than the fleet. ln recruits has the deviation `recruitment_sd`. The
    catch has `ess` fish aged each year, and each survey half as many. Without `noise` the data are
    exact, but keep their stated errors. One `seed` gives the same recruits either way.

    Three things may be hidden from the assessor, each as one factor or one for each year:
    `m_multiplier` on natural mortality, `q_multiplier` on every survey's catchability, and the
    share of the catch that is `reported`.
    """
    years = checks.whole_number("years", years, minimum=2)
    ages = checks.whole_number("ages", ages, minimum=2)
    surveys = checks.whole_number("surveys", surveys)
    checks.within_limit("years x ages x series", years * ages * (surveys + 1), MOST_CELLS)
    checks.flag("noise", noise)
    rng = np.random.default_rng(checks.whole_number("seed", seed))
    ess = checks.whole_number("ess", ess, minimum=2)
    data = _design(years, ages, surveys, NATURAL_MORTALITY.check("m", m), catch_cv, survey_cv, ess)

    def yearly(name: str, value: ArrayLike) -> Array:
        each = Each(Number(positive=True), "year", broadcast=True)
        return np.broadcast_to(each.check(name, value, [data.years]), years)

    f = yearly("f", f)
    truth = _truth(data, f[0], checks.number("recruitment_sd", recruitment_sd, maximum=5), rng)
    m_true = yearly("m_multiplier", m_multiplier)[:, None] * data.m
    run = model.run(data, truth._replace(log_f=np.log(f)), m_true)

    total = run.predicted @ data.weight_kg
    total[0] *= yearly("reported", reported)
    total[1:] *= yearly("q_multiplier", q_multiplier)
    shares = run.predicted / run.predicted.sum(axis=-1, keepdims=True)
    for i, name in enumerate(data.series if noise else ()):
        # The median is the truth, as the likelihood takes it to be.
        total[i] *= rng.lognormal(sigma=np.sqrt(np.log1p(data.cv[name] ** 2)))
        aged = int(data.ess[name][0])
        shares[i] = rng.multinomial(aged, shares[i]) / aged
    observed = replace(
        data,
        total=dict(zip(data.series, total, strict=True)),
        shares=dict(zip(data.series, shares, strict=True)),
    )
    return Invented(observed, run)


def _design(
    years: int, ages: int, surveys: int, m: float, catch_cv: float, survey_cv: float, ess: int
) -> Data:
    """The biology and the plan of sampling, with nothing observed yet."""
    age = np.arange(1, ages + 1)
    names = [f"survey{number + 1}" for number in range(surveys)]
    return Data(
        years=FIRST_YEAR + np.arange(years),
        ages=age,
        weight_kg=np.round(2 * (1 - np.exp(-2.5 * (age + 0.5) / ages)) ** 3, 4),
        maturity=np.round(1 / (1 + np.exp(-15 * (age / ages - 0.45))), 3),
        m=np.full(ages, m),
        surveys={name: (number + 0.5) / surveys for number, name in enumerate(names)},
        total=dict.fromkeys([CATCH, *names], np.ones(years)),
        cv={CATCH: np.asarray(catch_cv)} | dict.fromkeys(names, np.asarray(survey_cv)),
        ess={CATCH: np.asarray(ess)} | dict.fromkeys(names, np.asarray(ess // 2)),
        shares=dict.fromkeys([CATCH, *names], np.full((years, ages), np.nan)),
    )


def _truth(data: Data, f: float, sd: float, rng: np.random.Generator) -> model.Parameters:
    """Parameters of a stock that has long been fished at `f`."""
    years, ages, surveys = len(data.years), len(data.ages), len(data.surveys)
    a50 = ages * np.r_[0.42, np.linspace(0.3, 0.22, surveys)]
    b = np.full(surveys + 1, 0.08 * ages)
    log_n = np.log(MEDIAN_RECRUITS) + sd * rng.standard_normal(years + ages - 1)
    z = f * model.selectivity(data.ages, a50, b)[0] + data.m
    return model.Parameters(
        log_f=np.full(years, np.log(f)),
        log_recruits=log_n[:years],
        log_older=log_n[years:] + model.log_steady_ages(z)[1:],
        a50=a50,
        log_b=np.log(b),
        log_q=np.log(np.linspace(0.3, 0.2, surveys)),
    )
