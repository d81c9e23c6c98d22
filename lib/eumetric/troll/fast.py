"""`model.per_recruit` for many policies at once.

For each group the integral factors into three parts, and each is computed only on the axes that it
depends on: surviving the releases (limit, F and H), the catch in the rest of the season in which
the fish become legal (limit and F), and the catch in all later seasons (F alone).
"""

from collections.abc import Iterator

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.numerics import BLOCK_NUMBERS
from eumetric.troll import model
from eumetric.troll.records import Group, Hooking, Stock


def per_recruit(
    stock: Stock, limit_cm: Array, f: Array, hooking: Hooking | Array, priced: bool
) -> Array:
    """Y or, if `priced`, V. The limits, F and an array of constant H broadcast."""
    line, level = (hooking, np.ones(())) if isinstance(hooking, Hooking) else (None, hooking)
    total = np.zeros(np.broadcast(limit_cm, f, level).shape)
    if not total.size:
        return total
    arrays = [_without_repeats(array, total.ndim) for array in (limit_cm, f, level)]
    rule = model.gauss_rule(stock, f.max())
    for group in stock.groups:
        pieces = model.smooth_pieces(stock, group, priced)
        for part, limit_cm, f, level in _tiles([total, *arrays], len(rule[0]), len(pieces[0])):
            t_legal = group.growth.age(limit_cm)
            survives_release = np.exp(f * (-level * model.exposure(stock, group, t_legal, line)))
            part += survives_release * _landed(stock, group, t_legal, f, pieces, rule, priced)
    return total


def _landed(
    stock: Stock,
    group: Group,
    t_legal: Array,
    f: Array,
    pieces: tuple[Array, Array, Array],
    rule: tuple[Array, Array],
    priced: bool,
) -> Array:
    """What the group would yield if no released fish died."""
    nodes, shares = rule
    opens, closes, s = pieces
    count = len(s)
    legal_in = closes[:-1].searchsorted(t_legal)

    # The stretches of life: every whole piece, and then what each limit leaves of its piece.
    piece = np.concatenate([np.arange(count), legal_in.ravel()])
    end = closes[piece]
    start = np.minimum(np.maximum(np.concatenate([opens, t_legal.ravel()]), opens[piece]), end)
    months = s[piece] * (end - start)
    t = start + nodes[:, None] * (end - start)
    unfished = np.exp(-model.natural_hazard(group, stock.recruit_age_months, t))
    amounts = (
        group.share * shares[:, None] * months * unfished * model.worth(stock, group, t, priced)
    )

    def fish(stretches: slice, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """Each one's yield per unit of F, if none was fished before, and the share that escapes."""
        log_escape = f * -months[stretches].reshape(shape)
        terms = np.exp(np.multiply.outer(nodes, log_escape))
        terms *= amounts[:, stretches].reshape(-1, *shape)
        return terms.sum(axis=0), np.exp(log_escape)

    # Work back from the last piece, to find the yield that follows each one at each F.
    caught, escaped = fish(slice(count), (count, *[1] * f.ndim))
    later = np.zeros(caught.shape)
    for after in range(count - 1, 0, -1):
        later[after - 1] = caught[after] + escaped[after] * later[after]

    caught, escaped = fish(slice(count, None), t_legal.shape)
    which_f = np.arange(f.size).reshape(f.shape)
    return f * (caught + escaped * later.reshape(count, -1)[legal_in, which_f])


def _without_repeats(array: Array, ndim: int) -> Array:
    """Undo a meshgrid: shrink each axis along which nothing changes."""
    array = array.reshape((1,) * (ndim - array.ndim) + array.shape)
    for axis, size in enumerate(array.shape):
        if size > 1 and (array == (first := array.take([0], axis))).all():
            array = first
    return array


def _tiles(arrays: list[Array], nodes: int, pieces: int) -> Iterator[list[Array]]:
    """Halve a request until its working arrays are small. Square tiles share more than strips."""
    _, limit_cm, f, _ = arrays
    points = np.broadcast(limit_cm, f)
    if points.size == 1 or nodes * max(points.size, pieces * f.size) <= BLOCK_NUMBERS:
        yield arrays
        return
    axis = int(np.argmax(points.shape))
    middle = points.shape[axis] // 2
    for half in (slice(middle), slice(middle, None)):
        index = (*[slice(None)] * axis, half)
        halves = [array[index] if array.shape[axis] > 1 else array for array in arrays]
        yield from _tiles(halves, nodes, pieces)
