"""Try size rules on any fish: what is kept, what is wasted, and what is left to spawn."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion, broadcastable
from eumetric.troll import whole_life
from eumetric.troll.life_history import LifeHistory

F_PER_YEAR = Number(
    maximum=1e6,
    unit="a year",
    usual=(0, 12),
    slip="is it a percentage? Give the instantaneous rate",
)
ARGUMENTS = {
    "f_per_year": F_PER_YEAR,
    "release_mortality": Proportion(),
    "voluntary_release": Proportion(),
}
MOST_CASES = 10_000_000
# Stands for no maximum while the arguments are checked, for they must be finite.
NO_MAXIMUM_CM = 1e100


@old_names.kept
def outcomes(
    fish: LifeHistory,
    minimum_cm: ArrayLike,
    f_per_year: ArrayLike,
    release_mortality: ArrayLike,
    maximum_cm: ArrayLike = math.inf,
    voluntary_release: ArrayLike = 0.0,
) -> pd.DataFrame:
    """What becomes of one recruit over its whole life, with a row for each case.

    Fish from `minimum_cm` to `maximum_cm` are kept, except for a share `voluntary_release` of them.
    Any released fish dies with the chance `release_mortality`, which may also be given as
    `hooking`. `f_per_year` is the rate at which fish are hooked, kept or not, summed over the year:
    a shorter season packs the same F into less time.

    The five broadcast, to as many as 10 million cases, with the last axis changing fastest. They
    are the first columns, and the labels of a Series or DataFrame are the index. Then come:

    - `yield_kg` and `kept`, the weight and number landed;
    - `released`, in which a fish counts each time, and the `release_deaths` among those;
    - `natural_deaths`, which with `kept` and `release_deaths` make up the one recruit;
    - `spawning_potential`, the mature biomass summed over life, as a share of the unfished.
    """
    checks.instance("fish", fish, LifeHistory)
    given = {
        "minimum_cm": minimum_cm,
        "f_per_year": f_per_year,
        "release_mortality": release_mortality,
        "maximum_cm": _finite(maximum_cm),
        "voluntary_release": voluntary_release,
    }
    arrays = np.broadcast_arrays(*broadcastable(ARGUMENTS, **given))
    checks.within_limit("the number of cases", arrays[0].size, MOST_CASES)
    rules = whole_life.Rules(*(array.ravel() for array in arrays))
    _check_limits(fish, rules.minimum_cm, rules.maximum_cm)
    maximum = np.where(rules.maximum_cm == NO_MAXIMUM_CM, np.inf, rules.maximum_cm)
    columns = rules._asdict() | {"maximum_cm": maximum} | whole_life.per_recruit(fish, rules)
    return pd.DataFrame(columns, index=_index(given, arrays[0].shape))


def _finite(maximum_cm: Any) -> Any:  # noqa: ANN401
    """The maximum with its labels, and a number in place of infinity."""
    if isinstance(maximum_cm, pd.Series | pd.DataFrame):
        return maximum_cm.mask(maximum_cm == math.inf, NO_MAXIMUM_CM)
    try:
        return np.minimum(maximum_cm, NO_MAXIMUM_CM, dtype=float)
    except (TypeError, ValueError):  # It is no number, and the usual check will say so.
        return maximum_cm


def _check_limits(fish: LifeHistory, minimum: Array, maximum: Array) -> None:
    for low, high in zip(minimum[maximum < minimum], maximum[maximum < minimum], strict=True):
        raise InputError(
            f"maximum_cm must be at least minimum_cm; got a maximum of {high:g} with a minimum of "
            f"{low:g}. For no maximum, give inf"
        )
    # A limit a little beyond every fish is a fair way to ask for all to be released.
    absurd = fish.final_length_cm * max(2, float(fish.relative_size(4)))
    for name, limits in (("minimum_cm", minimum), ("maximum_cm", maximum[maximum < NO_MAXIMUM_CM])):
        beyond = limits[limits > absurd]
        if beyond.size > limits.size / 2:
            warn(
                f"{name} is {beyond.min():g}, but the fish grows to {fish.final_length_cm:.3g} cm; "
                "is the limit in mm?"
            )
            return


def _index(arguments: dict[str, Any], shape: tuple[int, ...]) -> pd.Index | None:
    """The labels of the cases, if an argument has any. An axis with none is numbered."""
    labelled = [v for v in arguments.values() if isinstance(v, pd.Series | pd.DataFrame)]
    if not labelled:
        return None
    leading = max(labelled, key=lambda value: value.ndim).axes
    axes = [pd.RangeIndex(size) for size in shape]
    for place, axis in enumerate(leading, start=len(shape) - len(leading)):
        axes[place] = axis if len(axis) == shape[place] else axis.repeat(shape[place])
    if len(axes) == 1:
        return axes[0]
    flat = [axis.to_flat_index() for axis in axes]
    return pd.MultiIndex.from_product(flat)
