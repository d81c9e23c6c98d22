"""Gear that kills fewer small fish but also catches fewer large ones."""

from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.troll.hazards import HookingLike
from eumetric.troll.stock import Stock
from eumetric.troll.yields import yield_per_recruit

RULES = ("subtract", "multiply", "lower_f")


def gear_change(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_monthly: ArrayLike,
    hooking_before: HookingLike,
    hooking_after: HookingLike,
    catch_rate_loss: ArrayLike = 0.0,
    rule: str = "lower_f",
) -> Array:
    """The proportional change in yield from a change of gear.

    `rule` says how the loss of catch rate counts. "lower_f" scales fishing mortality, so that a
    fish that is missed can be caught later; "multiply" scales the yield; and "subtract", Funk's
    rule, takes the loss from the gain in percentage points.
    """
    checks.choice("rule", rule, RULES)
    loss = checks.proportions("catch_rate_loss", catch_rate_loss)
    f = checks.numbers("f_monthly", f_monthly)
    before = yield_per_recruit(stock, size_limit_in, f, hooking_before)
    if (before == 0).any():
        raise InputError("f_monthly and size_limit_in leave no yield for a gear to change")
    checks.common_shape(catch_rate_loss=loss, **{"the other arguments": before})
    f_after = f * (1 - loss) if rule == "lower_f" else f
    ratio = yield_per_recruit(stock, size_limit_in, f_after, hooking_after) / before
    if rule == "subtract":
        return ratio - loss - 1
    return ratio * (1 - loss) - 1 if rule == "multiply" else ratio - 1
