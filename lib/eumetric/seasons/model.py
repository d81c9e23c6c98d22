r"""Staley's model: fleets that follow their success, and the worth of a fish in the sea.

Classes of fish are numbered :math:`i`, gears :math:`j`, and periods :math:`k`. An index is left off
where it can be.

**Effort.** A gear's success :math:`I` is the fish that it keeps in a boat-day, with catchability
:math:`q`. Sport effort is in proportion to it, and troll effort saturates:

.. math:: I_j = \sum_i q_{ij}\,N_i

.. math::
    E_\text{sport} &= E_\text{base}\,\frac{I}{I_\text{base}} \\
    E_\text{troll} &= \frac{E_\text{max}\,I}{I_\text{half} + I}

Each curve passes through the base year, so
:math:`E_\text{max} = E_\text{base}\,(I_\text{half} + I_\text{base}) / I_\text{base}`.

**One period.** A share :math:`H` of the released fish die, so a boat-day kills with catchability
:math:`q_\text{kill} = q + H q_\text{rel}`. In the open gears, mortality and landed catch are

.. math::
    Z &= M + \sum_j E_j\,(q_j + H_j\,q_{\text{rel},j}) \\
    C_j &= q_j E_j\,N\,\frac{1 - e^{-Z}}{Z}

A share :math:`m` of a class matures, and :math:`p_k` of that run has left by the end of period
:math:`k`. The rest stay:

.. math:: N_{k+1} = N_k\,e^{-Z}\,\frac{1 - m\,p_k}{1 - m\,p_{k-1}}

If a share :math:`p_\text{out}` emigrates in a year of 24 periods, each period also multiplies
:math:`N` by :math:`(1 - p_\text{out})^{1/24}`. Outside a species' own season, its :math:`q` is
added to :math:`q_\text{rel}`.

With one class, one proportional fleet and very short periods, this becomes

.. math:: \frac{dN}{dt} = -\frac{F}{N_\text{base}}\,N^2

so 1% more fish at the start leave only :math:`1 / (F + 1)` per cent more at the end.

**The objective.** The control :math:`u` is 1 if a gear is open and 0 if it is closed. With
:math:`n = \ln N`, and with the fish that leave counted in :math:`Z`, a period is

.. math:: n_{k+1} = n_k - Z_k(n_k, u_k)

Each period earns :math:`V_k`. A fish left above its target earns a share :math:`r` of its price:

.. math::
    J &= \sum_k V_k(n_k, u_k) + V_\text{end} \\
    V_\text{end} &= r \sum_i P_i\,(N_i - N_{\text{target},i})

A class may have a value of its own in place of :math:`r P_i`. A penalty on missing a target, on
either side, takes this from :math:`V_\text{end}`:

.. math:: V_\text{miss} \sum_i \left(\frac{N_i}{N_{\text{target},i}} - 1\right)^2

**Costates.** The Lagrangian charges :math:`\lambda` for any fish that the dynamics do not allow:

.. math:: \mathcal{L} = J - \sum_k \lambda_{k+1}\,(n_{k+1} - n_k + Z_k)

For one class and one gear, we choose the charges so that

.. math::
    \frac{\partial\mathcal{L}}{\partial n_k} = \frac{\partial V_k}{\partial n_k} - \lambda_k
        + \lambda_{k+1} - \lambda_{k+1} \frac{\partial Z_k}{\partial n_k} = 0

This gives the costates, and then the gradient:

.. math::
    \lambda_k &= \lambda_{k+1} + \frac{\partial V_k}{\partial n_k}
        - \lambda_{k+1} \frac{\partial Z_k}{\partial n_k} \\
    \frac{dJ}{du_k} &= \frac{\partial V_k}{\partial u_k}
        - \lambda_{k+1} \frac{\partial Z_k}{\partial u_k}

In the whole fishery a fish fetches :math:`P_{ij}`. A boat-day lands fish worth
:math:`V_\text{land}`, and kills fish that were worth :math:`V_\text{sea}`:

.. math::
    V_{\text{land},j} &= \sum_i P_{ij}\,q_{ij}\,N_i \\
    V_{\text{sea},j} &= \sum_i \lambda_{i,k+1}\,q_{\text{kill},ij}

So a period's fishing adds this to :math:`\mathcal{L}`:

.. math:: \sum_j u_j\,E_j\,(V_{\text{land},j} - V_{\text{sea},j})

Its slope in :math:`n_i`, with :math:`E' = dE/dI`, gives the recursion. That runs backwards from
:math:`\lambda_i = r P_i N_i` at the year's end:

.. math::
    \lambda_{i,k} = \lambda_{i,k+1} &+ N_i \sum_j u_j\,q_{ij}\,\bigl[E_j P_{ij} \\
    &+ E'_j\,(V_{\text{land},j} - V_{\text{sea},j})\bigr]

**Open or closed.** Its slope in :math:`u_j` is the switching function. Open where it is positive:

.. math:: \frac{dJ}{du_j} = E_j\,(V_{\text{land},j} - V_{\text{sea},j})

The slips in the thesis's own equations are in `eumetric.seasons.optimisation`.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, pdtr, pdtrc

from eumetric._core.checks import Array
from eumetric._core.numerics import mean_above, ratio
from eumetric.catch import mean_survival
from eumetric.seasons.records import Fishery, Species

# A limit of nothing is taken as this weight, which keeps every logarithm finite.
LIGHTEST_LB = 1e-30
# No fish is this long, so a longer limit is the same limit, and its weight need not overflow.
LONGEST_IN = 1e6


class Response(NamedTuple):
    """E = (fixed + slope I) / (1 + crowding I). All three kinds of response have this form."""

    fixed: Array
    slope: Array
    crowding: Array

    def effort(self, cpue: Array) -> Array:
        """E, the boat-days that a gear fishes if it is open."""
        return (self.fixed + self.slope * cpue) / (1 + self.crowding * cpue)

    def marginal_effort(self, cpue: Array) -> Array:
        """E', the derivative of effort with respect to catch per boat-day."""
        return self.slope / (1 + self.crowding * cpue) ** 2


