r"""CRiSP Harvest's year. Numbers in brackets are those of chapter 4 of its manual.

**At sea.** Of the :math:`N_a` fish of age :math:`a`, the share :math:`\ell_{\text{nat},a}` survive
natural deaths (4.1). Fishery :math:`j` has the effort :math:`E_j`. At an effort of 1 it lands the
share :math:`U_{aj}` of the share :math:`s_{aj}` that is legal (4.18):

.. math:: C_{aj} = \ell_{\text{nat},a} N_a \, s_{aj} \, U_{aj} \, E_j

The fisheries kill :math:`D_a` in all. Of the rest, the share :math:`m_a` mature (4.2):

.. math:: N_{\text{run},a} = m_a \, (\ell_{\text{nat},a} N_a - D_a)

Terminal fisheries take from that run, and the share :math:`\ell_\text{dam}` of what they leave gets
past the dams. Those aged 3 or more are the escapement :math:`S` (4.3 and 4.4). `cohort_analysis`
reads the same accounts backwards:

.. math:: \ell_{\text{nat},a} N_a = D_a + N_{\text{run},a} + N_{a+1}

Each fishery's catch then gives its rate. A terminal fishery has :math:`N_{\text{run},a}` below.

.. math:: U_{aj} = \frac{C_{aj}}{s_{aj} \, \ell_{\text{nat},a} N_a}

**Young fish.** A wild stock has a Ricker curve (4.7), held level beyond its peak. Hilborn's
approximation (4.8) fits it to the spawners that give the largest surplus:

.. math:: \beta = \frac{\ln\alpha \; (0.5 - 0.07 \ln\alpha)}{S_\text{MSY}}

The curve gives adults. With no fishing, one age-1 fish becomes this many (4.10 to 4.12):

.. math:: \ell_\text{return} = \sum_{a=2}^{5} m_a \prod_{k=1}^{a} \ell_{\text{nat},k}
    \prod_{k=2}^{a-1} (1 - m_k)

So with the EV scalar :math:`\xi` for the brood's luck, next year's youngest cohort is (4.13)

.. math:: N_1 = \xi \, \frac{\alpha S e^{-\beta S}}{\ell_\text{return}}

**Hatcheries** get a fixed number of young from each spawner, until they are full (4.5):

.. math:: N_1 = \alpha_\text{hatchery} \min(S, S_\text{full})

A change of :math:`N_\text{smolt}` in releases needs this many more brood fish (4.6):

.. math:: S_\text{brood} = \frac{N_\text{smolt} \, \ell_\text{smolt}}{\alpha_\text{brood}}

Supplementation takes them from a wild stock, up to a share of its spawners (4.14):

.. math:: S_\text{brood} \le p_\text{brood} \, S

Write :math:`R` for the Ricker curve. If the two kinds of young do not compete, they add (4.15):

.. math:: N_1 = \frac{R(S - S_\text{brood})}{\ell_\text{return}}
    + \alpha_\text{brood} S_\text{brood}

If they do, a brood fish counts as the wild spawners that would make as many young. These are 4.16
and 4.17 as the program has them. The manual leaves out :math:`\ell_\text{return}`, and divides
again by :math:`\ln\alpha`.

.. math:: \rho_\text{brood} = \frac{\alpha_\text{brood} \, \ell_\text{return}}{\alpha}

.. math:: N_1 = \frac{R(S - S_\text{brood} + \rho_\text{brood} S_\text{brood})}{\ell_\text{return}}

**Shakers** (4.19 to 4.25). Stock :math:`i` is weighted by its share of a fishery's catch:

.. math:: p_i = \frac{\sum_a C_{ia}}{C}

The encounter rate is the number of short fish hooked for each fish landed:

.. math:: \rho_\text{enc} = \frac{\sum_{i,a} p_i N_{ia} (1 - s_a)}{\sum_{i,a} p_i N_{ia} s_a}

The share :math:`H` of them die, which is :math:`H \rho_\text{enc} C`. For one stock with one
harvest rate, the deaths at age 2 come to

.. math:: D_2 = H \, U \, N_2 \, (1 - s_2)

**Non-retention** (4.26 to 4.37) brings :math:`\rho_\text{time}` times the fishing of the open
season, with its own selectivities:

.. math:: D_\text{legal} = s_\text{legal} \, \rho_\text{time} \, H \, C

.. math:: D_\text{short} = s_\text{short} \, \rho_\text{time} \, H \, \rho_\text{enc} \, C

**Ceilings** (section 4.5) are rescaled to the model's own catch in the base period:

.. math:: C_\text{max} = \frac{\text{real ceiling}}{\bar C_\text{observed}} \; \bar C_\text{model}

If the catch at base effort is over the ceiling, the effort that meets it is

.. math:: E = \frac{C_\text{max}}{C_\text{base}}

That ties stocks together. With two, A and B, the harvest rate on B is

.. math:: E\,U_\text{B} = \frac{C_\text{max}\,U_\text{B}}
    {U_\text{A} N_\text{A} + U_\text{B} N_\text{B}}

**The river** (4.38 to 4.57) cannot take more than its true run, which other fisheries left (4.43):

.. math:: N_\text{true} = N_\text{run} - D_\text{outside}

Its rates apply to the whole run, so they are first scaled to fit (4.42 and 4.44 to 4.46):

.. math:: \rho_\text{fit} = \min\left(1, \frac{N_\text{true} / N_\text{run}}{\sum_j U_j}\right)

Each becomes a catchability (4.47), and gives a catch that levels off as effort rises (4.48):

.. math:: q_j = -\ln(1 - \rho_\text{fit} \, U_j)

.. math:: C_j = N_\text{run} \left(1 - e^{-q_j E}\right)

With shakers, a cohort's deaths are held to its true run (4.49):

.. math:: D = \min\left(\sum_j (C_j + D_{\text{shaker},j}),\; N_\text{true}\right)

A goal for one stock leaves this many deaths to spare (4.50):

.. math:: D_\text{spare} = N_\text{true} - \frac{S_\text{goal}}{\ell_\text{dam}}

They are :math:`\rho_\text{deaths}` times the present deaths. For a goal that stocks share (4.52),

.. math:: \rho_\text{deaths} = \frac{\sum_i \ell_{\text{dam},i} N_{\text{true},i} - S_\text{goal}}
    {\sum_i \ell_{\text{dam},i} D_i}

The goal is met when that ratio is 1, which for one stock is (4.55)

.. math:: S_\text{goal} = \ell_\text{dam} \, (N_\text{true} - D)

So a goal for the harvest rate can be treated as one for escapement (4.56 and 4.57):

.. math:: S_\text{goal} = \ell_\text{dam} \, (1 - U_\text{goal}) \sum_i N_{\text{true},i}

One cohort with the mean harvest rate :math:`\bar U` would need its effort multiplied by
:math:`\rho_\text{effort}`, where

.. math:: 1 - (1 - \bar U)^{\rho_\text{effort}} = \rho_\text{deaths} \, \bar U

That gives the step (4.53) that is repeated until the goal is met:

.. math:: \rho_\text{effort} = \frac{\ln(1 - \rho_\text{deaths} \, \bar U)}{\ln(1 - \bar U)}

**Reports.** A fish at sea is worth less than an adult, since it might have died anyway. Its adult
equivalent is the chance that it would mature, this year or later, if nobody fished:

.. math:: \ell_{\text{adult},a} = m_a + (1 - m_a) \, \ell_{\text{nat},a+1} \,
    \ell_{\text{adult},a+1}

Terminal deaths are of mature fish, and count in full. Those at sea count as

.. math:: D_\text{ocean} = \sum_a \ell_{\text{adult},a} D_a

With :math:`N_\text{past}` fish of any age getting past the fisheries, a stock's exploitation rate
in the calendar year is as follows. The ocean rate has only :math:`D_\text{ocean}` on top.

.. math:: U_\text{total} = \frac{D_\text{ocean} + D_\text{terminal}}
    {D_\text{ocean} + D_\text{terminal} + N_\text{past}}

A fishery's abundance index is the catch that the base harvest rates would take. Here :math:`N` is
the terminal run of a stock whose own terminal fishery it is, and otherwise the fish at sea:

.. math:: C_\text{index} = \sum_{i,a} N_{ia} \, s_a \, U_{ia}

**Rules** are our addition. A manager sees a forecast of the index, with lognormal error of mean 1,
and may for instance allow a fixed share of it:

.. math:: C_\text{max} = \rho_\text{allowed} \, \hat C_\text{index}

To multiply natural mortality by :math:`x` is to raise each :math:`\ell_{\text{nat},a}` to the power
:math:`x`. The Ricker curve's :math:`\ell_\text{return}` is left alone, or it would undo that.

Start with `run_year`. The searches for the efforts that meet ceilings and goals are in `targets`.
Fish are arrays of age x stock x game, and `t` counts the years from 0.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.catch import mean_survival
from eumetric.coast import targets
from eumetric.coast.arrays import (
    Deaths,
    Fished,
    Fleet,
    Gear,
    Life,
    Ocean,
    Phase,
    RiverFleet,
    Year,
    shared,
)
from eumetric.coast.axes import ADULTS
from eumetric.coast.fast import Harvest, catch_per_effort
from eumetric.coast.records import HILBORN_INTERCEPT, HILBORN_SLOPE
from eumetric.coast.rules import Manager

AGE, STOCK = -3, -2
# Where the input rates would take every fish, the model takes 1 - exp(-5) of them.
CATCHABILITY_OF_ALL = 5.0


def run_years(
    life: Life, fleet: Fleet, ev: Array, m_multiplier: Array, manager: Manager | None = None
) -> Iterator[Year]:
    """Run some games. `ev` is game x year x stock, and `m_multiplier` is game x year."""
    ceilings, year = targets.Ceilings(fleet), None
    n, base_catch, kept = life.first_cohorts, np.zeros((1, 1)), np.ones((1, 1))
    for t, xi in enumerate(ev.transpose(1, 2, 0)):
        ell_nat = life.survival ** shared(m_multiplier[:, t])
        orders = ceilings.orders(t, base_catch, kept)
        if manager:
            orders = manager.orders(t, orders, preseason_index(life, fleet, t, ell_nat * n), year)
            # Games that had the same fish until now may have been given different orders.
            n = n * np.ones(max(orders.effort.shape[-1], orders.limits.shape[-1]))
        fish = partial(run_year, life, fleet, t, n, ell_nat, shared(xi))
        if fleet.scenario.ceilings_exclude_surplus:
            orders = targets.exclude_surplus(orders, t, life.goal[t], fish)
        year = fish(orders)
        yield year
        # Every fish grows a year older, and what is left of age 5 is dropped.
        n = np.empty((len(n), *year.recruits.shape))
        n[0], n[1], n[2:] = year.recruits, year.alive[0], year.immature[:-1]
        base_catch = base_catch + ceilings.base_weight[t] * year.catch
        kept = np.where(ceilings.carried[t], kept, year.terminal.effort)


def run_year(
    life: Life, fleet: Fleet, t: int, n: Array, ell_nat: Array, xi: Array, orders: targets.Orders
) -> Year:
    """One year, in the order of the manual's Fig 4.1. `orders` has its ceilings and efforts."""
    gear_at_sea, gear_inshore = fleet.gear(t)
    deaths_exceed_fish = fleet.scenario.deaths_exceed_fish

    # 1. Natural deaths. Fish of age 1 are too small to be caught.
    alive = ell_nat * n
    at_sea = Harvest(gear_at_sea, alive[1:])

    # 2. Preterminal fishing, and 3. maturation, at the efforts that meet the ceilings.
    def fish_at_sea(effort: Array) -> Ocean:
        d = all_deaths(at_sea, effort)
        uncaught = remaining(at_sea.fish, d)
        n_run = life.maturation[t] * uncaught
        return Ocean(effort, d, uncaught, n_run, catch_per_effort(gear_inshore, n_run))

    ocean, problems = orders.meet(at_sea.catch_per_effort, fish_at_sea)

    # 4. Terminal fishing. Where a cohort runs out, a quota is made up from the others.
    for top_ups in range(targets.MOST_TOP_UPS + 1):
        inshore = Harvest(gear_inshore, ocean.run)
        d_inshore = all_deaths(inshore, ocean.effort, fleet.coastal)
        preterminal = _phase(at_sea, ocean.effort, ocean.deaths, deaths_exceed_fish)
        terminal = _phase(inshore, ocean.effort, d_inshore, deaths_exceed_fish)
        catch = preterminal.catch + terminal.catch
        if deaths_exceed_fish or top_ups == targets.MOST_TOP_UPS:
            break
        effort = orders.top_up(ocean.effort, catch)
        if (effort == ocean.effort).all():
            break
        ocean = fish_at_sea(effort)
    immature = remaining(ocean.uncaught, ocean.run)

    # 5. The rivers, each at the effort that meets its goal.
    rivers, past_fisheries = fish_rivers(fleet, t, (gear_at_sea, gear_inshore), inshore, terminal)
    for river, fished in zip(fleet.rivers, rivers, strict=True):
        in_river = fished.deaths.catch.sum(axis=(AGE, STOCK))
        catch[river.fisheries] = preterminal.catch[river.fisheries] + in_river
        problems += fished.problems

    # 6. The dams, and 7. spawning.
    spawners = life.dam_survival[t] * past_fisheries
    escapement = spawners[ADULTS].sum(axis=0)
    recruits = np.maximum(xi * young(life, t, escapement), 0)
    surplus = np.zeros(spawners.shape)
    if fleet.scenario.surplus_is_caught:
        unused = life.is_hatchery * remaining(escapement, life.goal[t])
        surplus[ADULTS] = spawners[ADULTS] * ratio(unused, escapement)
        spawners, escapement = spawners - surplus, escapement - unused

    problems += orders.missed(catch)
    fates = (immature, past_fisheries, surplus, spawners, escapement, recruits)
    return Year(n, alive, preterminal, terminal, rivers, catch, *fates, problems)


