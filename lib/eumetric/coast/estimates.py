"""Where the inputs come from: harvest rates from tags, and legal shares from lengths (4.4)."""

import math
import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import expit, logit

from eumetric import tables
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, InputWarning, warn
from eumetric.coast.axes import AGES, FISHED_AGES
from eumetric.coast.doubts import doubt_survival
from eumetric.coast.results import simulate
from eumetric.coast.scenario import NATURAL_SURVIVAL, Scenario

PRETERMINAL = ("preterminal_catch", "preterminal_incidental")
TERMINAL = ("terminal_catch", "terminal_incidental")
BROOD_COLUMNS = {
    "age": tables.Number(whole=True, minimum=AGES[0], maximum=AGES[-1]),
    "preterminal_catch": tables.Number(),
    "preterminal_incidental": tables.Number(optional=True, default=0.0),
    "terminal_catch": tables.Number(),
    "terminal_incidental": tables.Number(optional=True, default=0.0),
    # A dam survival above 1 is a negative loss.
    "dam_loss": tables.Number(minimum=-math.inf, optional=True, default=0.0),
    "spawners": tables.Number(),
    "still_at_sea": tables.Number(optional=True, default=0.0),
}
CATCH_COLUMNS = {
    "fishery": tables.Label(),
    "age": BROOD_COLUMNS["age"],
    "terminal": tables.Flag(),
    "catch": tables.Number(),
    "vulnerable": tables.Proportion(optional=True, default=1.0),
}
LENGTH_COLUMNS = {
    "age": tables.Number(whole=True, minimum=FISHED_AGES[0], maximum=FISHED_AGES[-1]),
    "length_cm": tables.Number(positive=True),
}
ENCOUNTER_RATE = tables.Number(positive=True, usual=(0, 10), slip="is it a percentage?")
# The odds of being legal are searched from exp(-12) to exp(12) times those given.
MOST_LOG_ODDS = 12.0


def cohort_analysis(brood: pd.DataFrame, natural_survival: ArrayLike) -> pd.DataFrame:
    """Rebuild one brood from its catches and spawners, assuming that none outlives the last age.

    `brood` has a row for each age, with the columns age, preterminal_catch, terminal_catch and
    spawners, in fish. It may also have preterminal_incidental, terminal_incidental and dam_loss.
    `Run.ages` has them all. `natural_survival` is for ages 1 to 5.

    The result, by age, has the cohort as the year begins, the ocean_run before fishing, the
    terminal_run, the share maturing, and the shares of the two runs that were landed:
    preterminal_rate and terminal_rate. A share of no fish is NaN.
    """
    survival = NATURAL_SURVIVAL.check("natural_survival", natural_survival)
    table = tables.read_frame("brood", brood, BROOD_COLUMNS, key=["age"])
    table.require_consecutive("age")
    doubt_survival(survival)
    years = brood.get("year")
    if years is not None and len(years) > 1 and years.nunique() == 1:
        warn("brood has one calendar year, which holds several broods; select by year - age")
    counts = table.rows.set_index("age").sort_index()

    terminal_run = counts[["spawners", "dam_loss", *TERMINAL]].sum(axis=1)
    if (terminal_run < 0).any():
        raise InputError(f"brood: dam_loss makes the run negative at age {terminal_run.idxmin()}")
    if counts.still_at_sea.iloc[-1] > 0.01 * terminal_run.sum():
        warn(
            f"brood ends at age {counts.index[-1]} with fish still_at_sea, so its cohorts will be "
            "too small; choose a brood that lived out its life within the run"
        )
    killed_at_sea = counts[list(PRETERMINAL)].sum(axis=1)
    ocean_run, older = terminal_run + killed_at_sea, 0.0
    for age in counts.index[::-1]:
        ocean_run[age] += older
        older = ocean_run[age] / survival[age - 1]
    return pd.DataFrame(
        {
            "cohort": ocean_run / survival[counts.index - 1],
            "ocean_run": ocean_run,
            "terminal_run": terminal_run,
            "maturation": terminal_run / (ocean_run - killed_at_sea),
            "preterminal_rate": counts.preterminal_catch / ocean_run,
            "terminal_rate": counts.terminal_catch / terminal_run,
        }
    )


