r"""Schaefer's surplus production model, and its fit to catches and an index of abundance.

**The stock** is one biomass :math:`B`. It grows at the rate :math:`r` when it is small, and not
at all when it has reached :math:`K`. Each year's catch :math:`C` is then taken out:

.. math:: B_{t+1} = B_t + r B_t \left(1 - \frac{B_t}{K}\right) - C_t

**The surplus** is largest halfway to :math:`K`:

.. math:: B_\text{MSY} = \frac{K}{2}, \qquad U_\text{MSY} = \frac{r}{2}, \qquad
          \text{MSY} = \frac{rK}{4}

**The index** :math:`I` is in proportion to the biomass at the start of its year, with an error:

.. math:: \delta_t = \ln \frac{I_t}{q B_t}

**A fit** takes the errors to be normal and independent, and the catches and the stock's growth to
be exact. The best :math:`q` makes the mean of :math:`\delta` zero, and the best :math:`\sigma^2` is
the mean of :math:`\delta^2`. For :math:`n` years with an index, the negative log-likelihood is

.. math:: \text{NLL} = \frac{n}{2} \left(\ln 2\pi\sigma^2 + 1\right)

Biomass is in the unit of the catch. The index may have any unit.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from os import PathLike
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from eumetric import tables
from eumetric._core import checks, fitting, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number
from eumetric._core.fitting import Optimum
from eumetric._core.paths import as_path
from eumetric._core.records import Record
from eumetric._core.squares import (
    PRECISE,
    TINY,
    Quantity,
    Residuals,
    Squares,
    normal_nll,
    with_blanks,
)

__all__ = ["Schaefer", "SchaeferFit", "fit_schaefer", "read_series"]

# The search's range. Above r = 2 the model oscillates for ever. Biomass is in largest catches.
RATES = np.array([1e-4, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.55, 0.7, 0.9, 1.2, 1.5, 2])
SIZES = np.append(np.geomspace(0.5, 500, 50), [1e4, 1e6])
# A young fishery on a growing stock may start with far less than it will one day catch.
FIRST_SIZES = np.append([1e-4, 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.27, 0.35, 0.43], SIZES)
# What a search sees of a stock that is fished out, and the price of each catch that is missed.
REMNANT, PENALTY = 1e-6, 100
# An index that spans so wide a range, lowest over highest, may need `_tighten` to start it.
DEPLETED = 0.15
MOST_YEARS, MOST_REFITS = 1_000, 100_000
# `_tighten` weighs a year's break with the model by each of these in turn. It suits short series.
TIGHTNESS, MOST_YEARS_TIGHTENED = (10, 300, 1e4, 1e6), 200


@dataclass(frozen=True, eq=False)
class Schaefer(Record):
    """A stock with the intrinsic rate of increase `r` a year, and the unfished biomass `k`."""

    r: Annotated[float, Number(positive=True, usual=(0, 2), slip="is it a percentage?")]
    k: Annotated[float, Number(positive=True)]

    @property
    def msy(self) -> float:
        """The maximum sustainable yield, r K / 4."""
        return self.r * self.k / 4

    @property
    def bmsy(self) -> float:
        """The biomass that gives it, K / 2."""
        return self.k / 2

    @property
    def umsy(self) -> float:
        """The share of that biomass that is caught each year, r / 2."""
        return self.r / 2

    def production(self, biomass: ArrayLike) -> Array:
        """The surplus that this biomass makes in a year."""
        biomass = checks.numbers("biomass", biomass)
        return self.r * biomass * (1 - biomass / self.k)

    def project(self, catch: ArrayLike, start: float | None = None) -> Array:
        """Biomass at the start of each year and after the last, from `start` or else from K.

        It stays at 0 once a catch has taken everything.
        """
        start = self.k if start is None else checks.number("start", start)
        return np.maximum(_project(self.r, self.k, start, _catches(catch)[1], remnant=0), 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class SchaeferFit(Schaefer):
    """The stock from `fit_schaefer`, its `first_biomass`, and the data that it was fitted to."""

    first_biomass: Annotated[float, Number(positive=True)]
    unfished_start: bool
    years: Array = field(repr=False)
    catch: Array = field(repr=False)
    index: Array = field(repr=False)

    @property
    def biomass(self) -> Array:
        """Biomass at the start of each year, and then after the last catch."""
        return self.project(self.catch, self.first_biomass)

    @property
    def depletion(self) -> float:
        """Biomass after the last catch, as a share of K."""
        return float(self.biomass[-1] / self.k)

    @property
    def q(self) -> float:
        """Catchability: the index for a unit of biomass."""
        return float(np.exp(np.nanmean(np.log(self.index / self.biomass[:-1]))))

    @property
    def residuals(self) -> Array:
        """The logarithm of each year's index over the fitted one; NaN where there is no index."""
        return np.log(self.index / (self.q * self.biomass[:-1]))

    @property
    def sigma(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.nanmean(self.residuals**2)))

    @property
    def nll(self) -> float:
        """The negative log-likelihood."""
        return normal_nll(np.nansum(self.residuals**2), self._squares.n)

    @property
    def by_year(self) -> pd.DataFrame:
        """The data beside the fit, with a row for each year."""
        biomass = self.biomass[:-1]
        columns = {
            "catch": self.catch,
            "biomass": biomass,
            "harvest_rate": self.catch / biomass,
            "index": self.index,
            "fitted_index": self.q * biomass,
            "residual": self.residuals,
        }
        return labels.tidy([{"year": self.years}], columns)

    def interval(
        self, name: str, level: float = 0.95, *, small_sample: bool = False
    ) -> tuple[float, float]:
        """The profile interval of "r", "k", "msy", "bmsy", "umsy" or "first_biomass".

        An end that the data leave open is 0 or infinite. At 0.95 the ends are where the deviance
        is 3.84, which is too soon for a short series. `small_sample` widens them by Student's t.
        """
        return self._squares.interval(name, self._x, level, small_sample)

    def profile(self, name: str, values: ArrayLike) -> pd.DataFrame:
        """The refit with one quantity held at each value. `deviance` is twice the rise in NLL."""
        return self._squares.profile(name, values, self._x)

    def bootstrap(self, refits: int = 500, seed: int = 0) -> pd.DataFrame:
        """A row of estimates for each refit to the fitted index with its residuals drawn anew.

        They are drawn with replacement, and enlarged to make up for what the fit absorbed. Each
        search starts from this fit. Refits that end `on_bound` are kept, with a warning if they
        are enough to set the end of a 95% interval. The limit is 100,000 refits.
        """
        refits = checks.whole_number("refits", refits, minimum=1)
        checks.within_limit("refits", refits, MOST_REFITS)
        random = np.random.default_rng(checks.whole_number("seed", seed))
        squares, fitted = self._squares, self.index / np.exp(self.residuals)
        errors = self.residuals[~np.isnan(self.index)]
        errors *= np.sqrt(squares.n / squares.degrees_of_freedom)
        rows = []
        for _ in range(refits):
            index = fitted * np.exp(random.choice(errors, fitted.size))
            x = _schaefer_squares(self.catch, index, self.unfished_start).search(self._x).x
            refit = replace(self, index=index, **_estimates(x, self.catch))
            names = ["r", "k", "first_biomass", "q", "msy", "bmsy", "umsy", "depletion"]
            on_bound = fitting.on_bounds(x, squares.bounds).any()
            rows.append({name: getattr(refit, name) for name in names} | {"on_bound": on_bound})
        table = pd.DataFrame(rows)
        if (stopped := table.on_bound.sum()) > 0.025 * refits:
            warn(f"{stopped} of {refits} refits ended on a bound; trust `interval` instead")
        return table

    @cached_property
    def _squares(self) -> Squares:
        return _schaefer_squares(self.catch, self.index, self.unfished_start)

    @property
    def _x(self) -> Array:
        sizes = [self.k] if self.unfished_start else [self.k, self.first_biomass]
        return np.log([self.r, *(sizes / self.catch.max())])


