"""Run the model under the policies that a user asks about: yields, fates and the best limit."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import catch
from eumetric._core import checks, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion, broadcastable
from eumetric._core.labels import tidy
from eumetric._core.numerics import blocks
from eumetric._core.units import CM_PER_INCH, MONTHS_PER_YEAR
from eumetric.growth import VonBertalanffy
from eumetric.troll import fast, model
from eumetric.troll.records import Group, Hooking, Stock

ReleaseMortality: TypeAlias = ArrayLike | Hooking | str
ARGUMENTS = {
    "f_monthly": Number(maximum=1e9),
    "release_mortality": Proportion(),
    "release_mortality_before": Proportion(),
    "release_mortality_after": Proportion(),
    "catch_rate_loss": Proportion(),
}
OBJECTIVES = ("yield", "value")
# F times the months fished in a year. Beyond this, one fish in 500 million would escape.
MOST_USUAL_HAZARD = 20
# Limits that fish outgrow between seasons tie exactly, apart from rounding.
TIE = 1e-12
# Candidates were too few if a limit beyond them would give this much more.
NOTABLE_GAIN = 0.02
# A K below this, a month, takes over ten years to bring a fish near its full length.
SLOW_GROWTH = 0.025
# A life was cut short if the fish left at its end would add this much to the yield.
NOTABLE_YIELD_LEFT = 0.15
STEPS_PER_DECADE = 500


class BestLimit(NamedTuple):
    """The best size limit, and the kilograms or dollars per recruit that it gives."""

    size_limit_in: Array
    per_recruit: Array


@old_names.kept
def yield_per_recruit_kg(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_monthly: ArrayLike,
    release_mortality: ReleaseMortality,
) -> Array:
    """Kilograms landed from one recruit.

    `release_mortality` is the proportion of released fish that die, a `Hooking` model, or the name
    of one of the stock's models, such as "moderate". The limit, F and a proportion broadcast, to as
    many as 100 million cases. F may be up to 1e9.
    """
    policies = checked(
        stock, size_limit_in=size_limit_in, f_monthly=f_monthly, release_mortality=release_mortality
    )
    return per_recruit(stock, *policies)


@old_names.kept
def value_per_recruit_usd(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_monthly: ArrayLike,
    release_mortality: ReleaseMortality,
) -> Array:
    """Dollars landed from one recruit, with the arguments of `yield_per_recruit_kg`.

    Where the stock has `price_per_lb_times_kg` on, as Funk's has, this is 2.20462 times too small.
    """
    limit, f, h = checked(
        stock, size_limit_in=size_limit_in, f_monthly=f_monthly, release_mortality=release_mortality
    )
    return per_recruit(stock, limit, f, h, "value")


def fish_value(stock: Stock, group: Group, age_months: ArrayLike) -> Array:
    """Dollars for one fish of this group and age."""
    checks.instance("stock", stock, Stock)
    checks.instance("group", group, Group)
    return model.worth(stock, group, checks.numbers("age_months", age_months), priced=True)


@old_names.kept
def abundance(
    stock: Stock,
    size_limit_in: float,
    f_monthly: float,
    release_mortality: ReleaseMortality,
    age_months: ArrayLike,
) -> pd.DataFrame:
    """Numbers and biomass per recruit under one policy, by group and age.

    The columns are group, age_months, total_length_in, weight_kg, numbers and biomass_kg. A group
    has no rows after its last season closes, because it has left the fishery. Groups times ages
    may be up to 100 million.
    """
    policy = one_policy(stock, size_limit_in, f_monthly, release_mortality)
    ages = checks.numbers("age_months", age_months, minimum=stock.recruit_age_months).ravel()
    checks.within_limit("groups x age_months", len(stock.groups) * ages.size)
    at_sea = np.array([ages <= stock.leaves_months(group) for group in stock.groups])
    if ages.size and not at_sea.any():
        warn(f"every fish has left by age_months {ages.min():g}; are the ages in months?")
    length, weight, numbers = np.zeros((3, *at_sea.shape))
    for row, group in enumerate(stock.groups):
        t = np.minimum(ages, stock.leaves_months(group))
        length[row] = stock.total_length_in(group.growth.length(t))
        weight[row], numbers[row] = model.weight(group, t), model.numbers(stock, group, policy, t)
    axes: list[dict[str, Any]] = [{"group": [g.name for g in stock.groups]}, {"age_months": ages}]
    values = {"total_length_in": length, "weight_kg": weight, "numbers": numbers}
    return tidy(axes, values | {"biomass_kg": numbers * weight}, at_sea)


@old_names.kept
def fates(
    stock: Stock, size_limit_in: float, f_monthly: float, release_mortality: ReleaseMortality
) -> pd.DataFrame:
    """What becomes of one recruit under one policy, by group and season.

    A row runs from the close of the season before to the close of this one. Its fish are
    `start` = `kept` + `release_deaths` + `natural_deaths` + `surviving`, and `caught` = `kept` +
    `released`, where a fish counts each time it is hooked. `yield_kg` is the weight kept, and
    `matured` the survivors that now leave the fishery. Each season is taken in 500 steps, or 500
    for each ten years of the longest, up to 100 million in all.
    """
    policy = one_policy(stock, size_limit_in, f_monthly, release_mortality)
    ages, opens, closes = stock.season_table[:3]
    decades = (closes - opens).max() / (10 * MONTHS_PER_YEAR)
    steps = STEPS_PER_DECADE * max(math.ceil(decades), 1)
    size = len(stock.groups) * len(ages) * steps
    checks.within_limit("groups x seasons x steps", size, advice="use fewer or shorter seasons")
    since = np.append(stock.recruit_age_months, closes[:-1])
    frames = []
    for group in stock.groups:
        met = np.flatnonzero(ages <= group.last_age)
        for rows in (met[block] for block in blocks(len(met), steps)):
            t_legal = np.clip(group.growth.age(policy.limit_cm), opens[rows], closes[rows])
            t = np.vstack([since[rows], np.linspace(opens[rows], closes[rows], steps + 1), t_legal])
            accounts = _accounts(stock, group, policy, np.sort(t, axis=0), rows == met[-1])
            labels = {"group": [group.name] * len(rows), "age": ages[rows].astype(int)}
            frames.append(tidy([labels], accounts))
    return pd.concat(frames, ignore_index=True)


@old_names.kept
def best_limit(
    stock: Stock,
    size_limits_in: ArrayLike,
    f_monthly: ArrayLike,
    release_mortality: ReleaseMortality,
    objective: str = "yield",
) -> BestLimit:
    """The best of the candidate limits (the smallest, in a tie) for each F and release mortality.

    `objective` is "yield" or "value". Over an array of F this is the eumetric curve. It warns if
    the best of three or more candidates is on their edge, and one beyond would give 2% more.
    """
    limits, outcomes = _outcomes(stock, size_limits_in, f_monthly, release_mortality, objective)
    best = outcomes.max(axis=-1, keepdims=True)
    return BestLimit(limits[(outcomes >= best * (1 - TIE)).argmax(axis=-1)], best[..., 0][()])


@old_names.kept
def expected_loss(
    stock: Stock,
    size_limits_in: ArrayLike,
    f_monthly: ArrayLike,
    release_mortality: ReleaseMortality,
    objective: str = "yield",
) -> pd.DataFrame:
    """What each limit loses when F and release mortality are uncertain.

    Those two broadcast to equally likely cases, such as random draws. In each case the loss is the
    share by which a limit falls short of that case's best. The columns are size_limit_in,
    mean_per_recruit, mean_loss, worst_loss and chance_best (ties share a case).
    """
    limits, outcomes = _outcomes(stock, size_limits_in, f_monthly, release_mortality, objective)
    outcomes = outcomes.reshape(-1, limits.size)
    if not len(outcomes):
        raise InputError("f_monthly and release_mortality must hold at least one case")
    loss = model.loss(outcomes)
    is_best = loss <= TIE
    values = {
        "mean_per_recruit": outcomes.mean(axis=0),
        "mean_loss": loss.mean(axis=0),
        "worst_loss": loss.max(axis=0),
        "chance_best": (is_best / is_best.sum(axis=1, keepdims=True)).mean(axis=0),
    }
    return tidy([{"size_limit_in": limits}], values)


def checked(stock: Stock, **arguments: Any) -> list[Any]:  # noqa: ANN401
    """Arguments as arrays that broadcast, except that a hooking model comes back as a `Hooking`."""
    checks.instance("stock", stock, Stock)
    lines = {
        name: stock.hooking(value) if isinstance(value, str) else value
        for name, value in arguments.items()
        if name.startswith("release_mortality") and isinstance(value, Hooking | str)
    }
    given = {name: value for name, value in arguments.items() if name not in lines}
    arrays = dict(zip(given, broadcastable(ARGUMENTS, **given), strict=True))
    doubt_fishing(arrays["f_monthly"].max(initial=0), stock.months_fished)
    if "size_limit_in" in arrays:
        _doubt_limits(stock, arrays["size_limit_in"])
    return list((arguments | lines | arrays).values())


def per_recruit(
    stock: Stock, limit_in: Array, f: Array, h: Hooking | Array, objective: str = "yield"
) -> Array:
    """The yield or value under policies that have been `checked`."""
    limit_cm, priced = stock.fork_length_cm(limit_in), objective == "value"
    if np.ndim(limit_cm) or np.ndim(f) or (not isinstance(h, Hooking) and h.ndim):
        return fast.per_recruit(stock, limit_cm, f, h, priced)
    line = h if isinstance(h, Hooking) else Hooking(float(h))
    policy = model.Policy(float(limit_cm), float(f), line)
    return np.array(model.per_recruit(stock, policy, priced))[()]


def doubt_fishing(f_monthly: float, months: float) -> None:
    """Warn of an F that no fish would live through for a year's fishing."""
    if f_monthly * months > MOST_USUAL_HAZARD:
        warn(
            f"f_monthly of {f_monthly:g} for {months:.3g} months leaves no fish unhooked; is it a "
            "percentage, or a yearly rate?"
        )