def remaining(fish: Array, lost: Array) -> Array:
    """The fish that are left, which cannot be fewer than none."""
    left = fish - lost
    return np.maximum(left, 0, out=left)


# Young fish


def ell_return(ell_nat: Array, m: Array) -> Array:
    """The adults from one age-1 fish that is never fished. Ages are the first axis of both."""
    at_sea, returned = ell_nat[0], np.zeros(m.shape[1:])
    for surviving, maturing in zip(ell_nat[1:], m, strict=True):
        at_sea = at_sea * surviving
        returned = returned + at_sea * maturing
        at_sea = at_sea * (1 - maturing)
    return returned


def young(life: Life, t: int, escapement: Array) -> Array:
    """The age-1 fish that each stock's spawners produce, before luck."""
    returned = ell_return(life.survival, life.maturation[t])
    produced = np.empty(escapement.shape)
    produced[life.naturals] = natural_young(life, t, escapement[life.naturals], returned)
    produced[life.hatcheries] = hatchery_young(life, t, escapement[life.hatcheries])
    for row, like in life.surplus_like.items():
        stock, brood = life.scenario.stocks[row], life.brood[t, row, 0]
        if brood >= 0:
            spare = np.clip(
                escapement[row] - stock.optimum_spawners - brood, 0, stock.surplus_limit
            )
            produced[row] += ricker(life, t, like, spare) / returned[like]
    return produced


