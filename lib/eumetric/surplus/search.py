"""Find the best Schaefer stock with no starting values."""

from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from eumetric._core.checks import Array
from eumetric._core.fitting import Optimum
from eumetric._core.squares import (
    PRECISE,
    TINY,
    Quantity,
    Residuals,
    Squares,
    normal_nll,
)
from eumetric.surplus.model import trajectory

# The search's range. Above r = 2 the model oscillates for ever. Biomass is in largest catches.
RATES = np.array([1e-4, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.55, 0.7, 0.9, 1.2, 1.5, 2])
SIZES = np.append(np.geomspace(0.5, 500, 50), [1e4, 1e6])
# A young fishery on a growing stock may start with far less than it will one day catch.
FIRST_SIZES = np.append([1e-4, 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.27, 0.35, 0.43], SIZES)
# What a search sees of a stock that is fished out, and the price of each catch that is missed.
REMNANT, PENALTY = 1e-6, 100
# An index that spans so wide a range, lowest over highest, may need `_tighten` to start it.
DEPLETED = 0.15
# `_tighten` weighs a year's break with the model by each of these in turn. It suits short series.
TIGHTNESS, MOST_YEARS_TIGHTENED = (10, 300, 1e4, 1e6), 200


def schaefer_squares(catch: Array, index: Array, unfished_start: bool) -> Squares:
    """The fit of ln r, ln K and perhaps ln B[1], with biomass in units of the largest catch."""
    unit, surveyed = catch.max(), np.flatnonzero(~np.isnan(index))
    catch, log_index = catch / unit, np.log(index[surveyed])

    def residuals(x: Array) -> Array:
        """For one set of parameters, or for a column of `x` each."""
        r, *sizes = np.exp(x).tolist() if x.ndim == 1 else np.exp(x)
        biomass = trajectory(r, sizes[0], sizes[-1], catch, REMNANT)
        log_q = (log_index - np.log(np.maximum(biomass[surveyed], REMNANT)).T).T
        missed = np.maximum(10 * REMNANT - biomass, 0).sum(axis=0)
        return np.concatenate([log_q - log_q.mean(axis=0), [PENALTY * missed]])

    def candidates() -> list[Array]:
        """The best point of a grid at each r, and at the largest K."""
        axes = [RATES, SIZES] if unfished_start else [RATES, SIZES, FIRST_SIZES]
        grid = np.log(np.reshape(np.meshgrid(*axes, indexing="ij"), (len(axes), RATES.size, -1)))
        misfit = np.array([np.sum(residuals(at_r) ** 2, axis=0) for at_r in grid.swapaxes(0, 1)])
        largest = grid[1] == grid[1].max()
        at_each_r = grid[:, np.arange(RATES.size), misfit.argmin(axis=1)].T
        found = [*at_each_r, grid[:, largest][:, misfit[largest].argmin()]]
        if detour and np.ptp(log_index) > -np.log(DEPLETED):
            # A valley may pass between the grid's points. These stocks' MSY is the largest catch.
            found += [
                detour(np.log([r, 4 / r, 4 / r])[:free], lambda x: x[:0]).x for r in (0.3, 1.2)
            ]
        return found

    free = 2 if unfished_start else 3
    bounds = np.log([RATES[[0, -1]], SIZES[[0, -1]], FIRST_SIZES[[0, -1]]])[:free]
    log_r, log_k, log_first = np.eye(3, free)
    quantities = {
        "r": Quantity(log_r, bounds[0]),
        "k": Quantity(log_k, bounds[1], unit),
        "first_biomass": Quantity(log_k if unfished_start else log_first, bounds[-1], unit),
        "msy": Quantity(log_r + log_k, np.log([1e-2, 1e4]), unit / 4),
        "bmsy": Quantity(log_k, bounds[1], unit / 2),
        "umsy": Quantity(log_r, bounds[0], 1 / 2),
    }
    n, short = surveyed.size, catch.size <= MOST_YEARS_TIGHTENED
    detour = partial(_tighten, catch, surveyed, log_index, bounds) if short else None
    return Squares(residuals, n, bounds, candidates, quantities, n - free - 1, detour)


def _tighten(
    catch: Array, surveyed: Array, log_index: Array, bounds: Array, x: Array, hold: Residuals
) -> Optimum:
    """Fit each year's biomass as a parameter too, and tie it ever more tightly to the model.

    Below K / 2, a projection under given catches magnifies any change from year to year. After
    decades, a billionth of K may part recovery from collapse. Here no step spans more than a year.
    """

    def residuals(z: Array, tightness: float) -> Array:
        """For a column of `z` each: the parameters, then ln biomass after each year's catch."""
        (r, k), log_biomass = np.exp(z[:2]), z[x.size - 1 :]
        now, left = np.exp(log_biomass[:-1]), np.exp(log_biomass[1:])
        breaks = (now + r * now * (1 - now / k)) / (left + catch[:, None]) - 1
        log_q = log_index[:, None] - log_biomass[surveyed]
        return np.concatenate([log_q - log_q.mean(axis=0), tightness * breaks, hold(z[: x.size])])

    # The stock starts out in the shape of its index.
    shape = np.interp(np.arange(catch.size + 1), surveyed, log_index)
    limits = np.vstack([bounds, np.log([[10 * REMNANT, 10 * SIZES[-1]]] * catch.size)]).T
    z = np.clip(np.append(x, x[-1] + shape[1:] - shape[0]), *limits)
    nudges = TINY * 1j * np.eye(z.size)
    for tightness in TIGHTNESS:
        found = least_squares(
            lambda z, tightness: residuals(z[:, None], tightness)[:, 0],
            z,
            lambda z, tightness: residuals(z[:, None] + nudges, tightness).imag / TINY,
            limits,
            args=[tightness],
            max_nfev=100,
            **PRECISE,
        )
        z = found.x
    return Optimum(normal_nll(2 * found.cost, surveyed.size), z[: x.size])


def estimates(x: Array, catch: Array) -> dict[str, Any]:
    r, *sizes = np.exp(x)
    return {"r": r, "k": sizes[0] * catch.max(), "first_biomass": sizes[-1] * catch.max()}