def fit_schaefer(catch: ArrayLike, index: ArrayLike, unfished_start: bool = True) -> SchaeferFit:
    """Fit r and K to each year's `catch` and `index`, with no starting values.

    The stock starts at K or, without `unfished_start`, at a biomass that is estimated too. Every
    year needs a catch, for at most 1,000 years. An index that is NaN, or a year that a Series
    leaves out, was not surveyed. A warning says if the data cannot rule out an r of 0 or 2, or a
    K without limit.
    """
    checks.flag("unfished_start", unfished_start)
    years, catch, index = _series(catch, index)
    if not catch[:-1].any():
        raise InputError(
            "there is no catch before the last year, so nothing shows the stock's size"
        )
    squares = _schaefer_squares(catch, index, unfished_start)
    if squares.degrees_of_freedom < 1:
        needed = squares.n - squares.degrees_of_freedom + 1
        raise InputError(f"this fit needs an index in at least {needed} years; got {squares.n}")
    r_bounds, k_bounds = squares.bounds[:2]
    x = squares.fit(
        [("r", r_bounds[0]), ("r", r_bounds[1]), ("k", k_bounds[1])],
        "r and k need an index that falls under fishing and then recovers. See `interval`",
    )
    data: dict[str, Any] = {"years": years, "catch": catch, "index": index}
    fit = SchaeferFit(**_estimates(x, catch), unfished_start=unfished_start, **data)
    if fit.biomass.min() < 1e-3 * catch.max():
        fitting.warn_if_unsettled(
            ["biomass"], [], "the catches leave next to nothing of this stock"
        )
    return fit


