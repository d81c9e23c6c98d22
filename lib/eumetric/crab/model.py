r"""Reeves and Marasco's model: two sexes by age, of which the males are fished month by month.

**One month.** Each of :math:`E` pot-lifts has the month's catchability :math:`q`, and the size
limit makes the share :math:`s_a` of age :math:`a` available. Month :math:`k` has the share
:math:`p_k` of the yearly :math:`M_a`, which is 1/12 unless a schedule says otherwise. Its rates are

.. math:: F = s_a\,q\,E, \qquad Z = p_k\,M_a + F

Pots bring up the share :math:`s_a^\text{max}`. If the share :math:`H` of released males die, then
:math:`Z` gains :math:`H\,(s_a^\text{max} - s_a)\,q\,E`. Of :math:`N` males, :math:`N e^{-Z}` see
the month out. Their mean abundance and their catch are

.. math:: \bar N = N\,\frac{1 - e^{-Z}}{Z}, \qquad C = F \bar N

A crab that starts the month at the weight :math:`W` and gains :math:`\Delta W` gives the yield

.. math:: Y = C \left[ W + \Delta W \left( \frac{1}{Z} - \frac{1}{e^{Z} - 1} \right) \right]

Without a schedule of growth, crabs grow in a step at New Year and :math:`\Delta W` is 0. Under
`december_growth`, December's :math:`\Delta W` takes in that step.

**A quota.** In the month that fills the quota :math:`Q`, only the share :math:`u` of the effort is
fished under it. The rest stays in port, or fishes under a second size limit:

.. math:: Y(uE) = Q - Y_\text{earlier months}

**Mating.** With :math:`\rho_\text{sex}` males per female, and males :math:`\rho_\text{size}` times
as heavy, the share of females that mate is, with the paper's constants,

.. math:: p_\text{mated} = \min\left(1,\; 4\rho_\text{sex},\; 0.065\,e^{1.7\rho_\text{size}}\right)

The linear option puts :math:`0.5\,\rho_\text{size}` for the last term, or 1 above a ratio of 1.7.

Mated females are the spawners :math:`S`. After a lag they give male recruits on a Ricker or a
Beverton-Holt curve:

.. math:: R = \alpha S e^{-\beta S} \quad\text{or}\quad R = \frac{\alpha S}{1 + \beta S}

For 1% more spawners, these give :math:`1 - \beta S` and :math:`1 / (1 + \beta S)` per cent more.

**Money.** The price falls with supply, by the flexibility :math:`\varphi`. It rises with buyers'
income :math:`x`, by :math:`\varphi_x`, and with the catch's mean weight :math:`\bar W`, by the size
response :math:`\varepsilon`:

.. math:: P = P_0\,x^{\varphi_x}\,(Y + Y_\text{other})^{\varphi}
    \left( \frac{\bar W}{\bar W_\text{actual}} \right)^{\varepsilon}

The annual return is the revenue :math:`V` less the cost of the pot-lifts. One more pound cheapens
the others, and so is worth less than its price:

.. math:: V = PY, \qquad \frac{1}{P}\frac{dV}{dY} = 1 + \frac{\varphi\,Y}{Y + Y_\text{other}}

**Stability** is scored by the catch's coefficient of variation over the years, and by its mean
change from one year to the next:

.. math:: \frac{\sigma_Y}{\bar Y}, \qquad \frac{\overline{|Y_y - Y_{y-1}|}}{\bar Y}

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

from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError
from eumetric._core.numerics import ratio
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.catch import mean_survival

if TYPE_CHECKING:
    from eumetric.crab.records import Mating, Sex, Stock

DECEMBER = MONTHS_PER_YEAR - 1
# Below this Z the two terms of `mean_time_of_death` cancel, and its series is the more exact.
SMALL_Z = 1e-4
# A single 0 in place of an array of them keeps the months without fishing quick.
NOTHING = np.zeros(())
# A quota is met to within this share of itself, usually in five steps or so.
QUOTA_TOLERANCE, MOST_STEPS = 1e-13, 200


class Year(NamedTuple):
    """One year's conditions. `q` and `e` are by month.

    `own_s` has the months, from 0, with a size limit of their own. A quota that is not `binding`
    is checked only at each month's end.
    """

    q: Array
    e: Array
    s: Array
    h: Array
    m_male: Array
    m_female: Array
    own_s: Mapping[int, Array] = {}
    quota_lb: Array | None = None
    binding: bool = True
    second_s: Array | None = None
    male_recruits: Array | None = None
    recruit_multiplier: Array | float = 1.0

    def planned(self, month: int) -> tuple[Array, Array]:
        """A month's E and s, while no quota is filled."""
        return self.e[..., month], self.own_s.get(month, self.s)

    def fished(self, month: int, u: Array) -> tuple[Array, Array]:
        """A month's E and s, when the quota is filled after the share u of its effort."""
        e, s = self.planned(month)
        if self.second_s is None:
            return u * e, s
        return e, u[..., None] * s + (1 - u[..., None]) * self.second_s


