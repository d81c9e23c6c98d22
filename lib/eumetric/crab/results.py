"""Run the model, and give its catches, earnings and yields as arrays and tidy tables."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from eumetric._core import checks, old_names, records
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError, warn
from eumetric._core.fields import broadcastable
from eumetric._core.labels import tidy
from eumetric._core.numerics import blocks, ratio
from eumetric._core.units import MILLION, MONTHS_PER_YEAR, RATE_ANNUAL
from eumetric.crab import model
from eumetric.crab.futures import CV, Manager, Rule, fish_in_parts
from eumetric.crab.model import Outcome, Year, over_ages
from eumetric.crab.records import MONTH, MONTHS, Stock
from eumetric.crab.scenarios import ByYear, Plan, doubt_releases, in_year, plan

LARGEST_RESPONSE = 10.0
LINE_THROUGH = np.array([0.0, 2.0])
# Landings over a quota that is checked at each month's end. Beyond this it hardly limits anything.
MOST_USUAL_OVERSHOOT = 3
# How far a reference's mean weight may be from that for which the market's prices were paid.
# Other biology may fairly move it a little, so the lower bound is for a run that is its own
# reference, on which the size response can have no effect.
WEIGHT_TOLERANCE, OWN_WEIGHT_TOLERANCE = 0.15, 0.03
# The yield that is lost with the survivors of the last age, over the yield that is counted.
MOST_USUAL_LOST_YIELD = 0.25


class Yearly:
    """Results in each of `years`, for scenarios of the given `shape`."""

    def __init__(self, years: Array, shape: tuple[int, ...], columns: Mapping[str, Array]) -> None:
        self.years, self.shape = checks.frozen(years), shape
        self._columns = {
            name: np.broadcast_to(values, (*shape, len(years))) for name, values in columns.items()
        }

    def __repr__(self) -> str:
        span = f"{self.years[0]} to {self.years[-1]}"
        return f"<crab.{type(self).__name__}: {span}, scenarios of shape {self.shape}>"

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """A row for each year. With scenarios, `scenario` numbers them in NumPy's flat order."""
        return self._table({}, self._columns)

    def array(self, column: str) -> Array:
        """One column of `by_year`, in the shape of the scenarios with years as a last axis."""
        checks.text("column", column)
        column = column if column in self._columns else old_names.WORDS.get(column, column)
        checks.choice("column", column, self._columns)
        return self._columns[column]

    def mean(self, column: str, years: ArrayLike | None = None) -> Array:
        """The mean of a column over some `years`, or all, for each scenario."""
        return self.array(column)[..., self._among(years)].mean(axis=-1)

    def cv(self, column: str, years: ArrayLike | None = None) -> Array:
        """A column's standard deviation over some `years`, or all, as a share of its mean."""
        among = self._among(years)
        if among.sum() < 2:
            raise InputError("cv needs two or more years")
        return model.cv(self.array(column)[..., among])

    def mean_change(self, column: str, years: ArrayLike | None = None) -> Array:
        """A column's mean step from one year to the next, up or down, as a share of its mean."""
        among = self._among(years)
        if set(np.diff(self.years[among])) != {1}:
            raise InputError("mean_change needs two or more years, with no gap")
        return model.mean_change(self.array(column)[..., among])

    def _among(self, years: ArrayLike | None) -> Array:
        chosen = self.years if years is None else checks.numbers("years", years)
        if not chosen.size or not np.isin(chosen, self.years).all():
            raise InputError(
                f"years must list years from {self.years[0]} to {self.years[-1]}; got {years!r}"
            )
        return np.isin(self.years, chosen)

    def _table(self, within: Mapping[str, Array], columns: Mapping[str, Array]) -> pd.DataFrame:
        """A row for each scenario, each year, and each label of the axes `within` a year."""
        scenarios = {"scenario": np.arange(math.prod(self.shape))} if self.shape else {}
        axes = {**scenarios, "year": self.years, **within}
        shape = [len(labels) for labels in axes.values()]
        columns = {name: values.reshape(shape) for name, values in columns.items()}
        if (new := "release_deaths") in columns:  # Its released name keeps its place.
            old = {"handling_deaths" if name == new else name: x for name, x in columns.items()}
            columns = old | {new: columns[new]}
        return tidy([{name: labels} for name, labels in axes.items()], columns)