def ricker(life: Life, t: int, rows: Array | int, s: Array) -> Array:
    """The adults from `s` wild spawners, on the curves of the stocks in `rows` (4.7 to 4.9)."""
    log_alpha = life.log_alpha[rows]
    beta = log_alpha * (HILBORN_INTERCEPT - HILBORN_SLOPE * log_alpha) / life.optimum[rows]
    counted = s * life.dam_survival[t, rows] if life.scenario.dam_loss_twice else s
    s = np.where(counted > 1 / beta, 1 / beta, s)
    return s * np.exp(log_alpha - beta * s)


def natural_young(life: Life, t: int, s: Array, returned: Array) -> Array:
    """Wild spawning, and supplementation with brood fish taken from it (4.13 to 4.17)."""
    rows = life.naturals
    returned, per_brood_fish = returned[rows], life.per_brood_fish[rows]
    wanted = np.maximum(life.brood[t, rows], 0)
    brood = np.minimum(wanted, life.brood_limit[rows] * s)
    wild = np.minimum(s - brood, life.most_wild[rows])
    if life.scenario.density_dependent:
        # A brood fish counts as the wild spawners that would make as many young (4.17).
        worth = per_brood_fish * returned / np.exp(life.log_alpha[rows])
        return ricker(life, t, rows, wild + brood * worth) / returned
    if life.scenario.ignore_brood_limit:
        brood = wanted * (brood > 0)
    return ricker(life, t, rows, wild) / returned + brood * per_brood_fish


