"""Fit the numbers that the thesis lost, each to one number that it printed."""

from dataclasses import replace

import pandas as pd
from scipy.optimize import brentq

from eumetric.seasons import staley
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.simulation import simulate

AUTUMN = range(19, 25)
DIGITS = 1e-6


def fit(fishery: Fishery) -> pd.Series:
    """The five calibrated inputs. `data/staley1978/` holds these values, rounded.

    They are fitted in turn, and none moves a result that an earlier one was fitted to.
    """
    printed = staley.table("predictions").set_index(["table", "action"]).loc[6]
    present, no_sport = printed.loc[0], printed.loc[1]
    totals, fitted = simulate(fishery).totals, {}
    for species in fishery.species:
        column = f"{species.name}_escapement_fish"
        share = species.escapement_share * present[column] / totals[column]
        fitted[f"{species.name}_escapement_share"] = share
    price = fitted["troll_price_per_lb"] = present.troll_value_dollars / totals.troll_landed_lb

    # Effort is printed to two figures. Value over value per boat-day gives three.
    boat_days = no_sport.troll_value_dollars / no_sport.troll_dollars_per_boat_day
    closed = staley.act(fishery, 1)

    def extra_effort(half: float) -> float:
        trial = closed.with_gear("troll", half_saturation_cpue=half)
        return simulate(trial).totals.troll_effort_boat_days - boat_days

    half = fitted["half_saturation_cpue"] = brentq(extra_effort, 2, 30, xtol=DIGITS)

    dollars = staley.table("published").set_index("id").printed["t5-r2-troll-landed-value"]
    optimal = replace(fishery, open=staley.printed_policy("final"))
    optimal = optimal.with_gear("troll", half_saturation_cpue=half)

    def extra_value(multiplier: float) -> float:
        return price * simulate(with_autumn(optimal, multiplier)).totals.troll_landed_lb - dollars

    fitted["autumn_multiplier"] = brentq(extra_value, 1, 6, xtol=DIGITS)
    return pd.Series(fitted)


def with_autumn(fishery: Fishery, multiplier: float) -> Fishery:
    """Make troll catchability from October to December this many times that of late September."""
    kept, troll, first = fishery.catchability.copy(), fishery.gear_index("troll"), AUTUMN[0] - 1
    kept[first:, :, troll] = multiplier * kept[first - 1, :, troll]
    return replace(fishery, catchability=kept)
