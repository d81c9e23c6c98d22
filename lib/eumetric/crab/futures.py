"""Many futures at once: a harvest rule that follows a noisy survey, and work shared out."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number
from eumetric._core.numerics import observation_error
from eumetric.crab import model
from eumetric.crab.model import Fishing, Outcome, Year, over_ages
from eumetric.crab.records import Stock
from eumetric.crab.scenarios import Plan, doubt_heavy_effort, doubt_millions

DECISIONS = ("quota_lb", "effort_multiplier")
CV = Number(usual=(0, 2), slip="is it a percentage?")
# An executor's tasks. Smaller or more numerous ones would cost more to send than to do.
FEWEST_IN_TASK, MOST_TASKS = 250, 16


class Known(NamedTuple):
    """What a manager knows in January of `year`. The rest are read-only arrays over the futures.

    The survey has one error for all its males, and another for its females. Legal males are those
    available under the year's size limit. Last year's catch and effort are exact, and are NaN in
    the first year of a run.
    """

    year: int
    legal_crabs: Array
    legal_lb: Array
    mature_males: Array
    mature_male_lb: Array
    mature_females: Array
    last_catch_lb: Array
    last_potlifts: Array


Rule: TypeAlias = Callable[[Known], Mapping[str, ArrayLike]]


class Manager:
    """Surveys the stock each January, asks the rule, and checks its answer."""

    def __init__(self, stock: Stock, plan: Plan, rule: Rule, cv: float, seed: int | None) -> None:
        if not callable(rule):
            raise InputError(f"rule must be a function of what is known; got {rule!r}")
        if seed is None:
            seed = int(np.random.default_rng().integers(2**53))
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"seed must be a whole number of at least 0; got {seed!r}")
        self.stock, self.plan, self.rule, self.cv, self.seed = stock, plan, rule, cv, int(seed)
        self.name = f"the rule {getattr(rule, '__name__', type(rule).__name__)}"
        self.multipliers: list[Array] = []

    def __call__(self, year: Year, males: Array, females: Array, past: Sequence[Outcome]) -> Year:
        """The year as the rule leaves it."""
        decided = self._ask(self._survey(year, males, females, past))
        self.multipliers.append(decided.get("effort_multiplier", np.ones(())))
        year = year._replace(e=self.multipliers[-1][..., None] * year.e)
        if "quota_lb" in decided:
            other = math.inf if year.quota_lb is None else year.quota_lb
            year = year._replace(quota_lb=np.minimum(decided["quota_lb"], other), binding=True)
        return year

    def review(self, outcomes: Sequence[Outcome]) -> Plan:
        """Doubt the rule's decisions, and give the plan with them as columns of the results."""
        years = [outcome.year for outcome in outcomes]
        quotas = [year.quota_lb for year in years]
        doubt_millions(self.stock, {"quota_lb": quotas})
        doubt_heavy_effort(years)
        if self.stock.december_bug:
            self._doubt_december(outcomes)
        planned = self.plan.arguments["effort_multiplier"]
        columns = {
            "effort_multiplier": [a * b for a, b in zip(planned, self.multipliers, strict=False)],
            "quota_lb": [math.inf if quota is None else quota for quota in quotas],
        }
        return self.plan._replace(arguments=self.plan.arguments | columns)

    def _survey(self, year: Year, males: Array, females: Array, past: Sequence[Outcome]) -> Known:
        stock, shape = self.stock, self.plan.shape
        # A stream for each year, drawn future by future, so that adding either changes no draw.
        random = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=[len(past)]))
        errors = observation_error(random.standard_normal((*shape[-1:], 2)), self.cv)
        male_error, female_error = errors[..., 0], errors[..., 1]
        pounds = stock.lb_per_kg * stock.males.weight_kg * males
        seen = (
            male_error * over_ages(year.s * males),
            male_error * over_ages(year.s * pounds),
            male_error * over_ages(stock.mature * males),
            male_error * over_ages(stock.mature * pounds),
            female_error * over_ages(stock.mature * females),
            over_ages(past[-1].fishing.by_age["catch_lb"]) if past else math.nan,
            past[-1].fishing.potlifts if past else math.nan,
        )
        return Known(stock.first_year + len(past), *(np.broadcast_to(x, shape) for x in seen))

    def _ask(self, known: Known) -> dict[str, Array]:
        who, shape = f"{self.name}, in {known.year}", self.plan.shape
        try:
            answer = self.rule(known)
        except Exception as problem:
            problem.add_note(f"raised by {who}")
            raise
        if not isinstance(answer, Mapping):
            wanted = "a dict with quota_lb, effort_multiplier, both or neither"
            raise InputError(f"{who}: it must return {wanted}; got {type(answer).__name__}")
        decided = {}
        for key, value in answer.items():
            checks.choice(f"{who}: each key", key, DECISIONS)
            name = f"{who}: {key}"
            ordered = labels.in_order(name, value, "future", range(shape[0])) if shape else value
            # A copy, since a rule may go on to change its own array.
            decided[key] = checks.frozen(checks.numbers(name, ordered))
            try:
                np.broadcast_to(decided[key], shape)
            except ValueError:
                raise InputError(
                    f"{name} must be one number, or one for each of the futures {shape}; "
                    f"got shape {decided[key].shape}"
                ) from None
        return decided

    def _doubt_december(self, outcomes: Sequence[Outcome]) -> None:
        for k, outcome in enumerate(outcomes[1:], start=1):
            planned = self.plan.years[k].e[..., model.DECEMBER]
            if (outcome.fishing.by_month[model.DECEMBER]["potlifts"] != planned).any():
                warn(
                    "this stock copies a bug in the paper's program, which kills males by the "
                    f"effort planned for December {self.stock.first_year + k}, whatever "
                    f"{self.name} decides. To try a rule, first turn the bug off: "
                    "from dataclasses import replace; stock = replace(stock, december_bug=False)"
                )
                return