class Run(Yearly):
    """What `simulate` returns. The columns of `by_year` are:

    - the fishery: catch_crabs, catch_lb, size_limit_in, effort_multiplier, potlifts (as fished),
      mean_weight_lb, crabs_per_potlift, exploitable_crabs (in January) and exploitation_rate;
    - the balance of both sexes: start_crabs + recruit_crabs = end_crabs + catch_crabs +
      release_deaths + natural_deaths + aged_out_crabs, unless the December bug is on;
    - breeding: male_recruits, sex_ratio, size_ratio, share_mated and spawners (mated females).

    A ratio is 0 when there is nothing to divide by, as with the mean weight of no catch.

    Under a harvest rule there is also quota_lb, which is infinite in a year that had none, and
    `seed` will repeat the survey's errors.
    """

    def __init__(
        self, stock: Stock, planned: Plan, outcomes: Sequence[Outcome], seed: int | None = None
    ) -> None:
        totals = [_totals(planned, k, outcome) for k, outcome in enumerate(outcomes)]
        shape = planned.shape
        columns = {name: _stack([year[name] for year in totals], shape) for name in totals[0]}
        super().__init__(stock.first_year + np.arange(len(totals)), shape, columns)
        self.stock, self.seed, self._outcomes = stock, seed, outcomes

    @cached_property
    def by_age(self) -> pd.DataFrame:
        """A row for each year, sex and age: January's crabs, and what became of them."""
        groups = [sex for outcome in self._outcomes for sex in _by_sex(outcome)]
        shape = (*self.shape, len(self.stock.ages))
        columns = {
            name: _stack([sex.get(name, 0.0) for sex in groups], shape).swapaxes(-1, -2)
            for name in groups[0]
        }
        return self._table({"sex": np.array(["male", "female"]), "age": self.stock.ages}, columns)

    @cached_property
    def by_month(self) -> pd.DataFrame:
        """A row for each year and month: potlifts, catch_crabs and catch_lb."""
        months = [month for outcome in self._outcomes for month in outcome.fishing.by_month]
        columns = {name: _stack([one[name] for one in months], self.shape) for name in months[0]}
        return self._table({"month": MONTHS}, columns)


