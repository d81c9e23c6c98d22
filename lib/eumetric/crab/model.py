r"""Reeves and Marasco's model: two sexes by age, of which the males are fished month by month.

**One month.** Each of :math:`E` pot-lifts has the catchability :math:`q`, and the size limit makes
the share :math:`s_a` of age :math:`a` available. With a yearly :math:`M_a`, the month's rates are

.. math:: F = s_a\,q\,E, \qquad Z = \frac{M_a}{12} + F

Pots bring up the share :math:`s_a^\text{max}`. If the share :math:`h` of released males die, then
:math:`Z` gains :math:`h\,(s_a^\text{max} - s_a)\,q\,E`. Of :math:`N` males, :math:`N e^{-Z}` see
the month out. Their mean abundance and their catch are

.. math:: \bar N = N\,\frac{1 - e^{-Z}}{Z}, \qquad C = F \bar N

A crab that starts the month at the weight :math:`W` and gains :math:`\Delta W` gives the yield

.. math:: Y = C \left[ W + \Delta W \left( \frac{1}{Z} - \frac{1}{e^{Z} - 1} \right) \right]

Crabs grow in a step at New Year, so :math:`\Delta W` is 0, except under `december_growth`.

**A quota.** In the month that fills the quota :math:`Q`, only the share :math:`u` of the effort is
fished under it. The rest stays in port, or fishes under a second size limit:

.. math:: Y(uE) = Q - Y_\text{earlier months}

**Mating.** With :math:`\rho_\text{sex}` males per female, and males :math:`\rho_\text{size}` times
as heavy, the share of females that mate is, with the paper's constants,

.. math:: p_\text{mated} = \min\left(1,\; 4\rho_\text{sex},\; 0.065\,e^{1.7\rho_\text{size}}\right)

Mated females are the spawners :math:`S`. After a lag they give male recruits on a Ricker or a
Beverton-Holt curve:

.. math:: R = \alpha S e^{-\beta S} \quad\text{or}\quad R = \frac{\alpha S}{1 + \beta S}

For 1% more spawners, these give :math:`1 - \beta S` and :math:`1 / (1 + \beta S)` per cent more.

**Money.** The price falls with supply, by the flexibility :math:`\varphi`. It rises with the
catch's mean weight :math:`\bar W`, by the size response :math:`\varepsilon`:

.. math:: P = P_0\,(Y + Y_\text{other})^{\varphi}
    \left( \frac{\bar W}{\bar W_\text{actual}} \right)^{\varepsilon}

The annual return is the revenue :math:`V` less the cost of the pot-lifts. One more pound cheapens
the others, and so is worth less than its price:

.. math:: V = PY, \qquad \frac{1}{P}\frac{dV}{dY} = 1 + \frac{\varphi\,Y}{Y + Y_\text{other}}

**The inputs** come from a survey, in `eumetric.crab.reeves`. Its count :math:`N` of legal males
gives :math:`q`. Its catch curve gives a yearly :math:`Z`, too high by the rate :math:`g_R` at which
year classes grow. With means over three years, what is not fishing is natural:

.. math:: q = \frac{C / E}{N}, \qquad M = Z - \bar q\,\bar E

In the code, an array's leading axes are scenarios, and a last axis is ages or months.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError
from eumetric._core.numerics import ratio
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.catch import mean_survival

if TYPE_CHECKING:
    from eumetric.crab.records import Mating, Stock

DECEMBER = MONTHS_PER_YEAR - 1
# Below this Z the two terms of `mean_time_of_death` cancel, and its series is the more exact.
SMALL_Z = 1e-4
# A single 0 in place of an array of them keeps the months without fishing quick.
NOTHING = np.zeros(())


class Year(NamedTuple):
    """One year's conditions. `own_s` has the months, from 0, with a size limit of their own."""

    q: float
    e: Array
    s: Array
    h: Array
    m_male: Array
    m_female: Array
    own_s: Mapping[int, Array] = {}
    quota_lb: Array | None = None
    second_s: Array | None = None
    male_recruits: Array | None = None

    def planned(self, month: int) -> tuple[Array, Array]:
        """A month's E and s, while no quota is filled."""
        return self.e[..., month], self.own_s.get(month, self.s)


