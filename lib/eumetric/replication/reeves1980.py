"""Reeves and Marasco (1980): every printed number that the library can compute.

`calibrate` recovers, from the printed results, the inputs that the paper misprints or leaves out.
The paper prints no catch in pounds, but revenue over price gives it.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq, least_squares

from eumetric import crab, recruitment
from eumetric._core import old_names
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError
from eumetric._core.units import MILLION
from eumetric.crab import model, reeves
from eumetric.replication.score import Paper, Rows

__getattr__ = old_names.served(__name__)

Q_UNIT = 1e-5
RESPONSES = (0, 2)
LAST_TWO, LAST_FIVE = range(1978, 1980), range(1975, 1980)
BREAK_EVENS = (
    ("effort2x", "actual"),
    ("limit525", "actual"),
    ("limit600", "actual"),
    ("limit525_effort2x", "actual"),
    ("limit525_effort2x", "extended2x"),
)
GAINS = (
    ("effort2x", "actual"),
    ("effort2x", "effort3x"),
    ("effort2x", "effort4x"),
    ("limit525_effort2x", "actual"),
    ("limit525_effort2x", "limit525"),
)
EARLY_YEARS = range(1970, 1975)
# Candidates for the availability under a 7-inch limit: the first age caught, and its share.
SEVEN_INCH_CURVES = ((9, 1.0), (9, 0.5), (10, 1.0), (10, 0.5), (11, 1.0))


def compute() -> Rows:
    yield from option_rows(crab.reeves_1980())
    for appendix in (_mortality, _catchability, _recruitment, _price):
        yield from appendix()


PAPER = Paper(
    title="Reeves and Marasco (1980): management options for king crab",
    chapter=4,
    claim=(
        "Within the rounding of the printed inputs: typically 1 to 2.5% for money. The simulations "
        "rest on a calibration of one catchability, five initial numbers, the 7-inch availability, "
        "and each year's price curve and cost. Rows that it used are counted apart. The "
        "other rows of money rest on the same fitted prices, and several can follow from one catch."
    ),
    headlines=(
        "T3_actual_r0",
        "T3_extended2x_r0",
        "T3_extended2x_r2",
        "T3_effort2x_r0",
        "T3_effort2x_r2",
        "T3_limit525_r0",
        "T3_limit525_r2",
        "T3_limit525_effort2x_r0",
        "T3_limit525_effort2x_r2",
        "text_gain_effort2x_percent",
        "breakeven_limit525_effort2x_vs_extended2x",
    ),
    compute=compute,
    # The estimates from the survey, in Appendices 3 to 5, are inputs to the simulator.
    side=r"(T2|T3-1|T4-[12]|T5-[12]|A3|A4)_.*",
)


def cells() -> pd.DataFrame:
    """The printed results of one option in one year, with those conditions as columns."""
    published = reeves.table("published")
    pattern = r"scenario=(?P<option>[^;]+); year=(?P<year>\d+)(?:; size_response=(?P<response>\d))?"
    found = published.join(published.conditions.str.extract(pattern).dropna(how="all"), how="inner")
    return found.fillna({"response": "0"}).astype({"year": int, "response": int})


def option_rows(stock: crab.Stock) -> Rows:
    """The ten simulations: Table 3, Appendices 6 and 7, and the gains in the text."""
    runs = reeves.run_options(stock)
    money = {name: crab.earnings(run, RESPONSES, runs["actual"]) for name, run in runs.items()}
    results = {name: _quantities(runs[name], money[name]) for name in runs}
    for cell in cells().itertuples():
        by_response = results[cell.option][cell.quantity]
        yield cell.id, by_response[RESPONSES.index(cell.response)][cell.year - stock.first_year]

    def mean_return(name: str, years: range) -> Array:
        return money[name].mean("return_usd", years) / MILLION

    for k, response in enumerate(RESPONSES):
        for name in runs:
            yield f"T3_{name}_r{response}", mean_return(name, LAST_TWO)[k]
        for name, versus in GAINS:
            gain = mean_return(name, LAST_FIVE) - mean_return(versus, LAST_FIVE)
            yield f"text_gain_{name}_over_{versus}_r{response}", gain[k]
    doubled = mean_return("effort2x", LAST_FIVE) / mean_return("actual", LAST_FIVE)
    yield "text_gain_effort2x_percent", 100 * (doubled[0] - 1)
    for name, versus in BREAK_EVENS:
        crossing = crab.break_even(
            runs[name], runs[versus], LAST_TWO, method="line", reference=runs["actual"]
        )
        yield f"breakeven_{name}_vs_{versus}", crossing


def _quantities(run: crab.Run, money: crab.Yearly) -> dict[str, Array]:
    """Each printed quantity in its printed unit, by size response and year."""
    return {
        "gross_revenue": money.array("revenue_usd") / MILLION,
        "annual_return": money.array("return_usd") / MILLION,
        "price": money.array("price_cents_per_lb"),
        "mean_weight": run.array("mean_weight_lb")[None],
        "catch": run.array("catch_crabs")[None] / MILLION,
        "cpue": run.array("crabs_per_potlift")[None],
        "exploitation_rate": run.array("exploitation_rate")[None],
        "fraction_copulated": run.array("share_mated")[None],
    }


def _mortality() -> Rows:
    periods = reeves.mortality()
    for year, period in periods.iterrows():
        yield f"T3-1_Z_{year}", period.z
        yield f"T3-1_qbar_{year}", period.q / Q_UNIT
        yield f"T3-1_M_{year}", period.m
    # The mean effort of the period that ends in 1970 is an input, not a result.
    for year, potlifts in periods.potlifts.drop(1970).items():
        yield f"T3-1_effort_{year}", potlifts
    yield "T3-1_M_mean", periods.m.mean()
    given = reeves.constants()
    yield "A3_M_reduction", 100 * (1 - given.mean_m_annual / given.balsiger_m_annual)


def _catchability() -> Rows:
    q = reeves.catchability() / Q_UNIT
    for year in q.index:
        yield f"T4-1_q_{year}", q[year]
    yield "T2_q_1975", q[1975]
    mean = reeves.table("survey_and_fishery").mean(numeric_only=True)
    yield "T4-2_mean_catch", mean.catch_millions
    for age in (8, 9):
        yield f"T4-2_mean_stock_age{age}", mean[f"stock_age{age}_millions"]
        yield f"T4-2_mean_share_age{age}", mean[f"catch_age{age}_percent"]
        yield f"A4_U{age}", reeves.exploitation_rate(age)
    yield "A4_availability_age8", reeves.exploitation_rate(8) / reeves.exploitation_rate(9)


def _recruitment() -> Rows:
    survey = reeves.table("spawner_recruit").set_index("year")
    factors = (survey.simulated_age5_males_millions / survey.survey_age5_males_millions).dropna()
    for year, factor in factors.items():
        yield f"T5-1_factor_{year}", factor
    yield "T5-1_factor_mean", factors.mean()
    pairs = reeves.spawners_and_recruits()
    ricker = recruitment.fit_ricker(pairs.spawners, pairs.recruits)
    yield "T5-2_ricker_A1", ricker.alpha
    yield "T5-2_ricker_A2", 10 * ricker.beta  # from per million females to per ten million


def _price() -> Rows:
    drops = 100 * (1 - model.size_premium(np.array([4.95, 4.0]), np.array(5.0), np.array(2.0)))
    yield from zip(("A7_note1_one_percent", "A7_note1_one_pound"), drops, strict=True)


def printed(response: int = 0) -> pd.DataFrame:
    """The printed results by option and year, in printed units, with catch_million_lb added."""
    chosen = cells().query(f"response == {response}")
    results = chosen.pivot(index=["option", "year"], columns="quantity", values="printed")
    return results.assign(catch_million_lb=100 * results.gross_revenue / results.price)


def calibrate(stock: crab.Stock) -> crab.Stock:
    """Fit all that is calibrated, each part to the digits that `data/reeves1980/` keeps.

    The result does not depend on the values that `stock` has for those inputs.
    """
    results = printed()
    stock = reeves.as_printed(stock)
    stock = _with_males(stock, initial_males(stock, results).round(2))
    stock = _with_last_q(stock, round(last_catchability(stock, results), 7))
    fitted = market(stock, results).round(2)
    stock = replace(stock, market=replace(_market_of(stock), **fitted.to_dict("series")))
    return _with_seven_inches(stock, *seven_inch_misses(stock).idxmin())


def initial_males(stock: crab.Stock, results: pd.DataFrame) -> Array:
    """Millions of males aged 6 to 10 in 1970, by least squares on relative errors.

    The targets are the catch and mean weight of 1970-74, under the 6.5 and 5.25 inch limits.
    """
    early = results.loc[[(name, year) for name in ("actual", "limit525") for year in EARLY_YEARS]]
    target = np.concatenate([MILLION * early.catch_million_lb, early.mean_weight])

    def errors(millions: Array) -> Array:
        run = crab.simulate(_with_males(stock, millions), [6.5, 5.25], years=len(EARLY_YEARS))
        return np.ravel([run.array("catch_lb"), run.array("mean_weight_lb")]) / target - 1

    start = stock.males.initial_crabs[np.isin(stock.ages, reeves.CALIBRATED_AGES)] / MILLION
    fit = least_squares(errors, start, bounds=(0, np.inf))
    if not fit.success:
        raise ConvergenceError(f"the initial males could not be fitted: {fit.message}")
    return fit.x


def last_catchability(stock: crab.Stock, results: pd.DataFrame) -> float:
    """The catchability per pot-lift that lands the actual run's catch of 1979."""
    target = MILLION * results.catch_million_lb["actual", 1979]

    def excess(q: float) -> float:
        return crab.simulate(_with_last_q(stock, q)).array("catch_lb")[-1] - target

    return brentq(excess, 0, 1e-5, xtol=1e-12)