class Fishing(NamedTuple):
    """What a year did to the males. `quota_left_lb` is below 0 if the quota was overshot."""

    by_age: dict[str, Array]
    by_month: list[dict[str, Array]]
    n_bar_at_mating: Array
    quota_left_lb: Array | None

    @property
    def potlifts(self) -> Array:
        """The year's effort, as it was fished."""
        return np.asarray(sum(month["potlifts"] for month in self.by_month))


class Outcome(NamedTuple):
    """One year of the stock: January's crabs, and what came of them."""

    year: Year
    males: Array
    females: Array
    fishing: Fishing
    surviving_females: Array
    breeding: dict[str, Array]


def run(
    stock: Stock,
    years: Sequence[Year],
    manage: Callable[[Year, Array, Array, Sequence[Outcome]], Year] | None = None,
    fish_elsewhere: Callable[[Stock, Year, Year, Array], Fishing] | None = None,
) -> list[Outcome]:
    """Take the stock through all the `years` but the last, to which the December bug looks.

    `manage` may change a year after seeing its January. `fish_elsewhere` has workers do `fish`.
    """
    older_males, older_females = stock.males.initial_crabs[1:], stock.females.initial_crabs[1:]
    outcomes: list[Outcome] = []
    for year, next_year in pairwise(years):
        r = year.male_recruits
        if r is None:
            assert stock.recruitment and stock.recruit_lag_years  # checked before the run
            spawners = outcomes[-stock.recruit_lag_years].breeding["spawners"]
            r = np.asarray(stock.recruitment.recruits(spawners))
        r = np.asarray(r * year.recruit_multiplier)
        males = _join(r, older_males)
        females = _join(r * (1 / stock.male_share - 1), older_females)
        if manage:
            year = manage(year, males, females, outcomes)
        fishing = (fish_elsewhere or fish)(stock, year, next_year, males)
        surviving_females = females * np.exp(-year.m_female)
        breeding = mate(stock, year, fishing.n_bar_at_mating, females)
        outcomes.append(Outcome(year, males, females, fishing, surviving_females, breeding))
        older_males = fishing.by_age["survivors"][..., :-1]
        older_females = surviving_females[..., :-1]
    return outcomes