@old_names.kept
def simulate(
    stock: Stock,
    size_limit_in: ByYear | None = None,
    effort_multiplier: ByYear = 1.0,
    *,
    potlifts: ArrayLike | pd.DataFrame | None = None,
    years: int | None = None,
    quota_lb: ByYear | None = None,
    second_limit_in: ByYear | None = None,
    release_mortality: ByYear | None = None,
    male_recruits: ByYear | None = None,
    recruit_multiplier: ByYear = 1,
    m_male: ByYear | None = None,
    m_female: ByYear | None = None,
    m_multiplier: ByYear = 1,
    futures: int | None = None,
    rule: Rule | None = None,
    observation_cv: float = 0,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Run:
    """Simulate the stock month by month. An argument that is left out takes the record's value.

    Arrays are scenarios, and broadcast together. To change only some years, give a dict such as
    `{1978: 2, 1979: 2}` (or a Series or DataFrame whose index is named "year"); its values
    broadcast too. That holds up to `m_multiplier`, except for `potlifts` and `years`.

    `potlifts` is a table like that of `read_effort`, which replaces or adds the years that it
    names; or an array whose last axes are years and twelve months. `effort_multiplier` scales it.
    `years` is the number of years to run, by default all that have effort. Later years repeat the
    last effort and catchability. The limits are 10,000 years, and 50 million for scenarios x
    years x ages.

    In the month that fills `quota_lb`, effort is cut so that the catch equals it, and the season
    closes. With a `second_limit_in` the rest of the effort goes on under that limit. A stock with
    `month_end_quota`, such as the paper's, finishes that month first, and so lands more.

    `male_recruits` is in crabs. `recruit_multiplier` scales the recruits of both sexes, whether
    they are given or come from the curve, so it can add luck to a curve.

    `m_male` and `m_female` set natural mortality per year, the same at every age. `m_multiplier`
    scales that of both sexes, and keeps its pattern by age. To scale each age apart, give a Series
    whose index (or a DataFrame whose columns) is named "age".

    **Futures** are the last axis of the scenarios, and `futures=1000` asks for a thousand. An array
    of futures x years then gives an argument its value in each future and year.

    `rule(known)` is called each January, once for all the futures, with a `Known`. It returns a
    dict with `quota_lb`, `effort_multiplier`, both or neither: one number, or one for each future.
    The multiplier scales the planned effort. The quota always binds within the month, but adds no
    effort. The survey's errors are lognormal, with a mean of 1 and a CV of `observation_cv`. A
    `seed` gives a future the same errors however many futures and years there are. To try a rule
    on the paper's stock, first turn its bug off: `dataclasses.replace(stock, december_bug=False)`.

    An `executor`, from `concurrent.futures` or Dask, shares out each year's fishing and changes no
    result. The rule itself stays in your process.
    """
    checks.instance("stock", stock, Stock)
    cv = CV.check("observation_cv", observation_cv)
    if cv and rule is None:
        warn("observation_cv has no effect without a rule")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor; got {executor!r}")
    planned = plan(
        stock,
        potlifts,
        years,
        futures,
        rule is not None,
        size_limit_in=size_limit_in,
        effort_multiplier=effort_multiplier,
        quota_lb=quota_lb,
        second_limit_in=second_limit_in,
        release_mortality=release_mortality,
        male_recruits=male_recruits,
        recruit_multiplier=recruit_multiplier,
        m_male=m_male,
        m_female=m_female,
        m_multiplier=m_multiplier,
    )
    manager = None if rule is None else Manager(stock, planned, rule, cv, seed)
    elsewhere = None if executor is None else partial(fish_in_parts, executor, planned.shape)
    outcomes = model.run(stock, planned.years, manager, elsewhere)
    _doubt_overshoot(stock, outcomes)
    if manager is None:
        return Run(stock, planned, outcomes)
    return Run(stock, manager.review(outcomes), outcomes, manager.seed)


def earnings(run: Run, size_response: ArrayLike = 0.0, reference: Run | None = None) -> Yearly:
    """A run's price_cents_per_lb, revenue_usd, cost_usd and return_usd in each year.

    The price changes by `size_response` per cent for each per cent by which the catch's mean
    weight differs from that of `reference` in the same year. The reference is by default the
    run's stock, simulated as recorded; if you have changed the stock, give a run of the original.
    Only a market with `usual_weight_lb` can warn you of that slip.

    `size_response` broadcasts with the run's scenarios, up to 100 million cases x years. Years
    after the market's last repeat it.
    """
    if not isinstance(run, Run) or not isinstance(reference, Run | None):
        raise InputError("run and reference must be results of crab.simulate")
    market = run.stock.market
    if market is None:
        raise InputError("this stock has no market: give it a crab.Market, or a table 'market'")
    response = checks.numbers("size_response", size_response, maximum=LARGEST_RESPONSE)
    catch_lb, weight = run.array("catch_lb"), run.array("mean_weight_lb")
    usual = _usual_weight(run, reference) if response.any() else weight
    shape = checks.common_shape(run=weight[..., 0], size_response=response, reference=usual[..., 0])
    checks.within_limit("the number of cases x years", math.prod(shape) * len(run.years))
    if response.any() and (unpriced := (weight > 0) & (usual == 0)).any():
        raise InputError(
            f"the reference caught nothing in {run.years[np.nonzero(unpriced)[-1][0]]}, so there "
            "is no usual weight to price against; give another reference"
        )

    k = np.arange(len(run.years))
    scale, other = in_year(market.price_scale, k), in_year(market.other_catch_million_lb, k)
    income = (
        np.ones(()) if market.disposable_income is None else in_year(market.disposable_income, k)
    )
    price = model.price(
        scale,
        income,
        market.income_flexibility,
        catch_lb / MILLION,
        other,
        market.price_flexibility,
    )
    price = price * model.size_premium(weight, usual, response[..., None])
    revenue = price * catch_lb / 100
    cost = in_year(market.cost_usd_per_potlift, k) * run.array("potlifts")
    columns = {
        "price_cents_per_lb": price,
        "revenue_usd": revenue,
        "cost_usd": cost,
        "return_usd": revenue - cost,
    }
    return Yearly(run.years, shape, columns)


def break_even(
    run: Run,
    versus: Run,
    years: ArrayLike | None = None,
    *,
    method: str = "exact",
    reference: Run | None = None,
) -> float:
    """The lowest size response at which two single runs have the same mean return over `years`.

    The method "line" draws a straight line through the responses 0 and 2, as Reeves and Marasco
    seem to have done. If the returns do not cross between 0 and 10, this raises a
    ConvergenceError.
    """
    checks.choice("method", method, ("exact", "line"))
    given = (run, versus) if reference is None else (run, versus, reference)
    if not all(isinstance(one, Run) and not one.shape for one in given):
        raise InputError("run, versus and reference must each be a single run of crab.simulate")
    if years is None and len(run.years) != len(versus.years):
        warn("run and versus are of different lengths; give the years to compare")
    reference = reference or _as_recorded(run, max(len(run.years), len(versus.years)))

    def lead(response: ArrayLike) -> Array:
        ours, theirs = (earnings(one, response, reference) for one in (run, versus))
        return ours.mean("return_usd", years) - theirs.mean("return_usd", years)

    def straight_lead(response: ArrayLike) -> Array:
        start, end = lead(LINE_THROUGH)
        return start + (end - start) * np.asarray(response) / LINE_THROUGH[1]

    curve = lead if method == "exact" else straight_lead
    # Two powers can cross twice, so look along the whole range for the first change of sign.
    responses = np.linspace(0, LARGEST_RESPONSE, 201)
    crossings = np.flatnonzero(np.diff(np.sign(curve(responses))))
    if not crossings.size:
        raise ConvergenceError(
            f"the returns do not cross at any size response from 0 to {LARGEST_RESPONSE:g}"
        )
    return brentq(curve, *responses[crossings[0] : crossings[0] + 2])


@old_names.kept
def yield_per_recruit_lb(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_annual: ArrayLike,
    release_mortality: ArrayLike | None = None,
    *,
    months: Sequence[int] | None = None,
) -> Array:
    """Pounds landed for each male recruit, when every year is alike.

    `f_annual` is the year's fishing mortality on fully available males. It is shared equally
    among `months` (1 to 12), or by default like the fishing of the record's last fished year.
    The other arguments broadcast, up to 100 million cases.
    """
    checks.instance("stock", stock, Stock)
    if release_mortality is None:
        release_mortality = stock.release_mortality
    arrays = broadcastable(
        records.columns(Stock) | {"size_limit_in": stock.tabulated, "f_annual": RATE_ANNUAL},
        size_limit_in=size_limit_in,
        f_annual=f_annual,
        release_mortality=release_mortality,
    )
    limit, f, h = np.broadcast_arrays(*arrays)
    if h.any():
        doubt_releases(stock, [stock.available(limit.max())])
    shares, m = _monthly_shares(stock, months), stock.males.m_annual
    yields, cut_short = np.empty(f.size), False
    for block in blocks(f.size, len(m)):
        # With a catchability of 1, effort is F. One year of one male at each age tells all.
        e, s = f.flat[block][:, None] * shares, stock.available(limit.flat[block])
        year = Year(np.ones(MONTHS_PER_YEAR), e, s, h.flat[block], m, stock.females.m_annual)
        fates = model.fish(stock, year, year, np.ones(s.shape)).by_age
        alive = fates["survivors"].cumprod(axis=-1)
        landed_lb = np.broadcast_to(fates["catch_lb"], s.shape)
        yields[block] = landed_lb[:, 0] + over_ages(alive[:, :-1] * landed_lb[:, 1:])
        lost_lb = alive[:, -1] * ratio(landed_lb[:, -1], 1 - fates["survivors"][:, -1])
        cut_short |= bool((lost_lb > MOST_USUAL_LOST_YIELD * yields[block]).any())
    if cut_short:
        warn(
            f"much of the yield is lost with the males that outlive age {stock.ages[-1]}; add "
            "older ages, or check that m_annual is a yearly rate"
        )
    return yields.reshape(f.shape)[()]


def _monthly_shares(stock: Stock, months: Sequence[int] | None) -> Array:
    if months is None:
        effort = stock.relative_catchability * stock.potlifts
        fished = effort[effort.any(axis=1)]
        if not len(fished):
            raise InputError("the stock is never fished, so give the months of its season")
        return fished[-1] / fished[-1].sum()
    chosen = np.unique(MONTH.array("months", months))
    if not chosen.size:
        raise InputError("months must list at least one month")
    return np.isin(MONTHS, chosen) / chosen.size


def _by_sex(outcome: Outcome) -> tuple[dict[str, Array], dict[str, Array]]:
    females, survivors = outcome.females, outcome.surviving_females
    return (
        {"january_crabs": outcome.males, **outcome.fishing.by_age},
        {"january_crabs": females, "natural_deaths": females - survivors, "survivors": survivors},
    )


def _totals(planned: Plan, k: int, outcome: Outcome) -> dict[str, Array]:
    """The row of `by_year` for year `k`, counted from 0."""
    male, female = _by_sex(outcome)

    def both(name: str, ages: slice) -> Array:
        return over_ages(male[name][..., ages]) + over_ages(female[name][..., ages])

    crabs, pounds = over_ages(male["catch_crabs"]), over_ages(male["catch_lb"])
    potlifts = outcome.fishing.potlifts
    exploitable = over_ages(outcome.year.s * outcome.males)
    return {
        "catch_crabs": crabs,
        "catch_lb": pounds,
        **{name: values[k] for name, values in planned.arguments.items()},
        "potlifts": potlifts,
        "mean_weight_lb": ratio(pounds, crabs),
        "crabs_per_potlift": ratio(crabs, potlifts),
        "exploitable_crabs": exploitable,
        "exploitation_rate": ratio(crabs, exploitable),
        "start_crabs": both("january_crabs", slice(1, None)),
        "recruit_crabs": both("january_crabs", slice(1)),
        "release_deaths": over_ages(male["release_deaths"]),
        "natural_deaths": both("natural_deaths", slice(None)),
        "aged_out_crabs": both("survivors", slice(-1, None)),
        "end_crabs": both("survivors", slice(-1)),
        "male_recruits": outcome.males[..., 0],
        **outcome.breeding,
    }


def _stack(parts: Sequence[ArrayLike], shape: tuple[int, ...]) -> Array:
    stacked = np.empty((*shape, len(parts)))
    for position, part in enumerate(parts):
        stacked[..., position] = part
    return stacked


def _doubt_overshoot(stock: Stock, outcomes: Sequence[Outcome]) -> None:
    for k, outcome in enumerate(outcomes):
        quota, left = outcome.year.quota_lb, outcome.fishing.quota_left_lb
        if outcome.year.binding or quota is None or left is None:
            continue
        if (times := ratio(quota - left, quota).max(initial=0)) > MOST_USUAL_OVERSHOOT:
            warn(
                f"the catch of {stock.first_year + k} is {times:,.1f} times its quota_lb, which is "
                "checked only at each month's end; to make it bind, use "
                "replace(stock, month_end_quota=False)"
            )
            return


def _as_recorded(run: Run, years: int) -> Run:
    """The default reference for prices, checked against the weights that the market knows."""
    stock = run.stock
    reference = simulate(stock, years=years)
    if stock.market and stock.market.usual_weight_lb is not None:
        weights = reference.array("mean_weight_lb")
        own = (weights[: len(run.years)] == run.array("mean_weight_lb")).all()
        tolerance = OWN_WEIGHT_TOLERANCE if own else WEIGHT_TOLERANCE
        for year, ours, usual in zip(
            reference.years, weights, stock.market.usual_weight_lb, strict=False
        ):
            if ours and usual and abs(ours / usual - 1) > tolerance:
                warn(
                    f"prices are set against this stock's own crabs, of {ours:.2f} lb in {year}, "
                    f"but were paid for {usual:g} lb; give a run of the original stock as reference"
                )
                break
    return reference


def _usual_weight(run: Run, reference: Run | None) -> Array:
    count = len(run.years)
    chosen = reference or _as_recorded(run, count)
    if not np.array_equal(chosen.years[:count], run.years):
        raise InputError(f"reference must start in {run.years[0]} and reach {run.years[-1]}")
    return chosen.array("mean_weight_lb")[..., :count]