def market(stock: crab.Stock, results: pd.DataFrame) -> pd.DataFrame:
    """Each year's price curve, through the price and catch of two runs, and its cost."""
    small, large = results.loc["actual"].copy(), results.loc["limit525"]
    cost = MILLION * (small.gross_revenue - small.annual_return) / stock.potlifts.sum(axis=1)
    # The actual run's printed price for 1978 is off the curve through all the others.
    small.loc[1978] = results.loc["limit600", 1978]
    flexibility = _market_of(stock).price_flexibility
    supply_ratio = (large.price / small.price) ** (1 / flexibility)
    other = (large.catch_million_lb - supply_ratio * small.catch_million_lb) / (supply_ratio - 1)
    columns = {
        "price_scale": small.price / (other + small.catch_million_lb) ** flexibility,
        "other_catch_million_lb": other,
        "cost_usd_per_potlift": cost,
    }
    return pd.DataFrame(columns)


def seven_inch_misses(stock: crab.Stock) -> pd.Series:
    """For each candidate curve, its worst relative error in the long second season's revenue."""
    effort = reeves.table("option_effort").query("pattern == 'extended2x'")
    target = MILLION * np.array([printed(r).gross_revenue["extended2x"] for r in RESPONSES])
    actual, misses = crab.simulate(stock), {}
    for curve in SEVEN_INCH_CURVES:
        run = crab.simulate(_with_seven_inches(stock, *curve), potlifts=effort)
        revenue = crab.earnings(run, RESPONSES, actual).array("revenue_usd")[:, -2:]
        misses[curve] = np.abs(revenue / target - 1).max()
    return pd.Series(misses)


def _market_of(stock: crab.Stock) -> crab.Market:
    assert stock.market, "the paper's stock has a market"
    return stock.market


def _with_males(stock: crab.Stock, millions: Array) -> crab.Stock:
    crabs = stock.males.initial_crabs.copy()
    crabs[np.isin(stock.ages, reeves.CALIBRATED_AGES)] = MILLION * millions
    return replace(stock, males=replace(stock.males, initial_crabs=crabs))


def _with_last_q(stock: crab.Stock, q: float) -> crab.Stock:
    return replace(stock, catchability=np.append(stock.catchability[:-1], q))


def _with_seven_inches(stock: crab.Stock, first_age: int, share: float) -> crab.Stock:
    curves = stock.availability.copy()
    curves[-1] = np.where(stock.ages == first_age, share, stock.ages > first_age)
    return replace(stock, availability=curves)