class Fishing(NamedTuple):
    """What a year did to the males. `quota_left_lb` is below 0 if the fleet wanted more."""

    by_age: dict[str, Array]
    by_month: list[dict[str, Array]]
    n_bar_at_mating: Array
    quota_left_lb: Array | None


class Outcome(NamedTuple):
    """One year of the stock: January's crabs, and what came of them."""

    males: Array
    females: Array
    fishing: Fishing
    surviving_females: Array
    breeding: dict[str, Array]


def run(stock: Stock, years: Sequence[Year]) -> list[Outcome]:
    """Take the stock through all the `years` but the last, to which the December bug looks."""
    older_males, older_females = stock.males.initial_crabs[1:], stock.females.initial_crabs[1:]
    outcomes: list[Outcome] = []
    for year, next_year in pairwise(years):
        r = year.male_recruits
        if r is None:
            assert stock.recruitment and stock.recruit_lag_years  # checked before the run
            spawners = outcomes[-stock.recruit_lag_years].breeding["spawners"]
            r = np.asarray(stock.recruitment.recruits(spawners))
        males = _join(r, older_males)
        females = _join(r * (1 / stock.male_share - 1), older_females)
        fishing = fish(stock, year, next_year, males)
        surviving_females = females * np.exp(-year.m_female)
        breeding = mate(stock, year, fishing.n_bar_at_mating, females)
        outcomes.append(Outcome(males, females, fishing, surviving_females, breeding))
        older_males = fishing.by_age["survivors"][..., :-1]
        older_females = surviving_females[..., :-1]
    return outcomes


def fish(stock: Stock, year: Year, next_year: Year, n: Array) -> Fishing:
    """Take January's `n` males through to the end of December."""
    caught = caught_lb = release_deaths = crab_months = np.zeros(len(stock.ages))
    by_month, quota_left_lb = [], year.quota_lb
    for month in range(MONTHS_PER_YEAR):
        e, s = year.planned(month)
        if quota_left_lb is not None and e.any():
            e, s, quota_left_lb = under_quota(stock, year, month, n, quota_left_lb)
        f, f_release, z = rates(stock, year, e, s, year.m_male)
        n_bar = n * mean_survival(z)

        crab_months = crab_months + n_bar
        if month + 1 == stock.mating.month:
            n_bar_at_mating = n_bar
        landed = {"potlifts": e, "catch_crabs": NOTHING, "catch_lb": NOTHING}
        if e.any():
            c = f * n_bar
            y = c * weight_lb(stock, month, z)
            caught, caught_lb = caught + c, caught_lb + y
            if f_release.any():
                release_deaths = release_deaths + f_release * n_bar
            landed |= {"catch_crabs": over_ages(c), "catch_lb": over_ages(y)}
        by_month.append(landed)

        if stock.december_bug and month == DECEMBER:
            *_, z = rates(stock, next_year, *next_year.planned(month), year.m_male)
        n = n * np.exp(-z)

    by_age = {
        "catch_crabs": caught,
        "catch_lb": caught_lb,
        "release_deaths": release_deaths,
        "natural_deaths": year.m_male / MONTHS_PER_YEAR * crab_months,
        "survivors": n,
    }
    return Fishing(by_age, by_month, n_bar_at_mating, quota_left_lb)


def rates(stock: Stock, year: Year, e: Array, s: Array, m: Array) -> tuple[Array, Array, Array]:
    """A month's F, its rate of death after release, and Z."""
    f = f_release = NOTHING
    if e.any():
        qe = year.q * e[..., None]
        f = s * qe
        if year.h.any():
            f_release = year.h[..., None] * np.maximum(stock.hauled - s, 0) * qe
    return f, f_release, m / MONTHS_PER_YEAR + f + f_release


def weight_lb(stock: Stock, month: int, z: Array) -> Array:
    """The mean weight at age in a month's catch."""
    w = stock.lb_per_kg * stock.males.weight_kg
    if stock.december_growth and month == DECEMBER:
        return w + np.diff(w, append=w[-1]) * mean_time_of_death(z)
    return w


def mean_time_of_death(z: ArrayLike) -> Array:
    """When the average death falls, as a share of an interval: 1/Z - 1/(exp(Z) - 1)."""
    z = np.asarray(z, dtype=float)
    large = np.maximum(z, SMALL_Z)
    return np.where(z < SMALL_Z, 0.5 - z / 12, 1 / large + np.exp(-large) / np.expm1(-large))


