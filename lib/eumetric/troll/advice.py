"""Choose among size limits, with the fishery known or uncertain."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.numerics import ratio
from eumetric.troll.hazards import HookingLike
from eumetric.troll.hooking import Hooking
from eumetric.troll.stock import Stock
from eumetric.troll.yields import value_per_recruit, yield_per_recruit

OBJECTIVES = {"yield": yield_per_recruit, "value": value_per_recruit}
# Limits that fish outgrow between seasons tie exactly, apart from rounding.
TIE = 1e-12


class BestLimit(NamedTuple):
    """The best size limit, and the kilograms or dollars per recruit that it gives."""

    size_limit_in: Array
    per_recruit: Array


def best_limit(
    stock: Stock,
    size_limits_in: ArrayLike,
    f_monthly: ArrayLike,
    hooking: HookingLike,
    objective: str = "yield",
) -> BestLimit:
    """The best of the candidate limits (the smallest, in a tie) for each F and hooking mortality.

    `objective` is "yield" or "value". Over an array of F this is the eumetric curve.
    """
    limits, outcomes = _outcomes(stock, size_limits_in, f_monthly, hooking, objective)
    best = outcomes.max(axis=-1, keepdims=True)
    return BestLimit(limits[(outcomes >= best * (1 - TIE)).argmax(axis=-1)], best[..., 0][()])


def expected_loss(
    stock: Stock,
    size_limits_in: ArrayLike,
    f_monthly: ArrayLike,
    hooking: HookingLike,
    objective: str = "yield",
) -> pd.DataFrame:
    """What each limit loses when F and hooking mortality are uncertain.

    `f_monthly` and `hooking` broadcast to equally likely cases, such as random draws. In each
    case the loss is the share by which a limit falls short of that case's best. The columns are
    size_limit_in, mean_per_recruit, mean_loss, worst_loss and chance_best (ties share a case).
    """
    limits, outcomes = _outcomes(stock, size_limits_in, f_monthly, hooking, objective)
    outcomes = outcomes.reshape(-1, limits.size)
    if not len(outcomes):
        raise InputError("f_monthly and hooking must hold at least one case")
    best = outcomes.max(axis=1, keepdims=True)
    loss = ratio(best - outcomes, best)
    is_best = loss <= TIE
    return pd.DataFrame(
        {
            "size_limit_in": limits,
            "mean_per_recruit": outcomes.mean(axis=0),
            "mean_loss": loss.mean(axis=0),
            "worst_loss": loss.max(axis=0),
            "chance_best": (is_best / is_best.sum(axis=1, keepdims=True)).mean(axis=0),
        }
    )


def _outcomes(
    stock: Stock,
    size_limits_in: ArrayLike,
    f_monthly: ArrayLike,
    hooking: HookingLike,
    objective: str,
) -> tuple[Array, Array]:
    """The sorted limits, and the objective with those limits along a new last axis."""
    checks.choice("objective", objective, OBJECTIVES)
    limits = np.unique(checks.numbers("size_limits_in", size_limits_in))
    if not limits.size:
        raise InputError("size_limits_in must hold at least one limit")
    f = checks.numbers("f_monthly", f_monthly)[..., None]
    if not isinstance(hooking, Hooking | str):
        hooking = checks.proportions("hooking", hooking)[..., None]
    return limits, OBJECTIVES[objective](stock, limits, f, hooking)