def one_policy(stock: Stock, size_limit_in: float, f: float, h: ReleaseMortality) -> model.Policy:
    """A single limit, F and release mortality, checked, and in the form that `model` takes."""
    f, line = checked(stock, f_monthly=checks.number("f_monthly", f), release_mortality=h)
    limit = checks.number("size_limit_in", size_limit_in)
    # A limit far beyond every fish is a fair way to ask for all to be released.
    if limit < CM_PER_INCH * stock.longest_in:
        _doubt_limits(stock, np.array(limit))
    if not isinstance(line, Hooking):
        line = Hooking(checks.number("release_mortality", line))
    return model.Policy(float(stock.fork_length_cm(limit)), float(f), line)


def _accounts(
    stock: Stock, group: Group, policy: model.Policy, t: Array, is_last: Array
) -> dict[str, Array]:
    """The columns of `fates`. Each column of `t` holds the steps of one season."""
    hazards = model.hazards(stock, group, policy, t)
    numbers, rates = group.share * np.exp(-hazards.sum(axis=0)), np.diff(hazards, axis=1)
    present = numbers[:-1] * catch.mean_survival(rates.sum(axis=0))
    natural_deaths, release_deaths, kept = rates * present
    undersized = model.exposure(stock, group, np.minimum(t, group.growth.age(policy.limit_cm)))
    released = policy.f * np.diff(undersized, axis=0) * present
    return {
        "start": numbers[0],
        "caught": (kept + released).sum(axis=0),
        "kept": kept.sum(axis=0),
        "released": released.sum(axis=0),
        "release_deaths": release_deaths.sum(axis=0),
        "natural_deaths": natural_deaths.sum(axis=0),
        "surviving": numbers[-1],
        "matured": numbers[-1] * is_last,
        "yield_kg": (kept * model.weight(group, (t[:-1] + t[1:]) / 2)).sum(axis=0),
    }


