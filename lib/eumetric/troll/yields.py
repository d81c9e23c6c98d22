"""Yield and landed value per recruit: the integral of F N(t) W(t) over the legal part of life.

For each group the integral factors into three parts, and each is computed only on the axes that
it depends on: surviving the releases (limit, F, hooking), the catch in what is left of the season
in which the fish become legal (limit, F), and the catch in all later seasons (F alone).
"""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from eumetric import checks
from eumetric.checks import Array
from eumetric.troll.hazards import HookingLike, exposure, natural_hazard, resolve_hooking
from eumetric.troll.hooking import Hooking
from eumetric.troll.prices import fish_value, price_jumps
from eumetric.troll.stock import Group, Stock

# Six Gauss nodes integrate a decay of exp(-4) to better than 1e-8.
GAUSS_NODES = 6
DECAY_PER_PANEL = 4.0
# Growth alone bends the integrand: count it as a decay of at least this much a month.
SLOWEST_DECAY = 0.5
BLOCK_POINTS = 20_000


def yield_per_recruit(
    stock: Stock, size_limit_in: ArrayLike, f_monthly: ArrayLike, hooking: HookingLike
) -> Array:
    """Kilograms landed from one recruit. The limit, F and a numeric `hooking` broadcast.

    `hooking` is the proportion of released fish that die, a `Hooking` model, or the name of one
    of the stock's models, such as "low", "moderate" or "severe".
    """
    return _per_recruit(stock, size_limit_in, f_monthly, hooking, priced=False)


def value_per_recruit(
    stock: Stock, size_limit_in: ArrayLike, f_monthly: ArrayLike, hooking: HookingLike
) -> Array:
    """Dollars landed from one recruit, with the arguments of `yield_per_recruit`.

    Where the stock has `price_per_lb_times_kg` on, as Funk's has, this is 2.20462 times too small.
    """
    return _per_recruit(stock, size_limit_in, f_monthly, hooking, priced=True)


def _per_recruit(
    stock: Stock, size_limit_in: ArrayLike, f_monthly: ArrayLike, hooking: HookingLike, priced: bool
) -> Array:
    limit = checks.numbers("size_limit_in", size_limit_in)
    f = checks.numbers("f_monthly", f_monthly)
    model, level = resolve_hooking(stock, hooking)
    shape = checks.common_shape(size_limit_in=limit, f_monthly=f, hooking=level)
    total = np.zeros(shape)
    if total.size:
        fork_cm = stock.fork_length_cm(limit)
        arrays = [_without_repeats(array, len(shape)) for array in (fork_cm, f, level)]
        _fill(total, stock, model, priced, arrays)
    return total[()]


def _without_repeats(array: Array, ndim: int) -> Array:
    """Undo a meshgrid: shrink each axis along which nothing changes."""
    array = array.reshape((1,) * (ndim - array.ndim) + array.shape)
    for axis, size in enumerate(array.shape):
        if size > 1 and (array == (first := array.take([0], axis))).all():
            array = first
    return array


def _fill(total: Array, stock: Stock, model: Hooking, priced: bool, arrays: list[Array]) -> None:
    """Add up the groups, halving a large request until its working arrays are small."""
    fork_cm, f, level = arrays
    shape = np.broadcast(fork_cm, f).shape
    if math.prod(shape) <= BLOCK_POINTS:
        for group in stock.groups:
            legal_age = group.growth.age(fork_cm)
            releases = level * exposure(stock, group, np.asarray(legal_age), model)
            total += (
                group.share * np.exp(-f * releases) * _landed(stock, group, legal_age, f, priced)
            )
        return
    axis = int(np.argmax(shape))
    for half in (slice(shape[axis] // 2), slice(shape[axis] // 2, None)):
        index = (*[slice(None)] * axis, half)
        halves = [array[index] if array.shape[axis] > 1 else array for array in arrays]
        _fill(total[index], stock, model, priced, halves)


def _landed(stock: Stock, group: Group, legal_age: Array, f: Array, priced: bool) -> Array:
    """What one recruit of a group would yield if no released fish died."""
    starts, ends, selectivity = _smooth_pieces(stock, group, priced)
    piece = np.minimum(ends.searchsorted(legal_age), len(ends) - 1)
    entry = np.minimum(np.maximum(legal_age, starts[piece]), ends[piece])

    # One pass over every interval: the whole pieces, then each limit's part of a piece.
    whole = len(starts)
    pieces = np.concatenate([np.arange(whole), piece.ravel()])
    lower = np.concatenate([starts, entry.ravel()])
    width = ends[pieces] - lower
    fastest = f.max() + group.natural_mortality(starts[0])
    nodes, weights = _rule(_halvings(max(fastest, SLOWEST_DECAY) * width[:whole].max()))
    ages = lower + nodes[:, None] * width
    worth = fish_value(stock, group, ages) if priced else group.weight_kg(ages)
    months_fished = selectivity[pieces] * width
    amounts = weights[:, None] * months_fished * worth
    amounts *= np.exp(-natural_hazard(group, stock.recruit_age_months, ages))

    def integrate(months: Array, amounts: Array) -> tuple[Array, Array]:
        """The landings per unit F in an interval, and the share that escapes the gear in it."""
        decay = -f * months
        terms = np.multiply.outer(nodes, decay)
        return np.einsum("n...,n...->...", np.exp(terms, out=terms), amounts), np.exp(decay)

    by_piece = (whole, *[1] * f.ndim)
    landed, escaped = integrate(
        months_fished[:whole].reshape(by_piece), amounts[:, :whole].reshape(-1, *by_piece)
    )
    later = np.zeros(landed.shape)
    for index in range(whole - 1, 0, -1):
        later[index - 1] = landed[index] + escaped[index] * later[index]
    landed, escaped = integrate(
        months_fished[whole:].reshape(piece.shape), amounts[:, whole:].reshape(-1, *piece.shape)
    )
    return f * (landed + escaped * later.take(piece * f.size + np.arange(f.size).reshape(f.shape)))


def _smooth_pieces(stock: Stock, group: Group, priced: bool) -> Array:
    """Start, end and selectivity of the group's seasons, cut wherever the price jumps."""
    jumps = price_jumps(stock, group).tolist() if priced else []
    pieces = []
    for season in stock.seasons_of(group):
        opens, closes = season.opens_months, season.closes_months
        edges = [opens, *(age for age in jumps if opens < age < closes), closes]
        pieces += [(start, end, season.selectivity) for start, end in pairwise(edges)]
    return np.array(pieces, dtype=float).T


def _halvings(decay: float) -> int:
    return math.ceil(math.log2(max(decay / DECAY_PER_PANEL, 1)))


@cache
def _rule(halvings: int) -> tuple[Array, Array]:
    """Gauss-Legendre on [0, 1], in panels that halve towards 0, where a fast decay has its mass."""
    nodes, weights = roots_legendre(GAUSS_NODES)
    edges = np.array([0, *0.5 ** np.arange(halvings, -1, -1)])[:, None]
    widths = np.diff(edges, axis=0)
    return (edges[:-1] + widths * (nodes + 1) / 2).ravel(), (widths * weights / 2).ravel()