def fish(stock: Stock, year: Year, next_year: Year, n: Array) -> Fishing:
    """Take January's `n` males through to the end of December."""
    caught = caught_lb = release_deaths = natural_deaths = np.zeros(len(stock.ages))
    by_month, left_lb = [], year.quota_lb
    for month in range(MONTHS_PER_YEAR):
        e, s = year.planned(month)
        if left_lb is not None and e.any():
            u = share_under_quota(stock, year, month, n, left_lb)
            e, s = year.fished(month, u)
        m = stock.males.m_shares[month] * year.m_male
        f, f_release, z = rates(stock, year, month, e, s, m)
        n_bar = n * mean_survival(z)

        natural_deaths = natural_deaths + m * n_bar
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
            if left_lb is not None:
                left_lb = np.where(u < 1, np.minimum(left_lb, 0), left_lb - landed["catch_lb"])
        by_month.append(landed)

        if stock.december_bug and month == DECEMBER:
            *_, z = rates(stock, next_year, month, *next_year.planned(month), m)
        n = n * np.exp(-z)

    by_age = {
        "catch_crabs": caught,
        "catch_lb": caught_lb,
        "release_deaths": release_deaths,
        "natural_deaths": natural_deaths,
        "survivors": n,
    }
    return Fishing(by_age, by_month, n_bar_at_mating, left_lb)


def rates(
    stock: Stock, year: Year, month: int, e: Array, s: Array, m: Array
) -> tuple[Array, Array, Array]:
    """A month's F, its rate of death after release, and Z. `m` is the month's own."""
    f = f_release = NOTHING
    if e.any():
        qe = year.q[month] * e[..., None]
        f = s * qe
        if year.h.any():
            f_release = year.h[..., None] * np.maximum(stock.hauled - s, 0) * qe
    return f, f_release, m + f + f_release


def weight_lb(stock: Stock, month: int, z: Array) -> Array:
    """The mean weight at age in a month's catch."""
    w, delta_w = stock.start_weight_lb[month], stock.gain_lb[month]
    return w + delta_w * mean_time_of_death(z) if delta_w.any() else w


def mean_time_of_death(z: ArrayLike) -> Array:
    """When the average death falls, as a share of an interval: 1/Z - 1/(exp(Z) - 1)."""
    z = np.asarray(z, dtype=float)
    large = np.maximum(z, SMALL_Z)
    return np.where(z < SMALL_Z, 0.5 - z / 12, 1 / large + np.exp(-large) / np.expm1(-large))


def share_under_quota(stock: Stock, year: Year, month: int, n: Array, left_lb: Array) -> Array:
    """u, the share of a month's effort that is fished before the rest of the quota is landed."""
    u = np.where(left_lb > 0, 1.0, 0.0)
    if not (year.binding and u.any()):
        return u

    def y(f_n: Array, z: Array) -> Array:
        return over_ages(f_n * (mean_survival(z) * weight_lb(stock, month, z)))

    m = stock.males.m_shares[month] * year.m_male
    f, _, z_open = rates(stock, year, month, *year.planned(month), m)
    f_n = f * n
    # No month lands more than it would if Z were 0, so most scenarios need no solving.
    near = (left_lb > 0) & (y(f_n, NOTHING) > left_lb)
    if not near.any():
        return u
    *_, z_shut = rates(stock, year, month, *year.fished(month, NOTHING), m)
    *by_age, left_lb = np.broadcast_arrays(f_n, z_shut, z_open, left_lb[..., None])
    f_n, z_shut, z_open = (values[near] for values in by_age)
    left_lb, slope = left_lb[..., 0][near], z_open - z_shut

    def filling(u: Array) -> Array:
        """The share u lands u y(F N, Z), and Z follows a straight line in u."""
        return np.minimum(left_lb / y(f_n, z_shut + u[..., None] * slope), 1)

    u = np.broadcast_to(u, near.shape).copy()
    u[near] = _fixed_point(filling)
    return u