def fish_in_parts(
    executor: Executor, shape: tuple[int, ...], stock: Stock, year: Year, next_year: Year, n: Array
) -> Fishing:
    """`model.fish`, with the futures shared among an executor's workers."""
    if not math.prod(shape) > 1:
        return executor.submit(model.fish, stock, year, next_year, n).result()
    count = min(math.ceil(shape[-1] / FEWEST_IN_TASK), MOST_TASKS)
    parts = np.array_split(np.arange(shape[-1]), count)
    tasks = [
        executor.submit(model.fish, stock, _part(year, part), _part(next_year, part), _cut(n, part))
        for part in parts
    ]
    by_age, by_month, n_bar, left_lb = zip(*(task.result() for task in tasks), strict=True)

    def by_future(pieces: Sequence[Array]) -> Array:
        return and_age([piece[..., None] for piece in pieces])[..., 0]

    def and_age(pieces: Sequence[Array]) -> Array:
        whole = np.empty((*shape, pieces[0].shape[-1]))
        for part, piece in zip(parts, pieces, strict=True):
            whole[..., part, :] = piece
        return whole

    return Fishing(
        {name: and_age([one[name] for one in by_age]) for name in by_age[0]},
        [
            {name: by_future([one[name] for one in month]) for name in month[0]}
            for month in zip(*by_month, strict=True)
        ],
        and_age(n_bar),
        None if year.quota_lb is None else by_future(left_lb),
    )


def _part(year: Year, part: Array) -> Year:
    """A year's conditions in some of the futures."""
    axes = {"e": -2, "s": -2, "second_s": -2, "m_male": -2, "h": -1, "quota_lb": -1}
    cut: dict[str, Any] = {name: _cut(getattr(year, name), part, at) for name, at in axes.items()}
    return year._replace(**cut)


def _cut(values: Any, part: Array, axis: int = -2) -> Any:  # noqa: ANN401
    shared = values is None or values.ndim < -axis or values.shape[axis] == 1
    return values if shared else values.take(part, axis)