def _outcomes(
    stock: Stock,
    size_limits_in: ArrayLike,
    f_monthly: ArrayLike,
    h: ReleaseMortality,
    objective: str,
) -> tuple[Array, Array]:
    """The sorted limits, and the objective with those limits along a new last axis."""
    checks.choice("objective", objective, OBJECTIVES)
    limits = np.unique(checks.numbers("size_limits_in", size_limits_in))
    if not limits.size:
        raise InputError("size_limits_in must hold at least one limit")
    f, deaths = checked(stock, f_monthly=f_monthly, release_mortality=h)
    f = f[..., None]
    deaths = deaths if isinstance(deaths, Hooking) else deaths[..., None]
    cases = np.broadcast(f, 0 if isinstance(deaths, Hooking) else deaths).size
    checks.within_limit("size_limits_in x cases", limits.size * cases)
    outcomes = per_recruit(stock, limits, f, deaths, objective)
    _doubt_limits(stock, limits)
    _doubt_last_age(stock, limits, f, deaths, objective, outcomes)
    if limits.size > 2:
        _doubt_edges(stock, limits, f, deaths, objective, outcomes)
    return limits, outcomes


def _doubt_limits(stock: Stock, limits_in: Array) -> None:
    beyond = limits_in[limits_in > stock.longest_in]
    if beyond.size > limits_in.size / 2:
        warn(
            f"no fish reaches a size limit of {beyond.min():g} in, for the longest is "
            f"{stock.longest_in:.3g} in; is the limit in cm or mm?"
        )


