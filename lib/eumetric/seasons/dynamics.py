"""A fishery as bare arrays, and how effort and numbers move in one period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.records import Gear, Species
from eumetric.seasons.sizes import sort_catch


class Response(NamedTuple):
    """Effort as (fixed + slope I) / (1 + crowding I), where I is fish kept per boat-day.

    The three kinds of response are all of this form. Each array is by period and gear.
    """

    fixed: Array
    slope: Array
    crowding: Array

    def effort(self, cpue: Array, k: int | slice = slice(None)) -> Array:
        """Boat-days in period `k` (from 0), if the gear is open."""
        return (self.fixed[k] + self.slope[k] * cpue) / (1 + self.crowding[k] * cpue)

    def marginal_effort(self, cpue: Array) -> Array:
        """The derivative of effort with respect to catch per boat-day, in every period."""
        return self.slope / (1 + self.crowding * cpue) ** 2


class Rates(NamedTuple):
    """What the equations need, with periods on the first axis and gears on the last.

    `kept`, `released` and `killed` are catchabilities. `natural` is M, and `staying` is the share
    of a period's survivors that does not leave to spawn.
    """

    kept: Array
    released: Array
    killed: Array
    weight_lb: Array
    natural: Array
    staying: Array
    response: Response


def rates(fishery: Fishery) -> Rates:
    """The fishery's rates under its regulations."""
    kept, released, weight_lb = sort_catch(fishery)
    present = recruited(fishery)
    kept, released = kept * present[..., None], released * present[..., None]
    dying = np.array([gear.release_mortality for gear in fishery.gears])
    natural = present * np.array([one.m_per_period for one in fishery.classes])
    species = {one.name: one for one in fishery.species}
    to_come = {name: run_to_come(one, fishery.periods) for name, one in species.items()}
    stay = staying(
        np.column_stack([to_come[one.species] for one in fishery.classes]),
        np.array([one.maturing for one in fishery.classes]),
    )
    response = _response(fishery.gears, fishery.base_effort, fishery.base_cpue)
    killed = kept + dying * released
    return Rates(kept, released, killed, weight_lb, natural, np.where(present, stay, 1), response)


def recruited(fishery: Fishery) -> Array:
    """Whether each class has entered, by period and class. Until then nothing happens to it."""
    first = np.array([one.first_period for one in fishery.classes])
    return np.arange(1, fishery.periods + 1)[:, None] >= first


def initial_numbers(fishery: Fishery) -> Array:
    """The fish in each class as it enters the year."""
    return np.array([one.initial_fish for one in fishery.classes], dtype=float)


def run_to_come(species: Species, periods: int) -> Array:
    """The share of the run that has not left, at the start of the year and after each period."""
    return ndtr((species.run_mean_periods - np.arange(periods + 1)) / species.run_sd_periods)


def staying(to_come: Array, maturing: Array | float) -> Array:
    """The share of each period's survivors that stays at sea."""
    at_sea = 1 - maturing + maturing * to_come
    return ratio(at_sea[1:], at_sea[:-1])


def _response(gears: Sequence[Gear], base_effort: Array, base_cpue: Array) -> Response:
    fixed = np.array([gear.response == "fixed" for gear in gears])
    half = [
        gear.half_saturation_cpue if gear.response == "saturating" else np.inf for gear in gears
    ]
    crowding = np.broadcast_to(1 / np.array(half), base_effort.shape)
    slope = base_effort * (1 / base_cpue + crowding)
    return Response(base_effort * fixed, slope * ~fixed, crowding)