def under_quota(
    stock: Stock, year: Year, month: int, n: Array, left_lb: Array
) -> tuple[Array, Array, Array]:
    """A month's E and s when so much of the quota is left, and what is left after it."""
    e, s = year.planned(month)

    def fished(u: Array) -> tuple[Array, Array]:
        if year.second_s is None:
            return u * e, s
        return e, u[..., None] * s + (1 - u[..., None]) * year.second_s

    def y(u: Array) -> Array:
        *_, z = rates(stock, year, *fished(u), year.m_male)
        return year.q * u * e * over_ages(s * n * mean_survival(z) * weight_lb(stock, month, z))

    u = np.where(left_lb > 0, 1.0, 0.0)
    wanted_lb = y(u)
    fills = (left_lb > 0) & (wanted_lb > left_lb)
    if fills.any() and not stock.month_end_quota:
        u = _solve(lambda u: y(u) - left_lb, u, fills)
    return *fished(u), left_lb - wanted_lb


def mate(stock: Stock, year: Year, n_bar_males: Array, females: Array) -> dict[str, Array]:
    """The ratios in the month of mating, and the spawners among January's `females`."""
    mature = 1.0 * (stock.ages >= stock.mating.mature_age)
    m = year.m_female / MONTHS_PER_YEAR
    n_bar_females = females * np.exp(-m * (stock.mating.month - 1)) * mean_survival(m)
    n_male, n_female = n_bar_males @ mature, n_bar_females @ mature
    w_male = ratio(n_bar_males @ (mature * stock.males.weight_kg), n_male)
    w_female = ratio(n_bar_females @ (mature * stock.females.weight_kg), n_female)
    rho_sex, rho_size = ratio(n_male, n_female), ratio(w_male, w_female)
    p_mated = share_mated(stock.mating, rho_sex, rho_size)
    # The paper's program counts its spawners in the middle of January.
    s = p_mated * ((females * np.exp(-m / 2)) @ mature)
    return {"sex_ratio": rho_sex, "size_ratio": rho_size, "share_mated": p_mated, "spawners": s}


def share_mated(mating: Mating, rho_sex: Array, rho_size: Array) -> Array:
    """p_mated. The limit by size is capped at 1 in logarithms, so that it cannot overflow."""
    log_by_size = np.log(mating.size_coefficient) + mating.size_exponent * rho_size
    return np.minimum(mating.females_per_male * rho_sex, np.exp(np.minimum(log_by_size, 0)))


def price(p_0: Array, y: Array, y_other: Array, phi: float) -> Array:
    """P for crabs of the actual weight. It is P_0 where there is no supply at all."""
    supply = y + y_other
    return p_0 * np.where(supply > 0, supply, 1) ** phi


def size_premium(w: Array, w_actual: Array, epsilon: Array) -> Array:
    """The factor by which mean weight moves the price. It is 1 where nothing was weighed."""
    weighed = (w > 0) & (w_actual > 0)
    return (np.where(weighed, w, 1) / np.where(weighed, w_actual, 1)) ** epsilon


def over_ages(values: Array) -> Array:
    """Sum over the last axis. On so short an axis this is several times faster than `sum`."""
    return np.einsum("...a->...", values)


def _join(recruits: Array, older: Array) -> Array:
    shape = np.broadcast_shapes(recruits.shape, older.shape[:-1])
    crabs = np.empty((*shape, older.shape[-1] + 1))
    crabs[..., 0], crabs[..., 1:] = recruits, older
    return crabs


def _solve(excess: Callable[[Array], Array], shares: Array, chosen: Array) -> Array:
    """The `shares`, with the `chosen` ones moved between 0 and 1 until their excess is 0."""
    shares = np.broadcast_to(shares, chosen.shape).copy()

    # SciPy asks only about the scenarios that it has yet to solve.
    def unsolved(trial: Array, places: Array) -> Array:
        shares.flat[places] = trial
        return np.ravel(excess(shares))[places]

    places = np.flatnonzero(chosen)
    root = find_root(unsolved, (0.0, 1.0), args=(places,), tolerances={"xrtol": 1e-13})
    if not root.success.all():
        raise ConvergenceError("no effort could be found that lands the quota")
    shares.flat[places] = root.x
    return shares