def mate(stock: Stock, year: Year, n_bar_males: Array, females: Array) -> dict[str, Array]:
    """The ratios in the month of mating, and the spawners among January's `females`."""
    month, m, p = stock.mating.month - 1, year.m_female, stock.females.m_shares
    n_bar_females = females * np.exp(-p[:month].sum(axis=0) * m) * mean_survival(p[month] * m)

    def number_and_weight(n_bar: Array, sex: Sex) -> tuple[Array, Array]:
        n = over_ages(stock.mature * n_bar)
        return n, ratio(over_ages(stock.mature * sex.monthly_weight_kg[month] * n_bar), n)

    n_male, w_male = number_and_weight(n_bar_males, stock.males)
    n_female, w_female = number_and_weight(n_bar_females, stock.females)
    rho_sex, rho_size = ratio(n_male, n_female), ratio(w_male, w_female)
    p_mated = share_mated(stock.mating, rho_sex, rho_size)
    # The paper's program counts its spawners in the middle of January.
    s = p_mated * over_ages(stock.mature * females * np.exp(-p[0] * m / 2))
    return {"sex_ratio": rho_sex, "size_ratio": rho_size, "share_mated": p_mated, "spawners": s}


def share_mated(mating: Mating, rho_sex: Array, rho_size: Array) -> Array:
    """p_mated. The exponential is capped at 1 in logarithms, so that it cannot overflow."""
    if mating.size_form == "linear":
        by_size = np.minimum(mating.size_coefficient * rho_size, 1)
    else:
        log_by_size = np.log(mating.size_coefficient) + mating.size_exponent * rho_size
        by_size = np.exp(np.minimum(log_by_size, 0))
    if mating.full_size_ratio is not None:
        by_size = np.where(rho_size > mating.full_size_ratio, 1, by_size)
    return np.minimum(mating.females_per_male * rho_sex, by_size)


def price(p_0: Array, x: Array, phi_x: float, y: Array, y_other: Array, phi: float) -> Array:
    """P for crabs of the actual weight. Where there is no supply at all, it is taken as 1."""
    supply = y + y_other
    return p_0 * x**phi_x * np.where(supply > 0, supply, 1) ** phi


def size_premium(w: Array, w_actual: Array, epsilon: Array) -> Array:
    """The factor by which mean weight moves the price. It is 1 where nothing was weighed."""
    weighed = (w > 0) & (w_actual > 0)
    return (np.where(weighed, w, 1) / np.where(weighed, w_actual, 1)) ** epsilon


def cv(y: Array) -> Array:
    """The coefficient of variation along a last axis of years."""
    return ratio(y.std(axis=-1, ddof=1), abs(y.mean(axis=-1)))


def mean_change(y: Array) -> Array:
    """The mean step, up or down, along a last axis of years, over the mean level."""
    return ratio(abs(np.diff(y)).mean(axis=-1), abs(y.mean(axis=-1)))


def over_ages(values: Array) -> Array:
    """Sum over the last axis. On so short an axis this is several times faster than `sum`."""
    return np.einsum("...a->...", values)


def _join(recruits: Array, older: Array) -> Array:
    shape = np.broadcast_shapes(recruits.shape, older.shape[:-1])
    crabs = np.empty((*shape, older.shape[-1] + 1))
    crabs[..., 0], crabs[..., 1:] = recruits, older
    return crabs


def _fixed_point(g: Callable[[Array], Array]) -> Array:
    """Each u between 0 and 1 for which g(u) = u, by false position with the Pegasus rule.

    With SciPy's `find_root` in its place, a thousand futures under a quota take two to three times
    as long. Each u stops moving once it is found, so that it does not depend on the others.
    """
    other, u = np.zeros(()), np.ones(())
    other_miss, miss = g(other) - other, g(u) - u
    for _ in range(MOST_STEPS):
        found = abs(miss) <= QUOTA_TOLERANCE * u
        if found.all():
            return u
        between = ratio(other * abs(miss) + u * abs(other_miss), abs(miss) + abs(other_miss))
        new = np.where(found, u, between)
        new_miss = g(new) - new
        crossed = np.sign(new_miss) != np.sign(miss)
        shrunk = other_miss * ratio(abs(miss), abs(miss) + abs(new_miss))
        other, other_miss = np.where(crossed, u, other), np.where(crossed, miss, shrunk)
        u, miss = new, new_miss
    raise ConvergenceError("no effort could be found that lands the quota")
