r"""Funk's model: follow a recruit through the fishing seasons, and add up what is landed from it.

Age :math:`t` is in months, length :math:`L` in cm and weight :math:`W` in kg. Rates are monthly.

**Growth.** Funk's fish lengthen at a steady rate, though any curve of `eumetric.growth` will serve:

.. math:: L = L_0 + v\,t, \qquad W = c\,L^{b}

**Death.** Small fish die young, and a stock may add a constant rate to :math:`M`. A fish under the
limit is released, and then dies with the chance :math:`H`, which is held between 0 and 1:

.. math:: M = \frac{\kappa}{W}, \qquad H = h_0 + h_1 L

**Survival.** In an open season, the numbers under the limit fall at the sum of two rates. For a
legal fish put 1 for :math:`H`. The selectivity :math:`s` multiplies :math:`F`, and is 0 in winter:

.. math:: \frac{dN}{dt} = -\left(\frac{\kappa}{W} + F H\right) N

A rate that is summed over age is a **hazard**. Over one stretch from age 0, the two hazards give

.. math::
    \begin{aligned}
    \ln \frac{N}{N_0} = {} & -\frac{\kappa \left(L^{1-b} - L_0^{1-b}\right)}{c\,v\,(1-b)} \\
    & - F\,t \left(h_0 + h_1 \frac{L_0 + L}{2}\right)
    \end{aligned}

**Selectivity** is set by age, and by whether a fish will mature this year:

.. math::
    s = \begin{cases} s_a & \text{if maturing} \\ s_a\,s_\text{immature} & \text{if not} \end{cases}

**Yield.** A group is landed from the age at which it reaches the limit until it leaves to spawn:

.. math:: Y = F \int_{t_\text{legal}}^{t_\text{spawn}} s(t)\,N(t)\,W(t)\,dt

Its value has the price :math:`P` as well:

.. math:: V = F \int_{t_\text{legal}}^{t_\text{spawn}} s(t)\,N(t)\,W(t)\,P(t)\,dt

**Other rules.** A fish that is big enough to take the gear is kept with the chance
:math:`p_\text{keep}`. That is 0 outside a slot of legal lengths, and within it is the share that is
not let go by choice. Funk keeps every fish above the limit, which is a special case of

.. math::
    \frac{dN}{dt} = -\left(M + s F \left[p_\text{keep} + (1 - p_\text{keep})\,H\right]\right) N

**A spread of sizes.** A fish that is :math:`x` times the mean length at every age fares as the mean
fish would under limits :math:`x` times shorter. With :math:`\phi` the lognormal density,

.. math:: Y = F \int \phi(x)\,x^b \int s(t)\,p_\text{keep}\,N(t, x)\,W(t)\,dt\,dx

**Spawning potential** is the mature biomass summed over life, as a share of that with no fishing:

.. math:: \text{SPR} = \frac{B(F)}{B(0)}

.. math:: B = \int \phi(x)\,x^b \int_{t_\text{mature}(x)}^\infty N(t, x)\,W(t)\,dt\,dx

**Saturation.** Shakers take up a share :math:`p_\text{busy}` of the gear's time under a reference
limit. Under another, that share is in proportion to the shakers hooked, :math:`C_\text{shakers}`:

.. math::
    \frac{F}{F_\text{ref}} =
    \frac{1 - p_\text{busy}\,C_\text{shakers} / C_\text{shakers, ref}}{1 - p_\text{busy}}

**Escapement.** The spawners are the fish of each group that are left when it goes home:

.. math:: S = \sum_\text{groups} N(t_\text{spawn})

**Advice.** The loss from a limit is the share of the best yield that it gives up:

.. math:: \text{loss} = 1 - \frac{Y(\text{limit}, F, H)}{Y(\text{best limit}, F, H)}

**Tags.** With rates for a whole season, the catch follows from the fish left at its end:

.. math:: C = \frac{F}{F+M}\,N_\text{end}\left(e^{F+M} - 1\right)

Funk solves this for :math:`F` by Newton-Raphson, where `catch.solve_f` keeps between two bounds:

.. math:: F_{k+1} = F_k - \frac{C(F_k) - C_\text{observed}}{C'(F_k)}

With :math:`Z = F + M`, the slope that he needs is

.. math:: C' = N_\text{end}\left[\frac{F\,e^{Z}}{Z} + \frac{M\left(e^{Z} - 1\right)}{Z^2}\right]

**The hook trial.** The sums that `compare_regressions` takes are of length and of the angle

.. math:: \theta = \arcsin\sqrt{H}

**Closures.** A closure multiplies :math:`F` by :math:`G`. With :math:`Z = G F + M`, the share of
the fish that is hooked in a season of :math:`\Delta t` months is

.. math:: U(G) = \frac{G F}{Z}\left(1 - e^{-Z \Delta t}\right)

It rises with :math:`G`, so just one :math:`G` gives each ratio :math:`U(G) / U(1)`:

.. math:: \frac{dU}{dG} = F\,\frac{M + (G F Z \Delta t - M)\,e^{-Z \Delta t}}{Z^2}
"""