def cohort_harvest_rates(
    brood: pd.DataFrame, catches: pd.DataFrame, natural_survival: ArrayLike
) -> pd.DataFrame:
    """Cohort analysis by fishery: the harvest rates of equation 4.18, from one brood.

    `brood` and `natural_survival` are as for `cohort_analysis`. `catches` splits the brood's catch,
    or some of it, with the columns fishery, age, terminal (whether the fish were mature), catch and
    vulnerable (the share of legal size; 1 if absent). `Run.catches` has all but the last.

    The result adds run, the fish that the fishery met, and harvest_rate, the share of the legal
    ones that it landed. That is the model's rate times the year's effort and policy scalar. It is
    NaN where no fish was legal.
    """
    rebuilt = cohort_analysis(brood, natural_survival)
    table = tables.read_frame("catches", catches, CATCH_COLUMNS, key=["fishery", "age"])
    rows = table.rows
    for line in rows.index[~rows.age.isin(rebuilt.index)]:
        raise table.error("the brood has no such age", row=line, column="age")
    at_age = rebuilt.loc[rows.age]
    run = np.where(rows.terminal, at_age.terminal_run, at_age.ocean_run)
    rate = np.where(rows.terminal, at_age.terminal_rate, at_age.preterminal_rate)
    split, whole = (
        rows.groupby(["age", "terminal"]).catch.transform("sum"),
        np.nan_to_num(run * rate),
    )
    # Half a fish for each row allows for tables that were rounded.
    for line in rows.index[split > whole + len(rows) / 2]:
        problem = "the fisheries of this age and phase land more than the brood's table has"
        raise table.error(problem, row=line, column="catch")
    for line in rows.index[(rows.vulnerable == 0) & (rows.catch > 0)]:
        raise table.error("fish were landed, so some were legal", row=line, column="vulnerable")
    return catches.assign(run=run, harvest_rate=(rows.catch / (rows.vulnerable * run)).to_numpy())


def proportion_vulnerable(lengths: pd.DataFrame, size_limit_cm: float) -> pd.Series:
    """The share of each age that is at or over a size limit, among measured fish.

    `lengths` has a row for each fish, with the columns age and length_cm. The manual pools the
    tagged fish of several years and gears. A gear that selects by size biases the shares, and
    `adjust_vulnerable` is the manual's remedy.
    """
    limit = checks.number("size_limit_cm", size_limit_cm)
    fish = tables.read_frame("lengths", lengths, LENGTH_COLUMNS).rows
    legal = fish.length_cm >= limit
    if limit and legal.nunique() == 1:
        warn(f"{'every' if legal.all() else 'no'} fish is over {limit:g}; are both in cm?")
    return legal.groupby(fish.age).mean().rename("vulnerable")


def adjust_vulnerable(scenario: Scenario, fishery: str, encounter_rate: float, year: int) -> Array:
    """A fishery's shares vulnerable, adjusted until the model agrees with observers.

    `encounter_rate` is the short fish that they saw released in `year`, for each fish landed. The
    manual does not say how it adjusts the shares. Here the odds of being legal are multiplied by
    one number at all ages and in all years. Pass the result to `with_fishery` as `vulnerable`.
    """
    checks.instance("scenario", scenario, Scenario)
    given, year = scenario.fishery(fishery), scenario.years[scenario._position(year)]
    observed = ENCOUNTER_RATE.check("encounter_rate", encounter_rate)
    # The model counts only the short fish that die, so a few must.
    dying = max(given.release_mortality, 1e-12)

    def shares(log_odds: float) -> Array:
        return expit(logit(given.vulnerable) + log_odds)

    def modelled(log_odds: float) -> float:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            changes = {"vulnerable": shares(log_odds), "release_mortality": dying}
            table = simulate(scenario.with_fishery(fishery, **changes)).fisheries
        found = table.set_index(["year", "fishery"]).loc[year, fishery]
        if not found.catch:
            raise InputError(f"{fishery} lands nothing in {year}, so it has no encounter rate")
        return found.shakers / dying / found.catch

    least, most = modelled(MOST_LOG_ODDS), modelled(-MOST_LOG_ODDS)
    if not least <= observed <= most:
        raise InputError(
            f"encounter_rate must be from {least:.3g} to {most:.3g} for {fishery}, since shares "
            f"of 0 and 1 are not adjusted; got {observed:g}"
        )
    root = brentq(
        lambda x: np.log1p(modelled(x)) - np.log1p(observed),
        -MOST_LOG_ODDS,
        MOST_LOG_ODDS,
        xtol=1e-9,
    )
    return shares(root)
