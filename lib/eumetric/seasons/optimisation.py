"""Choose seasons: by policy iteration, with or without the thesis's slips, and by its rivals."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from eumetric._core import checks, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError, warn
from eumetric._core.fields import Proportion
from eumetric._core.numerics import blocks, ratio
from eumetric._core.records import Record
from eumetric.seasons import doubts, model
from eumetric.seasons.model import Conditions, Problem
from eumetric.seasons.records import BY_GEAR, TERMINAL_SHARE, Fishery, Grid
from eumetric.seasons.results import compare_calendars

# A flip must gain this share of the objective, so that rounding cannot pass for a gain.
SMALLEST_GAIN = 1e-12
MOST_POLISHING, MOST_WINDOW_WORK = 500_000_000, 12_000_000_000
MOST_STRIDES, MOST_SHARES, MOST_CLIMBING = 30, 10_000, 100_000_000
POLICY = Grid(Proportion(), *BY_GEAR)


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule(Record):
    """How seasons are chosen. Each field turns on one slip of the thesis's printed equations.

    - `negative_payoff` (equation 7) makes a fish left at the year's end a cost.
    - `no_cross_terms` (11) forgets that the effort which one class attracts kills the others.
    - `payoff_per_class` (12) starts each costate from the worth of one fish, not of its class.
    - `reversed_switch` (13) opens a gear when its fish are worth more in the sea.
    - `unweighted_switch` (13) compares one fish of each class, whatever the gear really hooks.
    """

    negative_payoff: bool = False
    no_cross_terms: bool = False
    payoff_per_class: bool = False
    reversed_switch: bool = False
    unweighted_switch: bool = False


RULES = {"correct": Rule(), "thesis": Rule(no_cross_terms=True, unweighted_switch=True)}


@old_names.kept
@dataclass(frozen=True, eq=False)
class Optimum(Record):
    """The policy `open` (periods x gears), its objective `value_usd`, and how it was found.

    `history` holds the policy that each sweep began from, and `values` their objectives. The sweeps
    `settled` if the last one changed nothing; if not, they cycled or ran out, and the best policy
    that they met was taken. `flips` counts the single changes that polishing then made.
    """

    open: Array
    value_usd: float
    history: Array
    values: Array
    settled: bool
    flips: int

    @property
    def sweeps(self) -> int:
        """The number of forward and backward passes, including the one that changed nothing."""
        return len(self.history)


@old_names.kept
class Found(NamedTuple):
    """A policy (periods x gears), its objective, and how many policies were tried."""

    open: Array
    value_usd: float
    tried: int


old_names.kept(Conditions)  # Here, so that model.py holds only the equations.


def objective(fishery: Fishery, open: ArrayLike) -> Array:
    """The year's revenue plus the terminal payoff, in dollars, for a policy or an array of them.

    The last two axes of `open` are periods and gears. A value between 0 and 1 is a fishery that is
    partly open. As in the thesis, revenue is counted on the numbers at the start of each period,
    which overstates the catch when fishing is hard; `simulate` uses the catch equation.
    """
    problem = _problem(fishery)
    return _values(problem, _policy(fishery, open, many=True))[()]


def deviations(fishery: Fishery, open: ArrayLike) -> Array:
    """Each class's year-end numbers as a share above its target.

    A target of 0 has no shares, so that class gets NaN, which `numpy.nanmean` leaves out.
    """
    problem = _problem(fishery)
    if not problem.targets.any():
        warn("every deviation is NaN, as no class has a target_fish above 0")
    numbers, _ = problem.forward(_policy(fishery, open))
    times = numbers[-1] / np.where(problem.targets > 0, problem.targets, np.nan)
    if problem.targets.any() and np.nanmin(times) > doubts.MOST_USUAL_RATIO:
        warn("every class ends far above its target_fish; is that in thousands?")
    return times - 1


def lagrange(fishery: Fishery, open: ArrayLike, rule: str | Rule = "correct") -> Conditions:
    """Run a policy forwards for the numbers, then backwards for the costates.

    `rule` is "correct", "thesis" or a `Rule`; only its slips in the costates matter here.
    """
    problem, u = _problem(fishery), _policy(fishery, open)
    return _backward(problem, u, problem.forward(u)[0], _rule(rule))


def optimise(
    fishery: Fishery,
    rule: str | Rule = "correct",
    *,
    start: ArrayLike | None = None,
    polish: bool | None = None,
    max_sweeps: int = 50,
) -> Optimum:
    """Choose seasons by policy iteration on the Lagrange conditions.

    `rule` is "correct", "thesis" or a `Rule`. By default the search starts with only the gears
    that now fish all year. With `polish`, which is the default for the correct rule alone, no
    single period of any gear can be switched for a gain. Changing several may still gain.
    Polishing takes up to 500 million of periods squared x classes x gears.
    """
    problem, rule = _problem(fishery, searching=True), _rule(rule)
    max_sweeps = checks.whole_number("max_sweeps", max_sweeps, minimum=1)
    polish = rule == RULES["correct"] if polish is None else polish
    checks.flag("polish", polish)
    work = polish * fishery.periods * fishery.catchability.size
    checks.within_limit("the work of polishing", work, MOST_POLISHING, "pass polish=False")

    u = _start(fishery, fishery.open & fishery.open.all(axis=0) if start is None else start)
    history: list[Array] = []
    values: list[float] = []
    seen: set[bytes] = set()
    while u.tobytes() not in seen and len(history) < max_sweeps:
        seen.add(u.tobytes())
        numbers, value = problem.forward(u)
        history.append(u)
        values.append(value)
        u = _switch(problem, _backward(problem, u, numbers, rule), rule)
    if u.tobytes() not in seen and not polish:
        warn(f"the seasons were still changing after {max_sweeps} sweeps; raise max_sweeps")

    settled = np.array_equal(u, history[-1])
    chosen = -1 if settled and not polish else len(values) - 1 - int(np.argmax(values[::-1]))
    u, value, flips = history[chosen], values[chosen], 0
    if polish:
        u, value, flips = _climb(problem, u, value)
    return Optimum(u, value, np.array(history), np.array(values), settled, flips)


def sweep_terminal_shares(
    fishery: Fishery, shares: ArrayLike, rule: str | Rule = "correct"
) -> pd.DataFrame:
    """The thesis's search for r: optimise at each share, and see how near the targets that ends.

    Each row has its `terminal_share`; the `mean_deviation`, in which a surplus cancels a shortfall;
    the `mean_miss`, in which it does not; and each gear's open periods, as in `troll_periods`.
    There may be up to 10,000 shares.
    """
    checks.instance("fishery", fishery, Fishery)
    tried, rows = TERMINAL_SHARE.array("shares", shares).ravel(), []
    checks.within_limit("the number of shares", tried.size, MOST_SHARES)
    if not tried.size or not any(one.target_fish for one in fishery.classes):
        raise InputError(
            "the search needs at least one share, and a class with target_fish above 0"
        )
    if all(one.terminal_value_usd is not None for one in fishery.classes):
        warn("the shares do nothing, as every class has its own terminal_value_usd")
    for share in tried:
        is_open = optimise(replace(fishery, terminal_share=share), rule).open
        misses = deviations(fishery, is_open)
        rows.append([share, np.nanmean(misses), np.nanmean(abs(misses)), *is_open.sum(axis=0)])
    periods = [f"{gear.name}_periods" for gear in fishery.gears]
    return pd.DataFrame(rows, columns=["terminal_share", "mean_deviation", "mean_miss", *periods])


def optimise_simulation(
    fishery: Fishery,
    score: Callable[[pd.DataFrame], ArrayLike] = attrgetter("value_usd"),
    *,
    start: ArrayLike | None = None,
) -> Found:
    """Choose seasons for the settled year of `simulate`, by the best single flip until none gains.

    `score` turns the totals of `compare` into dollars for each row. By default it is the value of
    the fishing, which gives spawners no worth. The search starts from the fishery's own seasons,
    and ends on a local summit, so try several starts. It takes up to 100 million of periods cubed
    x classes x gears cubed, which is two gears and 120 periods with Staley's seven classes.
    """
    checks.instance("fishery", fishery, Fishery)
    if not callable(score):
        raise InputError("score must be a function, such as lambda totals: totals.value_usd")
    work = fishery.open.size**3 * len(fishery.classes)
    checks.within_limit("the work of the search", work, MOST_CLIMBING, "use longer periods")
    u = _start(fishery, fishery.open if start is None else start)
    # The first of these changes nothing.
    flips = np.eye(1 + u.size, u.size, -1, dtype=bool).reshape(-1, *u.shape)
    seen: set[bytes] = set()
    while u.tobytes() not in seen:
        seen.add(u.tobytes())
        scores = score(compare_calendars(fishery, u ^ flips))
        scores = scores.sort_index() if isinstance(scores, pd.Series) else scores
        values = checks.numbers("score", scores, minimum=-np.inf)
        if values.shape != (len(flips),):
            raise InputError("score must return one number for each row of the totals")
        if not values.max() - values[0] > SMALLEST_GAIN * abs(values[0]):
            return Found(u, float(values[0]), len(seen) * len(flips))
        u = u ^ flips[values.argmax()]
    raise ConvergenceError("the search went in a circle; a row's score must depend on it alone")


def best_windows(fishery: Fishery) -> Found:
    """Try every policy in which each gear has one unbroken season in the calendar year, or none.

    Policies x periods x (classes + gears + 5) may be up to 12 billion, which is about a minute's
    work. With Staley's seven classes, that is two gears and 80 periods, or three and 24.
    """
    problem = _problem(fishery, searching=True)
    periods, classes, gears = fishery.catchability.shape
    choices = 1 + periods * (periods + 1) // 2
    count = choices**gears
    if count * periods * (classes + gears + 5) > MOST_WINDOW_WORK:
        raise InputError(
            f"{choices:,} windows for each of {gears} gears are too many to try within a minute; "
            "use optimise, or longer periods"
        )
    # Each window's first and last period. The first of them holds no period.
    first, last = np.c_[[0, -1], np.triu_indices(periods)]
    k = np.arange(periods)[:, None, None]

    best = Found(fishery.open, -np.inf, count)
    for block in blocks(count, 4 * (classes + gears)):
        tried = np.arange(*block.indices(count))
        picks = np.column_stack(np.unravel_index(tried, (choices,) * gears))
        policies = ((first[picks] <= k) & (k <= last[picks])).swapaxes(0, 1)
        values = _values(problem, policies)
        if values.max() > best.value_usd:
            best = Found(policies[values.argmax()].copy(), float(values.max()), count)
    return best


def relax(fishery: Fishery, start: ArrayLike) -> Found:
    """Let gears be partly open, and climb from `start` to a local summit.

    Each control first moves by its margin as a share of the money at stake, so that quiet periods
    keep pace with busy ones, however many there are. L-BFGS-B finishes the climb.
    """
    problem = _problem(fishery, searching=True)
    u = _policy(fishery, start).astype(float)
    scale = abs(problem.forward(np.ones(u.shape))[1]) / u.size or 1.0

    def assess(trial: Array) -> tuple[float, Conditions]:
        numbers, value = problem.forward(trial)
        return value, _backward(problem, trial, numbers, RULES["correct"])

    def loss(flat: Array) -> tuple[float, Array]:
        value, conditions = assess(flat.reshape(u.shape))
        return -value / scale, -conditions.gradient.ravel() / scale

    (value, here), stride, tried = assess(u), 1.0, 1
    while tried < MOST_STRIDES:
        at_stake = here.effort * (here.landed_value_usd + abs(here.shadow_cost_usd))
        trial = np.clip(u + stride * ratio(here.gradient, at_stake), 0, 1)
        if (trial == u).all():
            break
        (trial_value, there), tried = assess(trial), tried + 1
        if trial_value > value:
            u, value, here, stride = trial, trial_value, there, 3 * stride
        else:
            stride /= 5

    options, bounds = {"ftol": 1e-13, "gtol": 1e-7}, [(0, 1)] * u.size
    result = minimize(loss, u.ravel(), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    if not result.success:
        raise ConvergenceError(f"the relaxation did not converge: {result.message}")
    return Found(result.x.reshape(u.shape), -result.fun * scale, tried + result.nfev)


def _values(problem: Problem, u: Array) -> Array:
    """The objective for any array of policies."""
    numbers, earned = problem.start, np.zeros(u[..., 0, :].shape)
    for k in range(u.shape[-2]):
        numbers, revenue = problem.earn(k, numbers, u[..., k, :])
        earned += revenue
    return earned.sum(axis=-1) + problem.payoff(numbers)


def flipped_values(problem: Problem, u: Array) -> Array:
    """The objective with each period and gear switched in turn, all in one pass."""
    periods, gears = u.shape
    numbers, earned = np.empty((1 + u.size, len(problem.start))), np.zeros(1 + u.size)
    numbers[0] = problem.start
    switched, total = np.eye(gears, dtype=bool), np.ones(gears)
    for k in range(periods):
        # Row 0 is the policy itself. A flip branches off from it in its own period.
        begun, live = 1 + k * gears, 1 + (k + 1) * gears
        numbers[begun:live], earned[begun:live] = numbers[0], earned[0]
        now_open = np.empty((live, gears))
        now_open[:begun], now_open[begun:] = u[k], u[k] ^ switched
        numbers[:live], revenue = problem.earn(k, numbers[:live], now_open)
        earned[:live] += revenue @ total
    return (earned + problem.payoff(numbers))[1:].reshape(periods, gears)


def _climb(problem: Problem, u: Array, value: float) -> tuple[Array, float, int]:
    """Take the best single flip until none gains. The value only rises, so this must end."""
    u, flips = u.copy(), 0
    while True:
        flipped = flipped_values(problem, u)
        best = np.unravel_index(flipped.argmax(), flipped.shape)
        if not flipped[best] - value > SMALLEST_GAIN * abs(value):
            return u, value, flips
        u[best] = not u[best]
        value, flips = float(flipped[best]), flips + 1


def _backward(problem: Problem, u: Array, numbers: Array, rule: Rule) -> Conditions:
    """`model.backward`, with any slips of equations 7, 11 and 12."""
    last = model.last_costates(problem, numbers)
    last = problem.marginal_payoff(numbers[-1]) if rule.payoff_per_class else last
    last = -last if rule.negative_payoff else last
    if not rule.no_cross_terms:
        return model.backward(problem, u, numbers, last)
    effort, v_land, earned, attracted = model.recursion_terms(problem, u, numbers)
    gains = earned + (attracted * v_land[:, None]).sum(axis=2)
    own_losses = (attracted * problem.rates.killed).sum(axis=2)
    costates = np.full(numbers.shape, last)
    for k in reversed(range(len(u))):
        costates[k] = costates[k + 1] + gains[k] - own_losses[k] * costates[k + 1]
    v_sea = (costates[1:, :, None] * problem.rates.killed).sum(axis=1)
    return Conditions(numbers, costates, v_land, v_sea, effort)


def _switch(problem: Problem, conditions: Conditions, rule: Rule) -> Array:
    """`model.switch`, with any slips of equation 13."""
    if not rule.unweighted_switch:
        return conditions.gradient < 0 if rule.reversed_switch else model.switch(conditions)
    fishery = problem.fishery
    legal = fishery.weight_lb[..., None] >= model.limit_weight_lb(fishery, fishery.size_limit_in)
    if fishery.keeping is not None:
        legal &= fishery.keeping > 0
    dying = np.where(legal, 1, problem.rates.dying)
    in_sea = ratio(conditions.costates[1:], conditions.numbers[:-1])[..., None]
    margins = legal * problem.fish_price - dying * in_sea
    margin = (margins * model.recruited(fishery)[..., None]).sum(axis=1)
    return margin < 0 if rule.reversed_switch else margin > 0


def _problem(fishery: Fishery, *, searching: bool = False) -> Problem:
    checks.instance("fishery", fishery, Fishery)
    if fishery.bag_limit.any():
        raise InputError("the optimiser does not model a bag_limit; use simulate or compare")
    for gear in fishery.gears:
        if searching and gear.season_boat_days is not None:
            warn(
                f"the optimiser takes a closure to cancel {gear.name}'s boat-days, but simulate "
                "will move them into the new season; to cancel them in both, scale base_effort "
                "and use with_gear(response='fixed')"
            )
    return Problem(fishery)


def _policy(fishery: Fishery, is_open: ArrayLike, *, many: bool = False) -> Array:
    """A checked policy, or with `many` any array of them."""
    given = POLICY.in_order("open", is_open, [fishery._labels(axis) for axis in BY_GEAR])
    # A large stack of yes-or-no policies is not copied into floats.
    if not (isinstance(given, np.ndarray) and given.dtype == bool):
        given = POLICY.number.array("open", given)
    shape = fishery.base_effort.shape
    if (given.shape[-2:] if many else given.shape) != shape:
        raise InputError(f"open must be periods x gears, {shape}; got {given.shape}")
    return given


def _start(fishery: Fishery, start: ArrayLike) -> Array:
    u = _policy(fishery, start)
    if ((u != 0) & (u != 1)).any():
        raise InputError("start must be true or false for each period and gear")
    return u.astype(bool)


def _rule(rule: str | Rule) -> Rule:
    if isinstance(rule, Rule):
        return rule
    checks.choice("rule", rule, RULES)
    return RULES[rule]