def hatchery_young(life: Life, t: int, s: Array) -> Array:
    """A fixed number for each spawner until the ponds are full, and any change in them (4.5)."""
    rows = life.hatcheries
    change, needed = life.brood[t, rows], life.optimum[rows]
    usual = np.minimum(s, needed + np.minimum(change, 0))
    extra = np.minimum(np.maximum(s - needed, 0), np.maximum(change, 0))
    return usual * np.exp(life.log_alpha[rows]) + extra * life.per_brood_fish[rows]


# Deaths in a fishery


class Shakers(NamedTuple):
    """The steps of Table 4.4. `legal` and `short` are the fish met, weighted by stock."""

    p: Array
    legal: Array
    short: Array
    rho_enc: Array
    deaths: Array


def shakers(n: Array, catch: Array, s: Array, too_small: Array, h: Array | float) -> Shakers:
    """Share out a fishery's shaker deaths, from its catch of each cohort (4.19 to 4.25)."""
    of_stock = catch.sum(axis=AGE, keepdims=True)
    c = of_stock.sum(axis=STOCK, keepdims=True)
    p = ratio(of_stock, c)
    met = p * n
    legal, short = met * s, met * too_small
    all_legal = legal.sum(axis=(AGE, STOCK), keepdims=True)
    rho_enc = ratio(short.sum(axis=(AGE, STOCK), keepdims=True), all_legal)
    # This is H rho_enc C, dealt out by each cohort's share of the short fish.
    return Shakers(p, legal, short, rho_enc, short * (h * ratio(c, all_legal)))