class Rates(NamedTuple):
    """What the equations need, by period, class and gear; or the same for a single period."""

    kept: Array  # q
    released: Array  # q_rel
    killed: Array  # q_kill
    dying: Array  # H
    weight_lb: Array  # of a kept fish
    natural: Array  # M
    staying: Array  # (1 - m p_k) / (1 - m p_k-1), times the share that does not emigrate
    response: Response

    def by_period(self) -> list["Rates"]:
        """The rates of each period in turn."""
        *arrays, response = self
        return list(map(Rates, *arrays, map(Response, *response)))

    def sorted_as(self, kept: Array, released: Array) -> "Rates":
        """The rates with other catchabilities."""
        return self._replace(kept=kept, released=released, killed=kept + self.dying * released)


def mortality(now: Rates, effort: Array) -> Array:
    """Z, by class."""
    return now.natural + effort @ now.killed.swapaxes(-1, -2)


def step(now: Rates, numbers: Array, u: Array | float) -> tuple[Array, Array]:
    """One period: the next N, and the boat-days fished. `numbers` may have a row for each trial."""
    effort = u * now.response.effort(numbers @ now.kept)
    return numbers * np.exp(-mortality(now, effort)) * now.staying, effort


def mean_numbers(numbers: Array | float, z: Array | float) -> Array:
    """N (1 - exp(-Z)) / Z. Times q E it is the catch C, and times M the natural deaths."""
    return numbers * mean_survival(z)


class Problem:
    """The objective of one fishery, prepared once for many trial policies.

    A fish is priced by its weight or, for a gear that is paid by effort, as one boat-day.
    """

    def __init__(self, fishery: Fishery) -> None:
        self.fishery, self.rates = fishery, rates(fishery)
        self.periods = self.rates.by_period()
        by_weight = np.array([gear.paid_by == "weight" for gear in fishery.gears])
        self.fish_price = fishery.price_usd[:, None] * np.where(by_weight, self.rates.weight_lb, 1)
        self.earning = self.fish_price * self.rates.kept  # P q
        self.start = initial_numbers(fishery)
        self.targets = np.array([one.target_fish for one in fishery.classes])
        per_lb = fishery.terminal_share * fishery.terminal_price_usd_per_lb
        self.terminal_price = per_lb * fishery.weight_lb[-1]  # r P
        for i, one in enumerate(fishery.classes):
            if one.terminal_value_usd is not None:
                self.terminal_price[i] = one.terminal_value_usd
        self.penalty = ratio(np.array(fishery.target_penalty_usd), self.targets**2)

    def earn(self, k: int, numbers: Array, u: Array) -> tuple[Array, Array]:
        """The next N, and each gear's revenue u E V_land, in period `k` (from 0)."""
        later, effort = step(self.periods[k], numbers, u)
        return later, effort * (numbers @ self.earning[k])

    def payoff(self, numbers: Array) -> Array:
        """V_end, the worth of the year's last fish, above or below their targets."""
        surplus = numbers - self.targets
        return surplus @ self.terminal_price - surplus**2 @ self.penalty

    def marginal_payoff(self, numbers: Array) -> Array:
        """What one more fish of each class adds to V_end: r P, if there is no penalty."""
        return self.terminal_price - 2 * (numbers - self.targets) * self.penalty

    def forward(self, u: Array) -> tuple[Array, float]:
        """One policy's N, at the start of each period and at the year's end, and its J."""
        numbers, revenue = np.empty((len(u) + 1, len(self.start))), np.empty(u.shape)
        numbers[0] = self.start
        for k, now_open in enumerate(u.astype(float)):
            numbers[k + 1], revenue[k] = self.earn(k, numbers[k], now_open)
        return numbers, float(revenue.sum() + self.payoff(numbers[-1]))


