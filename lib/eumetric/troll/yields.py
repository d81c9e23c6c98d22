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

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric.troll.hazards import HookingLike, exposure, natural_hazard, resolve_hooking
from eumetric.troll.hooking import Hooking
from eumetric.troll.prices import fish_value, price_jumps
from eumetric.troll.stock import Group, Stock

# Six Gauss nodes integrate a decay of exp(-4) to better than 1e-8.
GAUSS_NODES = 6
DECAY_PER_PANEL = 4.0
# Growth alone bends the integrand: count it as a decay of at least this much a month.
SLOWEST_DECAY = 0.5
BLOCK_POINTS = 8_000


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
    checks.instance("stock", stock, Stock)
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
    points = np.broadcast(fork_cm, f)
    if points.size <= BLOCK_POINTS:
        legal_ages = np.array([group.growth.age(fork_cm) for group in stock.groups])
        landed = _landed(stock, legal_ages, f, priced)
        for group, legal_age, harmless in zip(stock.groups, legal_ages, landed, strict=True):
            releases = level * exposure(stock, group, legal_age, model)
            total += harmless * np.exp(-f * releases)
        return
    axis = int(np.argmax(points.shape))
    middle = points.shape[axis] // 2
    for half in (slice(middle), slice(middle, None)):
        index = (*[slice(None)] * axis, half)
        halves = [array[index] if array.shape[axis] > 1 else array for array in arrays]
        _fill(total[index], stock, model, priced, halves)


def _landed(stock: Stock, legal_ages: Array, f: Array, priced: bool) -> Array:
    """What each group (the first axis) would yield if no released fish died."""
    starts, ends, selectivity = _smooth_pieces(stock, priced)
    groups, pieces = starts.shape
    legal = legal_ages.reshape(groups, -1)
    # The piece in which each limit is reached, counted through all groups.
    piece = (legal[..., None] > ends[:, None, :-1]).sum(-1) + pieces * np.arange(groups)[:, None]

    # One pass over every interval: the whole pieces, then what each limit leaves of its piece.
    lower = np.concatenate([starts, np.maximum(legal, starts.take(piece))], axis=1)
    upper = np.concatenate([ends, ends.take(piece)], axis=1)
    width = np.maximum(upper - lower, 0)
    months = width * np.concatenate([selectivity, selectivity.take(piece)], axis=1)
    fastest = f.max() + max(group.natural_mortality(starts[0, 0]) for group in stock.groups)
    nodes, weights = _rule(_halvings(max(fastest, SLOWEST_DECAY) * (ends - starts).max()))
    ages = np.minimum(lower, upper) + nodes[:, None, None] * width
    amounts = weights[:, None, None] * months
    for index, group in enumerate(stock.groups):
        amounts[:, index] *= _unfished_worth(stock, group, ages[:, index], priced)

    def integrate(intervals: slice, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """The landings per unit F in each interval, and the share that escapes the gear in it."""
        decay = -f * months[:, intervals].reshape(shape)
        terms = np.multiply.outer(nodes, decay)
        np.exp(terms, out=terms)
        terms *= amounts[..., intervals].reshape(-1, *shape)
        return terms.sum(axis=0), np.exp(decay)

    landed, escaped = integrate(slice(pieces), (groups, pieces, *[1] * f.ndim))
    later = np.zeros(landed.shape)
    for index in range(pieces - 1, 0, -1):
        later[:, index - 1] = landed[:, index] + escaped[:, index] * later[:, index]
    landed, escaped = integrate(slice(pieces, None), legal_ages.shape)
    same_f = np.arange(f.size).reshape(f.shape)
    return f * (landed + escaped * later.take(f.size * piece.reshape(legal_ages.shape) + same_f))


def _unfished_worth(stock: Stock, group: Group, ages: Array, priced: bool) -> Array:
    """The group's kilograms or dollars per recruit at these ages, had there been no fishing."""
    each = fish_value(stock, group, ages) if priced else group.weight_kg(ages)
    return group.share * each * np.exp(-natural_hazard(group, stock.recruit_age_months, ages))


def _smooth_pieces(stock: Stock, priced: bool) -> Array:
    """Start, end and selectivity of the seasons, by group, cut wherever the price jumps.

    Groups with fewer pieces than the rest are padded with pieces of no length.
    """
    by_group = []
    for group in stock.groups:
        jumps = price_jumps(stock, group).tolist() if priced else []
        pieces = []
        for season in stock.seasons_of(group):
            opens, closes = season.opens_months, season.closes_months
            edges = [opens, *(age for age in jumps if opens < age < closes), closes]
            pieces += [(start, end, season.selectivity) for start, end in pairwise(edges)]
        by_group.append(pieces)
    most = max(map(len, by_group))
    padded = [one + [(one[-1][1], one[-1][1], 0.0)] * (most - len(one)) for one in by_group]
    return np.array(padded, dtype=float).transpose(2, 0, 1)


def _halvings(decay: float) -> int:
    return math.ceil(math.log2(max(decay / DECAY_PER_PANEL, 1)))


@cache
def _rule(halvings: int) -> tuple[Array, Array]:
    """Gauss-Legendre on [0, 1], in panels that halve towards 0, where a fast decay has its mass."""
    nodes, weights = roots_legendre(GAUSS_NODES)
    edges = np.array([0, *0.5 ** np.arange(halvings, -1, -1)])[:, None]
    widths = np.diff(edges, axis=0)
    return (edges[:-1] + widths * (nodes + 1) / 2).ravel(), (widths * weights / 2).ravel()
