"""Reeves and Marasco's stock, their management options, and their estimates from the survey."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import cohort
from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric._core.paths import PaperTables
from eumetric._core.units import MILLION
from eumetric.crab.loading import read_stock
from eumetric.crab.records import Market, Mating, Stock
from eumetric.crab.results import Run, earnings, simulate
from eumetric.recruitment import BevertonHolt, Ricker

_TABLES = PaperTables("reeves1980")
table, constants, __getattr__ = _TABLES.table, _TABLES.constants, _TABLES.module_attribute
CALIBRATED_AGES = range(6, 11)
PERIOD_YEARS = 3
# The survey is taken to find half of the five-year-olds.
RAISING_FACTOR = 2


def reeves_1980() -> Stock:
    """Red king crab of the southeastern Bering Sea in 1970-79, as the paper's program ran them.

    The 1979 catchability, the first males of ages 6 to 10, the 7-inch availability and the market
    are calibrated to the printed results.
    """
    return read_stock(_TABLES.folder)


def as_printed(stock: Stock) -> Stock:
    """The same stock with the printed 1979 catchability and first males, not the calibrated."""
    checks.instance("stock", stock, Stock)
    if stock.first_year != 1970 or len(stock.catchability) < 10 or not {6, 10} <= set(stock.ages):
        raise InputError("stock must have the paper's years, 1970 to 1979, and its ages 6 to 10")
    given = constants()
    q, males = stock.catchability.copy(), stock.males.initial_crabs.copy()
    q[1979 - stock.first_year] = given.printed_q_1979
    for age in CALIBRATED_AGES:
        males[age - stock.first_age] = MILLION * given[f"printed_males_age{age}_millions"]
    return replace(stock, catchability=q, males=replace(stock.males, initial_crabs=males))


def curves() -> dict[str, Ricker | BevertonHolt]:
    """The two spawner-recruit curves of Appendix Table 5-2, in single crabs."""
    given = constants()
    a1, a2 = given.beverton_holt_a1, given.beverton_holt_a2
    return {
        "Ricker": Ricker(given.ricker_a1, given.ricker_a2),
        "Beverton-Holt": BevertonHolt(1 / a2, a1 / a2),
    }


def linear_mating() -> Mating:
    """The other form of mating that Appendix 1 offers. The printed runs use the exponential."""
    given = constants()
    return replace(
        reeves_1980().mating,
        size_form="linear",
        size_coefficient=given.linear_mating_slope,
        size_exponent=0,
        full_size_ratio=given.full_mating_size_ratio,
    )


def markets() -> dict[str, Market]:
    """The paper's market under each price equation of Appendix 7: "Kodiak" and "Bering Sea".

    Both keep the prices of the actual run. The paper's series of income is lost, so each has the
    income at which its equation gives its port's observed prices, in the unknown unit of the fit.
    """
    stock = reeves_1980()
    assert stock.market
    actual = simulate(stock)
    supply = actual.array("catch_lb") / MILLION + stock.market.other_catch_million_lb
    paid = earnings(actual).array("price_cents_per_lb")
    observed = table("observed_prices").set_index("year").loc[actual.years]
    found = {}
    for row in table("price_equations").itertuples():
        glut = supply**row.price_flexibility
        demand = observed[row.prices].to_numpy() / (np.exp(row.intercept) * glut)
        found[row.port] = replace(
            stock.market,
            price_scale=paid / (demand * glut),
            price_flexibility=row.price_flexibility,
            disposable_income=demand ** (1 / row.income_flexibility),
            income_flexibility=row.income_flexibility,
        )
    return found


def labels() -> dict[str, str]:
    """A short description of each option, by name."""
    return table("options").set_index("option").label.to_dict()


def run_options(stock: Stock, years: int | None = None) -> dict[str, Run]:
    """The paper's ten runs by name: "actual", "effort2x", "limit525", "extended2x" and the rest."""
    checks.instance("stock", stock, Stock)
    patterns = table("option_effort")
    if years is not None:  # The December bug looks one year past the end.
        patterns = patterns[patterns.year <= stock.first_year + checks.whole_number("years", years)]
    efforts = dict(list(patterns.groupby("pattern")))
    return {
        row.option: simulate(
            stock, row.size_limit_in, potlifts=efforts.get(row.pattern), years=years
        )
        for row in table("options").itertuples()
    }