def _doubt_last_age(
    stock: Stock, limits: Array, f: Array, h: Hooking | Array, objective: str, outcomes: Array
) -> None:
    """Salmon and squid do leave in their prime, but they grow fast."""
    group = max(stock.groups, key=lambda group: group.last_age)
    end = stock.leaves_months(group)
    slow = isinstance(group.growth, VonBertalanffy) and group.growth.k < SLOW_GROWTH
    if not slow or end <= 2 * MONTHS_PER_YEAR:
        return
    leaves = f"group {group.name} leaves after age {group.last_age}"
    advice = "if these fish live on, add their later seasons"
    now, next_month = group.weight_kg([end, end + 1])
    m = group.natural_mortality(end)
    if next_month * np.exp(-m) > now:
        warn(f"{leaves}, while growth still outruns death, which lowers the best limit; {advice}")
    elif outcomes.any():
        # Judge by the best limit at the highest F, and let the fish that are left grow no more.
        rates = np.broadcast_to(f, outcomes.shape)
        case = np.where(rates == f.max(), outcomes, 0).argmax()
        line = h if isinstance(h, Hooking) else Hooking(np.broadcast_to(h, rates.shape).item(case))
        limit_cm = float(stock.fork_length_cm(limits[case % limits.size]))
        t, best = np.array(end), outcomes.item(case)
        left = model.numbers(stock, group, model.Policy(limit_cm, f.max(), line), t)
        f_all_year = f.max() * stock.months_fished / MONTHS_PER_YEAR
        caught = left * f_all_year / (f_all_year + m)
        more = caught * model.worth(stock, group, t, objective == "value")
        if more > NOTABLE_YIELD_LEFT * best > 0:
            warn(
                f"{leaves}, when the rest could add {more / best:.0%} to the {objective}; {advice}"
            )


def _doubt_edges(
    stock: Stock, limits: Array, f: Array, h: Hooking | Array, objective: str, outcomes: Array
) -> None:
    """Where the best is the smallest or largest candidate, try some limits beyond it."""
    best = outcomes.max(axis=-1, keepdims=True)
    for side, edge, farthest in (("smallest", 0, 0), ("largest", -1, stock.longest_in)):
        on_edge = (outcomes[..., [edge]] >= best * (1 - TIE)) & (best > 0)
        if not on_edge.any():
            continue
        f_there = np.broadcast_to(f, best.shape)[on_edge][:, None]
        h_there = h if isinstance(h, Hooking) else np.broadcast_to(h, best.shape)[on_edge][:, None]
        beyond = np.linspace(limits[edge], farthest, 17)[1:]
        gains = per_recruit(stock, beyond, f_there, h_there, objective) / best[on_edge][:, None] - 1
        if gains.max() > NOTABLE_GAIN:
            warn(
                f"the best limit is the {side} candidate, {limits[edge]:g} in, but one of "
                f"{beyond[gains.max(axis=0).argmax()]:.3g} in gives up to {gains.max():.1%} more; "
                "widen size_limits_in"
            )