from __future__ import annotations

import math
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, roots_legendre

from eumetric import catch
from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric._core.units import LB_PER_KG, MONTHS_PER_YEAR
from eumetric.growth import Curve, Linear

if TYPE_CHECKING:  # The records' own methods call these equations.
    from eumetric.troll.life_history import LifeHistory
    from eumetric.troll.records import Group, Hooking, Stock

# Six Gauss nodes integrate a decay of exp(-4) to better than 1e-8.
GAUSS_NODES = 6
DECAY_PER_PANEL = 4.0
# Growth alone bends the integrand: count it as a decay of at least this much a month.
SLOWEST_DECAY = 0.5
LOG_AGE_RULE = roots_legendre(32)


class Slot(NamedTuple):
    """What Funk's rule leaves out: fish too small for the gear, too long to keep, or let go."""

    gear_cm: Array
    maximum_cm: Array
    voluntary_release: Array


class Policy(NamedTuple):
    """One way to fish: the size limit as a length L, the rate F, and H as a line in length.

    Arrays, with a constant H for each entry, are many ways at once.
    """

    limit_cm: float | Array
    f: float | Array
    hooking: Hooking | Array
    slot: Slot | None = None


# One fish


def weight(group: Group, t: ArrayLike) -> Array:
    """W, from the length at age t."""
    return group.length_weight.weight(group.growth.length(t))


def natural_mortality(group: Group, t: ArrayLike) -> Array:
    """M. Without kappa, a fish may be of no weight."""
    kappa, w = group.kappa_kg_per_month, weight(group, t)
    return group.m_monthly + (kappa / w if kappa else 0 * w)


def release_mortality(hooking: Hooking, length: Array) -> Array:
    """H, the chance that a released fish dies."""
    h0, h1 = hooking.intercept, hooking.slope_per_cm
    return np.clip(h0 + h1 * length, 0, 1)


def fatal_share(p_keep: Array, h: Array) -> Array:
    """The chance that being hooked is the end of a fish, whether it is kept or not."""
    return p_keep + (1 - p_keep) * h


def selectivity(s_age: Array, s_immature: Array, maturing: Array) -> Array:
    """s, for a fish of this age and stage of maturity."""
    return np.where(maturing, s_age, s_age * s_immature)


def price(stock: Stock, w: Array, t: Array) -> Array:
    """P, in dollars a kg. It steps up with the grade of weight, and rises through the year."""
    lightest_lb, on_1_january, monthly_rise = stock.price_table
    grade = np.searchsorted(lightest_lb, w * LB_PER_KG, side="right") - 1
    month = (t - stock.new_year_age_months) % MONTHS_PER_YEAR
    if stock.whole_month_prices:
        month = np.floor(month)
    usd_per_lb = on_1_january[grade] + monthly_rise[grade] * month
    return usd_per_lb if stock.price_per_lb_times_kg else usd_per_lb * LB_PER_KG


def worth(stock: Stock, group: Group, t: Array, priced: bool) -> Array:
    """What one landed fish counts for: W in the yield, and W P in the value."""
    w = weight(group, t)
    return w * price(stock, w, t) if priced else w


# Survival


