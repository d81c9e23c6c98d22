"""Warnings of a fishery that is possible, but whose parts suggest a slip."""

import math
from typing import TYPE_CHECKING

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.errors import warn

if TYPE_CHECKING:
    from eumetric.seasons.records import Fishery

# Summed over a life, this natural mortality leaves one fish in 500 million.
MOST_USUAL_HAZARD = 20
# In one period, this rate leaves no fish worth counting.
HIGHEST_RATE = 30.0
# Pounds over inches cubed, from a ribbonfish to a puffer. Kilograms over cm cubed are about 1e-5.
USUAL_CONDITION = (1.5e-5, 5e-3)
# Standard deviations beyond which a normal curve has next to nothing.
FAR = 3
# A value this many times another, with which it should agree, is probably in other units.
MOST_USUAL_RATIO = 100
# A sweep of size limits may go a little beyond the longest fish.
MOST_USUAL_LIMIT = 1.25


def of_fishery(fishery: "Fishery") -> None:
    """Warn of each likely slip of units, and each setting that can have no effect."""
    _of_lives(fishery)
    _of_catch_rates(fishery)
    if fishery.given_size_limit_in is not None:
        _of_sizes(fishery, fishery.given_size_limit_in.max())
    if fishery.terminal_share and not fishery.terminal_price_usd_per_lb:
        warn("terminal_share does nothing while terminal_price_usd_per_lb is 0")
    if fishery.target_penalty_usd and not any(one.target_fish for one in fishery.classes):
        warn("target_penalty_usd does nothing while every target_fish is 0")


def of_boat_days(gear: str, boat_days: float, base_boat_days: float) -> None:
    """Warn of a year's fixed effort that has no season, or is nothing like the base year's."""
    if not base_boat_days:
        warn(f"{gear} has no open period with base_effort to share boat_days over")
    elif 0 < boat_days < base_boat_days / MOST_USUAL_RATIO:
        warn(f"boat_days is {boat_days:g}, against {base_boat_days:g} now; is it in thousands?")


def of_last_age(fishery: "Fishery", end_fish: Array) -> None:
    """Warn if a species' ages stop while its fish are still in their prime."""
    for species in fishery.species:
        members = np.flatnonzero(fishery.of_species(species.name))
        end_lb = end_fish[members] * fishery.weight_lb[-1, members]
        last = np.argmax([fishery.classes[i].age for i in members.tolist()])
        oldest = fishery.classes[int(members[last])]
        if len(members) > 2 and not oldest.maturing and end_lb[last] > end_lb.max() / 2:
            warn(
                f"{end_lb[last]:,.0f} lb of {oldest.name} are dropped at each year's end; "
                "add the older ages, or set maturing if these fish leave to spawn"
            )


def _of_lives(fishery: "Fishery") -> None:
    periods = fishery.periods
    for species in fishery.species:
        classes = [one for one in fishery.classes if one.species == species.name]
        hazard = sum(one.m_per_period * (periods + 1 - one.first_period) for one in classes)
        if hazard > MOST_USUAL_HAZARD:
            warn(
                f"m_per_period adds up to {hazard:.3g} over the life of a {species.name}, which "
                f"none would survive; if it is a yearly rate, divide it by {periods}"
            )
        mean, reach = species.run_mean_periods, FAR * species.run_sd_periods
        if not -reach < mean < periods + reach and any(0 < one.maturing < 1 for one in classes):
            warn(
                f"no {species.name} leave to spawn, as run_mean_periods is {mean:g} in a year of "
                f"{periods} periods; is it in days?"
            )


def _of_catch_rates(fishery: "Fishery") -> None:
    f = (fishery.catchability * fishery.base_effort[:, None]).max()
    if f > HIGHEST_RATE:
        warn(f"catchability x base_effort is {f:.3g} in one period; are both by the boat-day?")
    if fishery.given_base_cpue is not None:
        fish = np.array([one.initial_fish for one in fishery.classes])
        times = (fish @ fishery.catchability / fishery.given_base_cpue).T
        for gear, each in zip(fishery.gears, times, strict=True):
            if gear.response != "fixed" and (each := each[each > 0]).size:
                typical = math.exp(np.log(each).mean())
                if not 1 / MOST_USUAL_RATIO < typical < MOST_USUAL_RATIO:
                    warn(
                        f"{gear.name} would keep {typical:.3g} times its base_cpue; "
                        "are initial_fish and base_cpue both in single fish?"
                    )


def _of_sizes(fishery: "Fishery", limit_in: float) -> None:
    longest_in = 0.0
    for species in fishery.species:
        mean_lb = fishery.weight_lb[:, fishery.of_species(species.name)].max()
        curve = species.length_weight
        length_in = float(curve.length(mean_lb))
        if limit_in > 0 and not USUAL_CONDITION[0] < mean_lb / length_in**3 < USUAL_CONDITION[1]:
            warn(
                f"a {species.name} of {mean_lb:g} lb would be {length_in:.3g} in long; "
                "does its length_weight turn inches into pounds?"
            )
            return
        spread = math.exp(FAR * species.log_weight_sd / curve.exponent)
        longest_in = max(longest_in, length_in * spread)
    if limit_in > MOST_USUAL_LIMIT * longest_in:
        warn(f"size_limit_in is {limit_in:g}, but few fish pass {longest_in:.0f} in; is it in cm?")