class Conditions(NamedTuple):
    """The Lagrange conditions along one policy's year. Money is in dollars.

    `numbers` and `costates` are by class, at the start of each period and at the year's end. A
    costate is the derivative of the objective with respect to the logarithm of numbers. The rest
    are by period and gear: the worth of what a boat-day lands, the worth in the sea of what it
    kills, and the boat-days that would be fished if the gear were open.
    """

    numbers: Array
    costates: Array
    landed_value_usd: Array
    shadow_cost_usd: Array
    effort: Array

    @property
    def shadow_prices(self) -> Array:
        """The worth of one more fish in the sea; 0 for a class that has none."""
        return ratio(self.costates, self.numbers)

    @property
    def gradient(self) -> Array:
        """The switching function: the derivative of the objective with respect to each control."""
        return self.effort * (self.landed_value_usd - self.shadow_cost_usd)


def recursion_terms(problem: Problem, u: Array, numbers: Array) -> tuple[Array, ...]:
    """What the recursion needs that does not depend on the costates, for every period at once.

    These are E, V_land, what each class earns, and the boat-days that it attracts to each gear.
    """
    n, response = numbers[:-1, :, None], problem.rates.response
    success, earnings = n * problem.rates.kept, n * problem.earning
    cpue, v_land = success.sum(axis=1), earnings.sum(axis=1)
    effort = response.effort(cpue)
    earned = (earnings * (u * effort)[:, None]).sum(axis=2)  # the sum of N u q E P
    attracted = success * (u * response.marginal_effort(cpue))[:, None]  # N u q E'
    return effort, v_land, earned, attracted


def last_costates(problem: Problem, numbers: Array) -> Array:
    """r P N, the slope of the terminal payoff."""
    return problem.marginal_payoff(numbers[-1]) * numbers[-1]


def backward(problem: Problem, u: Array, numbers: Array, last: Array) -> Conditions:
    """The adjoint: the costates, from the `last` back to the first."""
    effort, v_land, earned, attracted = recursion_terms(problem, u, numbers)
    costates, v_sea = np.empty(numbers.shape), np.empty(u.shape)
    costates[-1] = later = last
    for k in reversed(range(len(u))):
        v_sea[k] = later @ problem.periods[k].killed
        costates[k] = later = later + earned[k] + attracted[k] @ (v_land[k] - v_sea[k])
    return Conditions(numbers, costates, v_land, v_sea, effort)


def switch(conditions: Conditions) -> Array:
    """Open wherever a boat-day lands more than it costs the sea."""
    return conditions.gradient > 0


# From a fishery and its regulations to the rates.


def rates(fishery: Fishery) -> Rates:
    """The fishery's rates under its regulations. Nothing happens to a class until it enters."""
    kept, released, weight_lb = sort_catch(fishery)
    if fishery.keeping is not None:
        kept, released = kept * fishery.keeping, released + kept * (1 - fishery.keeping)
    present = recruited(fishery)
    kept, released = kept * present[..., None], released * present[..., None]
    shares = [gear.release_mortality for gear in fishery.gears]
    dying = np.full((fishery.periods, 1, len(shares)), shares)
    natural = present * np.array([one.m_per_period for one in fishery.classes])
    to_come = {one.name: run_to_come(one, fishery.periods) for one in fishery.species}
    stay = staying(
        np.column_stack([to_come[one.species] for one in fishery.classes]),
        np.array([one.maturing for one in fishery.classes]),
    )
    killed, stay = kept + dying * released, np.where(present, stay, 1) * resident(fishery)
    return Rates(kept, released, killed, dying, weight_lb, natural, stay, response(fishery))


def recruited(fishery: Fishery) -> Array:
    """Whether each class has entered, by period and class."""
    first = np.array([one.first_period for one in fishery.classes])
    return np.arange(1, fishery.periods + 1)[:, None] >= first


def initial_numbers(fishery: Fishery) -> Array:
    """The fish in each class as it enters the year."""
    return np.array([one.initial_fish for one in fishery.classes])


def run_to_come(species: Species, periods: int) -> Array:
    """1 - p, at the start of the year and after each period."""
    return ndtr((species.run_mean_periods - np.arange(periods + 1)) / species.run_sd_periods)


def staying(to_come: Array, m: Array | float) -> Array:
    """The share of each period's survivors that stays at sea."""
    at_sea = 1 - m + m * to_come
    return ratio(at_sea[1:], at_sea[:-1])


