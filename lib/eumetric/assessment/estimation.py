"""Fit the model to a stock's data, and fit it again as it would have been in earlier years."""

import difflib
from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd

from eumetric._core import checks, fitting
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, errors_in, warn
from eumetric._core.fields import Label, Number
from eumetric._core.fitting import Optimum
from eumetric._core.records import Keyed
from eumetric.assessment import model, search
from eumetric.assessment.model import Parameters
from eumetric.assessment.records import CATCH, Data
from eumetric.assessment.results import Z_95, Fit, Retrospective, yearly

STARTS = 5
MOST_PARAMETERS, MOST_STARTS = 3000, 10_000
FIXED = Keyed(Label(), Number(minimum=-100, maximum=200))
# A fit has not settled if one more of Newton's steps promises to gain this much.
MOST_GAIN_LEFT = 0.01
# Curvature cannot see a ridge that is open on one side. That takes an error in ln SSB of about 0.5.
DOUBTFUL_SE = 0.3


def fit(data: Data, *, fixed: Mapping[str, float] | None = None, starts: int = STARTS) -> Fit:
    """The maximum-likelihood fit: the best of several `starts`, which are made from the data.

    `fixed` holds parameters at given values, by their names in `Fit.parameters`: log_f_2001,
    log_recruits_2001, log_n_age3 (in the first year), catch_a50, catch_log_b, and a survey's name
    with _a50, _log_b or _log_q. The limit is 3,000 parameters, at two for each year.

    A fit that ends on a ridge or a bound draws an InputWarning, and what depends on that has no
    interval. A selectivity curve on a bound is taken as known in the other intervals.
    """
    checks.instance("data", data, Data)
    starts = checks.whole_number("starts", starts, minimum=1)
    checks.within_limit("starts", starts, MOST_STARTS, "a few are usually enough")
    names = search.names(data)
    checks.within_limit("the number of parameters", len(names), MOST_PARAMETERS, "use fewer years")
    held = pd.Series({**search.closed_years(data), **_checked(fixed, names)}, names, dtype=float)
    free = held.isna().to_numpy()
    if not free.any():
        raise InputError("fixed holds every parameter, so there is nothing to fit")

    origins = list(islice(search.starts(data), starts))
    problem = search.Problem(data, held.to_numpy(), free, search.bounds(data, origins[0])[free])
    best = fitting.best_of(problem.descend, [origin[free] for origin in origins])
    best = problem.descend(best.x, search.FINE_SLOPE)
    hessian = problem.hessian(best.x)
    best = problem.polish(best, hessian)

    theta = problem.theta(best.x)
    se, status, se_log = _uncertainty(problem, best, hessian)
    table = pd.DataFrame({"estimate": theta}, pd.Index(names, name="name"))
    table["se"] = pd.Series(se, table.index[free])
    table["low"], table["high"] = theta - Z_95 * table.se, theta + Z_95 * table.se
    table["status"] = pd.Series(status, table.index[free]).reindex(names, fill_value="fixed")
    fitting.warn_if_unsettled(
        bound=list(table.index[table.status == "bound"]),
        ridge=list(table.index[table.status == "ridge"]),
        advice="what depends on that has no interval. Add data, or hold a parameter with fixed=",
    )
    run = model.run(data, Parameters.of(data, theta))
    return Fit(data, run, best.nll, table, se_log)


def retrospective(
    data: Data, peels: int = 5, *, fixed: Mapping[str, float] | None = None, starts: int = STARTS
) -> Retrospective:
    """Fit all the years, and then without the last 1, 2, ... `peels`. Each fit starts afresh."""
    checks.instance("data", data, Data)
    peels = checks.whole_number("peels", peels, minimum=1)
    if peels > len(data.years) - 2:
        raise InputError(f"peels must leave at least 2 of the {len(data.years)} years; got {peels}")
    fixed = _checked(fixed, search.names(data))
    fits = {0: fit(data, fixed=fixed, starts=starts)}
    for peel in range(1, peels + 1):
        last_year = data.years[-1] - peel
        with errors_in(f"the years to {last_year}"):
            earlier = data.until(last_year)
            kept = {name: fixed[name] for name in search.names(earlier) if name in fixed}
            fits[peel] = fit(earlier, fixed=kept, starts=starts)
    full = yearly(data, fits[0]._run)
    revisions = [
        yearly(data, fits[peel]._run)[:, -1] / full[:, -1 - peel] - 1 for peel in [*fits][1:]
    ]
    return Retrospective(fits, *np.mean(revisions, axis=0).tolist())


def _checked(fixed: Mapping[str, float] | None, names: list[str]) -> dict[str, float]:
    fixed = FIXED.check("fixed", {} if fixed is None else fixed)
    for name in sorted(fixed.keys() - set(names)):
        nearest = ", ".join(difflib.get_close_matches(name, names, n=3, cutoff=0))
        raise InputError(f"fixed names {name!r}, which is no parameter; the nearest are {nearest}")
    return fixed


def _uncertainty(
    problem: search.Problem, best: Optimum, hessian: Array
) -> tuple[Array, Array, Array]:
    """The free parameters' standard errors and status; and those of ln SSB, ln F, ln recruits."""
    data, x = problem.data, best.x
    shapes, widest = np.zeros(len(problem.held), bool), np.full(len(problem.held), search.WIDEST_SE)
    Parameters.of(data, shapes).a50[:] = Parameters.of(data, shapes).log_b[:] = True
    Parameters.of(data, widest).a50[:] = len(data.ages)
    bound, shapes = fitting.on_bounds(x, problem.bounds), shapes[problem.free]

    def log_yearly(x: Array) -> Array:
        return np.log(yearly(data, model.run(data, Parameters.of(data, problem.theta(x)))))

    # To hold an F or an N at its bound would hide the ridge that led there.
    covariance = search.covariance(hessian, ~(bound & shapes))
    se = np.sqrt(np.diag(covariance))
    ridge = se > widest[problem.free]
    slopes = problem.slopes(log_yearly, x)
    se_log = np.sqrt((slopes * np.tensordot(covariance, slopes, 1)).sum(axis=0))
    if np.median(se_log[0]) > DOUBTFUL_SE and problem.could_be_vast(best):
        ridge |= ~shapes
        se_log[:] = np.nan
    se_log[se_log > search.WIDEST_SE] = np.nan
    se_log[1, data.total[CATCH] == 0] = np.nan

    gradient = problem.nll_and_gradient(x)[1]
    gain_left = gradient @ search.covariance(hessian, ~bound, 1e-3) @ gradient / 2
    if stalled := not gain_left < MOST_GAIN_LEFT:
        warn("the search stopped short of an optimum, so there are no intervals; try more starts")
    # A bound that holds back a well-measured F or N has bent the whole fit.
    if stalled or (bound & ~shapes & ~ridge).any():
        se[:] = se_log[:] = np.nan
    se[bound | ridge] = np.nan
    return se, np.select([bound, ridge], ["bound", "ridge"], "estimated"), se_log