def natural_hazard(group: Group, since: float, t: Array) -> Array:
    """The integral of M from the age `since` to t."""
    kappa, growth = group.kappa_kg_per_month, group.growth
    hazard = group.m_monthly * (t - since)
    if not kappa:
        return hazard
    if isinstance(growth, Linear):
        c, b, v = group.length_weight.coefficient, group.length_weight.exponent, growth.rate
        first = growth.initial_length + v * since
        log_gain = np.log1p(v * (t - since) / first)
        # This is (L^(1-b) - first^(1-b)) / (1 - b), in a form that holds at b = 1 too.
        powers = first ** (1 - b) * log_gain * exprel((1 - b) * log_gain)
        return hazard + kappa * powers / (c * v)
    # Other curves have no closed form. 1 / W is steep in age, but smooth in the log of age.
    span = np.log((t - growth.t0) / (since - growth.t0))
    for node, share in zip(*LOG_AGE_RULE, strict=True):
        elapsed = (since - growth.t0) * np.exp(span * (node + 1) / 2)
        m = kappa / weight(group, np.maximum(growth.t0 + elapsed, since))
        hazard = hazard + m * elapsed * span * share / 2
    return hazard


def hooking_integral(hooking: Hooking, growth: Curve, t: Array, clip_mean: bool) -> Array:
    """The integral of H from age 0 to t. `clip_mean` holds its mean in [0, 1], as Funk did."""
    h0, h1 = hooking.intercept, hooking.slope_per_cm

    def along_the_line(age: Array) -> Array:
        return h0 * age + h1 * growth.length_integral(age)

    if clip_mean or h1 == 0:
        return np.minimum(np.maximum(along_the_line(t), 0), t)
    # Between two ages the line lies within [0, 1]. On one side of them H is 0, and on the other 1.
    lengths_at_0_and_1 = (np.array([0, 1]) - h0) / h1
    first, last = np.sort(growth.age(np.maximum(lengths_at_0_and_1, 0)))
    enters, leaves = np.minimum(t, first), np.minimum(t, last)
    always_fatal = t - leaves if h1 > 0 else enters
    return along_the_line(leaves) - along_the_line(enters) + always_fatal


def exposure(
    stock: Stock | LifeHistory, group: Group, t: Array, hooking: Hooking | Array | None = None
) -> Array:
    """The months of fishing met by age t: the integral of s or, with `hooking`, of s H."""
    if isinstance(hooking, np.ndarray):
        return hooking * exposure(stock, group, t)
    opens, closes, s = stock.seasons_met(group)
    latest = opens[1:].searchsorted(t)
    reached = np.minimum(np.maximum(t, opens[latest]), closes[latest])
    if hooking is not None:  # Measure every age by the integral of H up to it.
        ages, n = np.concatenate([opens, closes, reached.ravel()]), len(s)
        ages = hooking_integral(hooking, group.growth, ages, stock.clip_mean_hooking)
        opens, closes, reached = ages[:n], ages[n : 2 * n], ages[2 * n :].reshape(reached.shape)
    whole = s * (closes - opens)
    before = whole.cumsum() - whole
    return before[latest] + s[latest] * (reached - opens[latest])


def hazards(stock: Stock | LifeHistory, group: Group, policy: Policy, t: Array) -> Array:
    """The three ways to die, each summed up to age t: naturally, after release, and by landing."""
    undersized_until = np.minimum(t, group.growth.age(policy.limit_cm))
    natural = natural_hazard(group, stock.recruit_age_months, t)
    released = exposure(stock, group, undersized_until, policy.hooking)
    met = exposure(stock, group, t)
    landed = met - exposure(stock, group, undersized_until)
    if slot := policy.slot:
        too_small = exposure(stock, group, np.minimum(t, group.growth.age(slot.gear_cm)))
        too_long = met - exposure(stock, group, np.minimum(t, group.growth.age(slot.maximum_cm)))
        let_go = too_long + slot.voluntary_release * (landed - too_long)
        released, landed = released + policy.hooking * (let_go - too_small), landed - let_go
    return np.array([natural, policy.f * released, policy.f * landed])


def numbers(stock: Stock | LifeHistory, group: Group, policy: Policy, t: Array) -> Array:
    """N, the fish of this group that are alive at age t, from one recruit to the stock."""
    return group.share * np.exp(-hazards(stock, group, policy, t).sum(axis=0))


# Yield