def resident(fishery: Fishery) -> Array:
    """The share of each period's survivors that does not emigrate, by period and class."""
    p_out = np.array([one.emigrating for one in fishery.classes])
    return np.where(recruited(fishery), (1 - p_out) ** (1 / fishery.periods), 1)


def response(fishery: Fishery) -> Response:
    """Each gear's curve of effort on success, through the base year of each period."""
    gears, e_base = fishery.gears, fishery.planned_effort
    fixed = np.array([gear.response == "fixed" for gear in gears])
    i_half = [one.half_saturation_cpue if one.response == "saturating" else np.inf for one in gears]
    crowding = np.full(e_base.shape, 1 / np.array(i_half))
    slope = e_base * (1 / fishery.base_cpue + crowding)
    return Response(e_base * fixed, slope * ~fixed, crowding)


def limit_weight_lb(fishery: Fishery, size_limit_in: Array) -> Array:
    """The weight of a fish that is just legal, by period, class and gear."""
    limits = np.broadcast_to(np.minimum(size_limit_in, LONGEST_IN), fishery.catchability.shape)
    weights = np.empty(limits.shape)
    for species in fishery.species:
        classes = fishery.of_species(species.name)
        weights[:, classes] = species.length_weight.weight(limits[:, classes])
    return np.maximum(weights, LIGHTEST_LB)


def standard_scores(fishery: Fishery, size_limit_in: Array) -> tuple[Array, Array]:
    """Size limits as standard scores of each class's log weight, and its standard deviation."""
    spreads = {species.name: species.log_weight_sd for species in fishery.species}
    sd = np.array([spreads[one.species] for one in fishery.classes])[:, None]
    times_mean = limit_weight_lb(fishery, size_limit_in) / fishery.weight_lb[..., None]
    return np.log(times_mean) / sd + sd / 2, sd


def sort_catch(fishery: Fishery) -> tuple[Array, Array, Array]:
    """q, q_rel and the weight of a kept fish, when the weights in a class are lognormal.

    A limit above the base moves kept fish to the released; one below it moves released fish to the
    kept. Neither changes how many are hooked.
    """
    kept, released = fishery.catchability, fishery.shaker_catchability
    base_limits = np.array([gear.base_limit_in for gear in fishery.gears])
    if (fishery.size_limit_in == base_limits).all():
        return kept, released, fishery.kept_weight_lb

    mean_lb = fishery.weight_lb[..., None]
    old, sd = standard_scores(fishery, base_limits)
    new, _ = standard_scores(fishery, fishery.size_limit_in)
    # Ratios of far tails are taken in logarithms.
    higher, lower = np.maximum(new, old), np.minimum(new, old)
    still_kept = kept * np.exp(log_ndtr(-higher) - log_ndtr(-old))
    weight_lb = fishery.kept_weight_lb * (mean_above(higher, sd) / mean_above(old, sd))
    released = released + (kept - still_kept)
    if (lower == old).all():
        return still_kept, released, weight_lb

    # With both signs turned, `mean_above` gives the mean below.
    shakers, log_still_short = fishery.shaker_catchability, log_ndtr(lower) - log_ndtr(old)
    newly_kept = -shakers * np.expm1(log_still_short)
    short_lb = np.exp(log_still_short) * mean_above(-lower, -sd)
    newly_kept_lb = shakers * mean_lb * (mean_above(-old, -sd) - short_lb)
    now_kept, landed_lb = still_kept + newly_kept, still_kept * weight_lb + newly_kept_lb
    np.divide(landed_lb, now_kept, out=weight_lb, where=newly_kept > 0)
    return now_kept, released - newly_kept, weight_lb


def within_bags(now: Rates, numbers: Array, members: Array, bag_limit: Array) -> Rates:
    """A period's rates when fish beyond the bag are released.

    `numbers` is a row of classes, and `members` has a row that marks each species' classes.
    """
    bites = members @ (numbers.swapaxes(-1, -2) * now.kept)
    kept = now.kept * (members.T @ share_within_bag(bites, bag_limit))
    return now.sorted_as(kept, now.released + np.maximum(now.kept - kept, 0))


def share_within_bag(mean_catch: Array, bag_limit: Array) -> Array:
    """The share of a Poisson catch that fits in the bag. A limit of 0 means no limit."""
    limited = np.broadcast_to(bag_limit > 0, mean_catch.shape)
    bag, mean = bag_limit[limited], np.maximum(mean_catch[limited], np.finfo(float).tiny)
    share = np.ones(mean_catch.shape)
    share[limited] = pdtr(bag - 1, mean) + bag * pdtrc(bag, mean) / mean
    return share