def scores(runs: Mapping[str, Run], years: ArrayLike | None = None) -> pd.DataFrame:
    """A row for each of some single runs: its means over `years`, and its catch's stability.

    Price ignores size. `catch_cv` and `catch_mean_change` are those of the catch in pounds.
    """
    if not isinstance(runs, Mapping) or not all(
        isinstance(run, Run) and not run.shape for run in runs.values()
    ):
        raise InputError("runs must be a dict of single runs of crab.simulate")
    fishery = ("catch_lb", "exploitation_rate", "crabs_per_potlift", "mean_weight_lb")
    rows = {}
    for name, run in runs.items():
        money = earnings(run)
        rows[name] = {
            **{column: run.mean(column, years) for column in fishery},
            **{column: money.mean(column, years) for column in ("revenue_usd", "return_usd")},
            "catch_cv": run.cv("catch_lb", years),
            "catch_mean_change": run.mean_change("catch_lb", years),
        }
    return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("option")


def catch_curves() -> dict[int, cohort.CatchCurve]:
    """A catch curve for each survey. A count that was printed as 0.0 is left out."""
    counted = table("survey_males_at_age").query("males_millions > 0")
    return {
        year: cohort.catch_curve(rows.age_yr, rows.males_millions)
        for year, rows in counted.groupby("year")
    }


def catchability() -> pd.Series:
    """Catch per pot-lift over the exploitable stock, by year. It is NaN without a survey."""
    years = table("survey_and_fishery").set_index("year")
    return years.catch_millions / years.potlifts / years.exploitable_stock_millions


def mortality() -> pd.DataFrame:
    """By survey year: z and z_se, the mean q and potlifts of three years, and so f and m."""
    fishery = table("survey_and_fishery").set_index("year").assign(q=catchability())
    # The paper's means for its last period leave out 1979.
    fishery.loc[1979, ["q", "potlifts"]] = np.nan
    periods = fishery[["q", "potlifts"]].rolling(PERIOD_YEARS, min_periods=1).mean()
    # The effort of the 1960s is not printed. One mean that includes it is needed, and is given.
    periods.loc[[1970, 1971], "potlifts"] = constants().mean_potlifts_1968_1970, np.nan
    z = pd.DataFrame.from_dict(
        {year: (curve.z, curve.z_se) for year, curve in catch_curves().items()},
        orient="index",
        columns=["z", "z_se"],
    )
    both = z.join(periods, how="outer").rename_axis("year")
    return both.assign(f=both.q * both.potlifts, m=both.z - both.q * both.potlifts)


def exploitation_rate(age: int) -> float:
    """The mean catch of males aged 8 or 9, over their mean number in the survey."""
    checks.choice("age", age, (8, 9))
    mean = table("survey_and_fishery").mean(numeric_only=True)
    catch = mean[f"catch_age{age}_percent"] / 100 * mean.catch_millions
    return catch / mean[f"stock_age{age}_millions"]


def spawners_and_recruits(lag_years: int = 6) -> pd.DataFrame:
    """Millions of mature females, and of male recruits `lag_years` later, by year of recruitment.

    There was no survey in 1971. Its females are filled in, as the paper's Ricker curve requires.
    """
    lag_years = checks.whole_number("lag_years", lag_years)
    survey = table("spawner_recruit").set_index("year")
    pairs = {
        "spawners": survey.mature_females_millions.shift(lag_years),
        "recruits": RAISING_FACTOR * survey.survey_age5_males_millions,
    }
    return pd.DataFrame(pairs).dropna()
