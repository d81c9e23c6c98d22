"""Run a stock through the years."""

from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.catch import mean_survival
from eumetric.crab.plan import ByYear, Year, plan
from eumetric.crab.results import Run
from eumetric.crab.season import Season, fish, over_ages
from eumetric.crab.stock import Stock


def simulate(
    stock: Stock,
    size_limit_in: ByYear | None = None,
    effort_multiplier: ByYear = 1.0,
    *,
    potlifts: ArrayLike | pd.DataFrame | None = None,
    years: int | None = None,
    quota_lb: ByYear | None = None,
    second_limit_in: ByYear | None = None,
    handling_mortality: ByYear | None = None,
    male_recruits: ByYear | None = None,
    m_male: ByYear | None = None,
    m_female: ByYear | None = None,
) -> Run:
    """Simulate the stock month by month. An argument that is left out takes the record's value.

    Arrays are scenarios, and broadcast together. To change only some years, give a dict such as
    `{1978: 2, 1979: 2}` (or a Series whose index is named "year"); its values broadcast too. That
    holds for every argument but `potlifts` and `years`.

    `potlifts` is a table like that of `read_effort`, which replaces or adds the years that it
    names; or an array whose last axes are years and twelve months. `effort_multiplier` scales it.
    `years` is the number of years to run, by default all that have effort. Later years repeat the
    last effort and catchability.

    A season closes at the end of the month in which its catch reaches `quota_lb`. With a
    `second_limit_in` it stays open under that limit.

    `male_recruits` is in crabs. `m_male` and `m_female` set natural mortality per year, the same
    at every age.
    """
    checks.instance("stock", stock, Stock)
    planned, shape = plan(
        stock,
        potlifts,
        years,
        size_limit_in=size_limit_in,
        effort_multiplier=effort_multiplier,
        quota_lb=quota_lb,
        second_limit_in=second_limit_in,
        handling_mortality=handling_mortality,
        male_recruits=male_recruits,
        m_male=m_male,
        m_female=m_female,
    )
    older_males, older_females = stock.males.initial_crabs[1:], stock.females.initial_crabs[1:]
    totals: list[dict[str, Array]] = []
    sexes, months = [], []
    for year, next_year in pairwise(planned):
        recruits = _recruits(stock, year, totals)
        males = _join(recruits, older_males)
        females = _join(recruits * (1 / stock.male_share - 1), older_females)
        season = fish(stock, year, next_year, males)
        by_sex = {
            "male": {"january_crabs": males, **season.by_age},
            "female": _unfished(females, year.m_female),
        }
        totals.append(
            _fishery(year, males, season)
            | _balance(by_sex["male"], by_sex["female"])
            | _mating(stock, year, season.mean_at_mating, females)
        )
        sexes.append(by_sex)
        months.append(season.by_month)
        older_males, older_females = (sex["survivors"][..., :-1] for sex in by_sex.values())
    return Run(stock, shape, totals, sexes, months)


def _recruits(stock: Stock, year: Year, earlier: list[dict[str, Array]]) -> Array:
    if year.male_recruits is not None:
        return year.male_recruits
    assert stock.recruitment and stock.recruit_lag_years  # the plan has checked
    return np.asarray(stock.recruitment.recruits(earlier[-stock.recruit_lag_years]["spawners"]))


def _join(recruits: Array, older: Array) -> Array:
    shape = np.broadcast_shapes(recruits.shape, older.shape[:-1])
    crabs = np.empty((*shape, older.shape[-1] + 1))
    crabs[..., 0], crabs[..., 1:] = recruits, older
    return crabs


def _unfished(crabs: Array, m: Array) -> dict[str, Array]:
    return {
        "january_crabs": crabs,
        "natural_deaths": crabs * m * mean_survival(m),
        "survivors": crabs * np.exp(-m),
    }


def _fishery(year: Year, males: Array, season: Season) -> dict[str, Array]:
    crabs, pounds, potlifts = (
        np.asarray(sum(season.by_month[name])) for name in ("catch_crabs", "catch_lb", "potlifts")
    )
    exploitable = over_ages(year.availability * males)
    return {
        "catch_crabs": crabs,
        "catch_lb": pounds,
        "size_limit_in": year.size_limit_in,
        "effort_multiplier": year.effort_multiplier,
        "potlifts": potlifts,
        "mean_weight_lb": ratio(pounds, crabs),
        "crabs_per_potlift": ratio(crabs, potlifts),
        "exploitable_crabs": exploitable,
        "exploitation_rate": ratio(crabs, exploitable),
    }


def _balance(male: dict[str, Array], female: dict[str, Array]) -> dict[str, Array]:
    def both(name: str, ages: slice) -> Array:
        return over_ages(male[name][..., ages]) + over_ages(female[name][..., ages])

    return {
        "start_crabs": both("january_crabs", slice(1, None)),
        "recruit_crabs": both("january_crabs", slice(1)),
        "handling_deaths": over_ages(male["handling_deaths"]),
        "natural_deaths": both("natural_deaths", slice(None)),
        "aged_out_crabs": both("survivors", slice(-1, None)),
        "end_crabs": both("survivors", slice(-1)),
        "male_recruits": male["january_crabs"][..., 0],
    }


def _mating(stock: Stock, year: Year, mean_males: Array, january: Array) -> dict[str, Array]:
    mature = 1.0 * (stock.ages >= stock.mating.mature_age)
    m = year.m_female / MONTHS_PER_YEAR
    mean_females = january * np.exp(-m * (stock.mating.month - 1)) * mean_survival(m)
    males, females = mean_males @ mature, mean_females @ mature
    male_kg = ratio(mean_males @ (mature * stock.males.weight_kg), males)
    female_kg = ratio(mean_females @ (mature * stock.females.weight_kg), females)
    sex_ratio, size_ratio = ratio(males, females), ratio(male_kg, female_kg)
    mated = stock.mating.share_mated(sex_ratio, size_ratio)
    return {
        "sex_ratio": sex_ratio,
        "size_ratio": size_ratio,
        "share_mated": mated,
        # The paper's program counts its spawners in the middle of January.
        "spawners": mated * ((january * np.exp(-m / 2)) @ mature),
    }