def non_retention(gear: Gear, effort: Array, rho_enc: Array) -> tuple[Array, Array]:
    """The efforts that would hook as many legal and short fish as non-retention does.

    Each is a selectivity times rho_time E. The harvest ratio method has rho_time = (1 - E) / E
    (4.32 and 4.33). Here E has been cancelled, so that a closed fishery has an answer.
    """
    rule, lost = gear.non_retention, np.maximum(1 - effort, 0)
    if gear.closure_is_harmless:
        lost *= effort > 0
    reported = ratio(rule.short_per_landed, rho_enc)
    return (
        effort * rule.legal_per_effort + lost * rule.legal_per_lost_effort,
        effort * (rule.short_per_effort + reported) + lost * rule.short_per_lost_effort,
    )


def deaths(gear: Gear, n: Array, effort: Array, c_base: Array | None = None) -> Deaths:
    """Each fishery's deaths of each cohort. `c_base` is its catch for each unit of effort."""
    if c_base is None:
        c_base = n * gear.rate[..., None]  # N s U, equation 4.18
    h = gear.release_mortality[:, None, None]
    shaken = shakers(n, c_base, gear.legal[..., None], gear.short[..., None], h)
    e_legal, e_short = non_retention(gear, effort, shaken.rho_enc[:, 0, 0])
    return Deaths(
        catch=effort[:, None, None] * c_base,
        shakers=effort[:, None, None] * shaken.deaths,
        cnr_legal=e_legal[:, None, None] * h * c_base,
        cnr_sublegal=e_short[:, None, None] * shaken.deaths,
    )


def all_deaths(harvest: Harvest, effort: Array, among: Array | None = None) -> Array:
    """D, the sum of `deaths` over all the fisheries or over those that `among` marks."""
    efforts = [effort, *non_retention(harvest.gear, effort, harvest.encounter_rate)]
    return harvest.deaths(*(efforts if among is None else [e * among[:, None] for e in efforts]))


def share_that_fits(d: Array, n: Array) -> Array:
    """What to multiply each cohort's deaths by, so that they do not exceed its fish."""
    return np.divide(n, d, out=np.ones(d.shape), where=d > n)


def _phase(harvest: Harvest, effort: Array, d: Array, deaths_exceed_fish: bool) -> Phase:
    if deaths_exceed_fish:
        return Phase(harvest.fish, effort, d, 1.0, effort * harvest.catch_per_effort)
    fitted = share_that_fits(d, harvest.fish)
    catch = effort * catch_per_effort(harvest.gear, harvest.fish * fitted)
    return Phase(harvest.fish, effort, d, fitted, catch)


# The river


def catchability(u: Array, n_run: Array, available: Array) -> Array:
    """q, once the rates are scaled to fit the fish that reach the river (4.44 to 4.47)."""
    room, wanted = ratio(available, n_run), u.sum(axis=0)
    u = u * np.where(wanted <= room, 1, ratio(room, wanted))
    return np.where(u >= 1, CATCHABILITY_OF_ALL, -np.log1p(-np.where(u >= 1, 0, u)))


