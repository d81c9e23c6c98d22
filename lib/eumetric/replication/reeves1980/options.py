"""The results of the ten simulations: Table 3, Appendices 6 and 7, and the gains in the text."""

import pandas as pd

from eumetric import crab
from eumetric._core.checks import Array
from eumetric._core.units import MILLION
from eumetric.crab import reeves
from eumetric.replication.paper import Rows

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


def cells() -> pd.DataFrame:
    """The printed results of one option in one year, with those conditions as columns."""
    published = reeves.table("published")
    pattern = r"scenario=(?P<option>[^;]+); year=(?P<year>\d+)(?:; size_response=(?P<response>\d))?"
    found = published.join(published.conditions.str.extract(pattern).dropna(how="all"), how="inner")
    return found.fillna({"response": "0"}).astype({"year": int, "response": int})


def rows(stock: crab.Stock) -> Rows:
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