def read_series(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read the columns year, catch and index, as a table by year. The index may have blanks.

    Take it as `table["index"]`, because `table.index` is the years. `path` is a file, or a
    folder with the table `series`. The keywords are those of `tables.Options`.
    """
    columns = {
        "year": Number(whole=True),
        "catch": Number(),
        "index": Number(positive=True, optional=True),
    }
    path = tables.find(path, "series") if as_path("path", path).is_dir() else path
    options = tables.Options(decimal=decimal, encoding=encoding, sheet=sheet)
    table = tables.read(path, columns, key=["year"], options=options)
    table.require_consecutive("year")
    if table.rows["index"].isna().all():
        raise table.error("this column is missing, or has no values", column="index")
    return table.rows.set_index("year").sort_index()


def _project(r: Any, k: Any, start: Any, catch: Array, remnant: float) -> Array:  # noqa: ANN401
    """Biomass by year, for one stock or an array of them. Below 0, it is the catch not found."""
    biomass = [start]
    for caught in catch.tolist():
        now = biomass[-1]
        # For a single stock, np.maximum would take most of the fit's time.
        now = now * (now.real > remnant) + remnant * (now.real <= remnant)
        biomass.append(now + r * now * (1 - now / k) - caught)
    return np.array(biomass)


def _schaefer_squares(catch: Array, index: Array, unfished_start: bool) -> Squares:
    """The fit of ln r, ln K and perhaps ln B[1], with biomass in units of the largest catch."""
    unit, surveyed = catch.max(), np.flatnonzero(~np.isnan(index))
    catch, log_index = catch / unit, np.log(index[surveyed])

    def residuals(x: Array) -> Array:
        """For one set of parameters, or for a column of `x` each."""
        r, *sizes = np.exp(x).tolist() if x.ndim == 1 else np.exp(x)
        biomass = _project(r, sizes[0], sizes[-1], catch, REMNANT)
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


def _estimates(x: Array, catch: Array) -> dict[str, Any]:
    r, *sizes = np.exp(x)
    return {"r": r, "k": sizes[0] * catch.max(), "first_biomass": sizes[-1] * catch.max()}


def _catches(catch: ArrayLike) -> tuple[pd.Index, Array]:
    """The years, which count from 0 if they are not given, and a catch for each."""
    catch = labels.in_order("catch", catch, "year")
    caught = with_blanks("catch", catch, positive=False, most=MOST_YEARS)
    years = catch.index if isinstance(catch, pd.Series) else pd.RangeIndex(caught.size)
    for year in years[np.isnan(caught)]:
        raise InputError(f"catch is blank in year {year}; give 0 if none was taken, or an estimate")
    return years, caught


def _series(catch: ArrayLike, index: ArrayLike) -> tuple[Array, Array, Array]:
    """Every year in order, with its catch and index."""
    if isinstance(index, pd.Index):
        raise InputError('index holds the labels of a table; use table["index"], not table.index')
    values = with_blanks("index", index, positive=True, most=MOST_YEARS)
    years, caught = _catches(catch)
    if isinstance(catch, pd.Series) and isinstance(index, pd.Series):
        known, surveyed = (
            labels.read("catch", years, "year"),
            labels.read("index", index.index, "year"),
        )
        checks.distinct("the index of catch", known)
        checks.distinct("the index of index", surveyed)
        for year in index.index[~surveyed.isin(known) & ~np.isnan(values)]:
            raise InputError(f"index has the year {year}, but catch does not; label both by year")
        if surveyed.size < known.size and surveyed.equals(pd.Index(range(surveyed.size))):
            raise InputError("index has fewer rows than catch, and no years; label both by year")
        values = pd.Series(values, surveyed).reindex(known).to_numpy()
    elif isinstance(catch, pd.Series) and not years.equals(catch.index):
        raise InputError("catch is not in order of year, so index needs years too; give a Series")
    elif isinstance(index, pd.Series) and not labels.in_order("index", index, "year").index.equals(
        index.index
    ):
        raise InputError("index is not in order of year, so catch needs years too; give a Series")
    if values.size != caught.size:
        problem = f"catch has {caught.size} years, but index has {values.size}"
        raise InputError(f"{problem}; give NaN for a year with no survey")
    return years.to_numpy(), caught, values
