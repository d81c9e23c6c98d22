"""Reeves and Marasco's estimates from the trawl survey (their Appendices 3 to 5)."""

import numpy as np
import pandas as pd

from eumetric import cohort
from eumetric.crab.reeves import constants, table

PERIOD_YEARS = 3
# The survey is taken to find half of the five-year-olds.
RAISING_FACTOR = 2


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
    mean = table("survey_and_fishery").mean(numeric_only=True)
    catch = mean[f"catch_age{age}_percent"] / 100 * mean.catch_millions
    return catch / mean[f"stock_age{age}_millions"]


def spawners_and_recruits(lag_years: int = 6) -> pd.DataFrame:
    """Millions of mature females, and of male recruits `lag_years` later, by year of recruitment.

    There was no survey in 1971. Its females are filled in, as the paper's Ricker curve requires.
    """
    survey = table("spawner_recruit").set_index("year")
    pairs = {
        "spawners": survey.mature_females_millions.shift(lag_years),
        "recruits": RAISING_FACTOR * survey.survey_age5_males_millions,
    }
    return pd.DataFrame(pairs).dropna()