def per_recruit(stock: Stock, policy: Policy, priced: bool) -> float:
    """Y or, if `priced`, V, summed over the groups. `fast` does the same for many policies."""
    nodes, shares = gauss_rule(stock, policy.f)
    total = 0.0
    for group in stock.groups:
        opens, closes, s = smooth_pieces(stock, group, priced)
        start = np.clip(group.growth.age(policy.limit_cm), opens, closes)
        t = start + np.outer(nodes, closes - start)
        dt = np.outer(shares, closes - start)
        n, w = numbers(stock, group, policy, t), worth(stock, group, t, priced)
        total += policy.f * np.sum(s * n * w * dt)
    return total


def shakers(stock: Stock, policy: Policy) -> float:
    """The times that a recruit is hooked and released: the integral of s F N, under the limit."""
    nodes, shares = gauss_rule(stock, policy.f)
    total = 0.0
    for group in stock.groups:
        opens, closes, s = stock.seasons_met(group)
        months = np.clip(group.growth.age(policy.limit_cm), opens, closes) - opens
        n = numbers(stock, group, policy, opens + np.outer(nodes, months))
        total += policy.f * np.sum(s * n * np.outer(shares, months))
    return total


def saturation(p_busy: float, shaker_ratio: float) -> float:
    """F over the reference F, when the shakers hooked are this ratio of the reference's."""
    return (1 - p_busy * shaker_ratio) / (1 - p_busy)


def spawners(stock: Stock, policy: Policy) -> float:
    """S, the escapement from one recruit."""
    return sum(
        float(numbers(stock, group, policy, np.array(stock.leaves_months(group))))
        for group in stock.groups
    )


def loss(y: Array) -> Array:
    """The share of the best yield that each limit, along the last axis, gives up."""
    best = y.max(axis=-1, keepdims=True)
    return ratio(best - y, best)


# Tags and closures


def tag_season(c: float, n_end: float, m: float, dt: float) -> tuple[Array, Array]:
    """The monthly F that took C and left N_end in dt months, and the numbers at the opening."""
    f = catch.solve_f(c, n_end, m * dt) / dt
    return f, n_end * np.exp((f + m) * dt)


def closure(catch_ratio: Array, f: Array, m: Array, dt: Array) -> Array:
    """G, at which U(G) / U(1) is the `catch_ratio`."""
    u = catch_ratio * catch.baranov(1, f * dt, m * dt)
    return np.minimum(catch.solve_f_from_start(u, 1, m * dt) / (f * dt), 1)


# Where the integrand is sampled


def smooth_pieces(stock: Stock, group: Group, priced: bool) -> tuple[Array, Array, Array]:
    """The group's seasons, cut wherever the price jumps: at a new grade, month or year."""
    opens, closes, s = stock.seasons_met(group)
    if not priced:
        return opens, closes, s
    new_grade = group.growth.age(group.length_weight.length(stock.price_table[0] / LB_PER_KG))
    step = 1 if stock.whole_month_prices else MONTHS_PER_YEAR
    jumps = np.append(new_grade, np.arange(stock.new_year_age_months % step, closes[-1], step))
    latest = opens[1:].searchsorted(jumps)
    cuts = jumps[(opens[latest] < jumps) & (jumps < closes[latest])]
    starts, ends = np.sort(np.append(opens, cuts)), np.sort(np.append(closes, cuts))
    return starts, ends, s[opens[1:].searchsorted(starts, side="right")]


def gauss_rule(stock: Stock, f: float | Array) -> tuple[Array, Array]:
    """Nodes from 0 to 1, and their shares, that are enough for the steepest season at this F."""
    opens, closes = stock.season_table[1:3]
    z = max(np.max(f) + stock.highest_m, SLOWEST_DECAY)
    panels = z * (closes - opens).max() / DECAY_PER_PANEL
    return _halving_panels(math.ceil(math.log2(max(panels, 1))))


@cache
def _halving_panels(halvings: int) -> tuple[Array, Array]:
    """Gauss-Legendre in panels that halve towards 0, where a fast decay has its mass."""
    nodes, shares = roots_legendre(GAUSS_NODES)
    edges = np.array([0, *0.5 ** np.arange(halvings, -1, -1)])[:, None]
    widths = np.diff(edges, axis=0)
    return (edges[:-1] + widths * (nodes + 1) / 2).ravel(), (widths * shares / 2).ravel()