def poisson_deaths(gear: Gear, n_run: Array, q: Array, effort: Array) -> Deaths:
    """A river's deaths at each game's effort (4.48 and 4.49)."""
    # mean_survival(x) is (1 - exp(-x)) / x, so this is the catch for each unit of effort.
    return deaths(gear, n_run, effort[None], n_run * q * mean_survival(q * effort))


def fish_rivers(
    fleet: Fleet, t: int, gears: tuple[Gear, Gear], inshore: Harvest, terminal: Phase
) -> tuple[list[Fished], Array]:
    """Each river in turn, and the fish that get past them all."""
    n_run, done = terminal.fish, list[Fished]()
    left = remaining(n_run, terminal.deaths)
    for river in fleet.rivers:
        outside = all_deaths(inshore, terminal.effort, fleet.coastal & river.outside)
        outside *= terminal.fitted
        for earlier, fished in zip(fleet.rivers, done, strict=False):
            counted = river.outside[earlier.fisheries]
            outside[:, earlier.stocks] += fished.deaths.total()[counted].sum(axis=0)
        available = remaining(n_run, outside)[:, river.stocks]
        fished = _fish_river(fleet, river, t, gears, n_run[:, river.stocks], available)
        killed, present = fished.deaths.total().sum(axis=0), left[:, river.stocks]
        if not fleet.scenario.deaths_exceed_fish:
            fitted = share_that_fits(killed, present)
            fished = fished._replace(deaths=Deaths(*(d * fitted for d in fished.deaths)))
        left[:, river.stocks] = remaining(present, killed)
        done.append(fished)
    return done, left


def _fish_river(
    fleet: Fleet,
    river: RiverFleet,
    t: int,
    gears: tuple[Gear, Gear],
    n_run: Array,
    available: Array,
) -> Fished:
    """Fish a terminal run, of which `available` is what the outside fisheries left."""
    scenario, year = fleet.scenario, fleet.scenario.years[t]
    at_sea, gear = (one.part(river.fisheries, river.stocks) for one in gears)
    if year not in river.river.goals:
        effort = np.ones(n_run.shape[-1])
        return Fished(effort, deaths(gear, n_run, effort[None]), [])
    if scenario.uncaught_stock_is_empty:
        available[:, river.managed] *= river.caught
    q = catchability((at_sea.rate + gear.rate)[..., None], n_run, available)
    deaths_at = partial(poisson_deaths, gear, n_run, q * river.is_terminal)
    adults = targets.RiverRun(river, n_run, available, q, deaths_at)
    effort, problems = targets.meet_goal(scenario, year, adults)
    return Fished(effort, deaths_at(effort), problems)


# Reports


def ell_adult(ell_nat: Array, m: Array) -> Array:
    """Adult equivalents at ages 2 to 5. Ages are the first axis of both arguments."""
    worth = np.array(m, float)
    for a in reversed(range(len(m) - 1)):
        # `m` starts at age 2 and `ell_nat` at age 1, so the next age is two rows on.
        worth[a] += (1 - m[a]) * ell_nat[a + 2] * worth[a + 1]
    return worth


def exploitation_rates(d_ocean: Array, d_terminal: Array, n_past: Array) -> tuple[Array, Array]:
    """The ocean and total rates, from deaths in adult equivalents. With no fish they are NaN."""
    d_all = d_ocean + d_terminal
    with np.errstate(invalid="ignore"):
        return d_ocean / (d_all + n_past), d_all / (d_all + n_past)


def abundance_index(fleet: Fleet, t: int, at_sea: Array, n_run: Array) -> Array:
    """Each fishery's index, as fishery x game. It leaves out policy scalars as well as effort."""
    rate = fleet.base * fleet.vulnerable[t, ..., None]
    away, home = rate * ~fleet.homeward, rate * fleet.homeward
    return np.tensordot(away, at_sea) + np.tensordot(home, n_run)


def preseason_index(life: Life, fleet: Fleet, t: int, alive: Array) -> Array:
    """The index before the year's efforts are known: runs are those that base effort leaves."""
    at_sea = Harvest(fleet.gear(t)[0], alive[1:])
    d = all_deaths(at_sea, np.ones(at_sea.catch_per_effort.shape))
    return abundance_index(fleet, t, at_sea.fish, life.maturation[t] * remaining(at_sea.fish, d))
