"""Production, accounts and cohort analysis, against sums done by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from eumetric import InputError, coast

SURVIVAL = [0.5, 0.6, 0.7, 0.8, 0.9]
# Every fish returns at age 3, so an age-1 fish becomes 0.5 * 0.6 * 0.7 adults.
RETURNS = 0.21
WILD = coast.Stock("W", [1000] * 5, [0, 1, 1, 1], 2.0, 3600)
CAPACITY = 3600 / (0.5 - 0.07 * 2)
HATCHERY = coast.Stock("H", [1000] * 5, [0, 1, 1, 1], np.log(50), 100, hatchery=True)
IDLE = coast.Fishery("idle", {}, [1, 1, 1, 1], 0)


def ricker(spawners):
    return spawners * np.exp(2 * (1 - spawners / CAPACITY)) / RETURNS


def produced(stocks, spawners, **settings):
    scenario = coast.Scenario(stocks, [IDLE], 2001, 2001, SURVIVAL, **settings)
    return coast.age_one_fish(scenario, stocks[0].code, spawners, 2001)


def smolts(change, **limit):
    return coast.Enhancement({2001: change}, np.log(20), 0.1, **limit)


def test_returns_per_recruit():
    by_hand = 0.3 * 0.1 + 0.3 * 0.9 * 0.7 * 0.5 + 0.3 * 0.9 * 0.7 * 0.5 * 0.8
    assert coast.returns_per_recruit(SURVIVAL, [0.1, 0.5, 1, 1]) == pytest.approx(by_hand)


def test_the_ricker_curve_is_level_beyond_its_peak_or_the_optimum():
    assert produced([WILD], [0, 1000, 9000]) == pytest.approx([0, ricker(1000), ricker(5000)])
    assert produced([replace(WILD, past_optimum=False)], 9000) == pytest.approx(ricker(3600))


def test_dam_loss_twice_lets_production_slide_past_the_peak():
    dammed = [replace(WILD, dam_survival=0.5)]
    assert produced(dammed, 9000) == pytest.approx(ricker(5000))
    assert produced(dammed, [9000, 11000], dam_loss_twice=True) == pytest.approx(
        [ricker(9000), ricker(5000)]
    )


def test_a_hatchery_grows_and_shrinks():
    larger, smaller = (replace(HATCHERY, enhancement=smolts(n)) for n in (10_000, -10_000))
    assert produced([HATCHERY], [40, 500]) == pytest.approx([2000, 5000])
    assert produced([larger], [120, 500]) == pytest.approx([5400, 6000])
    assert produced([smaller], 500) == pytest.approx(2500)


def test_spare_hatchery_fish_spawn_like_another_stock():
    spilling = replace(HATCHERY, surplus_like="W", surplus_limit=300)
    wild = produced([spilling, WILD], [100, 200, 900]) - 5000
    assert wild == pytest.approx([0, ricker(100), ricker(300)], abs=1e-9)
    assert produced([replace(spilling, enhancement=smolts(-10_000)), WILD], 900) == pytest.approx(
        2500
    )


def test_supplementation_takes_no_more_brood_than_its_limit():
    helped = [replace(WILD, enhancement=smolts(100_000, brood_limit=0.2))]  # wants 500, gets 200
    apart = {"density_dependent": False}
    assert produced(helped, 1000) == pytest.approx(ricker(800 + 200 * 20 * RETURNS / np.exp(2)))
    assert produced(helped, 1000, **apart) == pytest.approx(ricker(800) + 200 * 20)
    assert produced(helped, [0, 1000], **apart, ignore_brood_limit=True) == pytest.approx(
        [0, ricker(800) + 500 * 20]
    )


def test_an_unfished_stock_settles_where_its_level_curve_meets_replacement():
    run = coast.simulate(coast.Scenario([WILD], [IDLE], 1, 60, SURVIVAL))
    assert run.stocks.escapement.iloc[-1] == pytest.approx(ricker(5000) * RETURNS)


@pytest.mark.parametrize(("defect", "second_year"), [(False, 1), (True, 0)])
def test_a_year_with_no_ev(defect, second_year):
    stocks = [replace(WILD, ev={1: 2.0}), HATCHERY]
    scenario = coast.Scenario(stocks, [IDLE], 1, 2, SURVIVAL, missing_ev_is_zero=defect)
    assert scenario.ev().tolist() == [[2, 1], [second_year, 1]]


def test_the_true_run_is_after_nets_at_sea_and_before_those_at_home():
    passing = coast.Fishery("passing", {"W": [0.1] * 4}, [1] * 4, 0, terminal_from_age=4)
    home = coast.Fishery("home", {"W": [0.3] * 4}, [1] * 4, 0, terminal_for=["W"])
    run = coast.simulate(coast.Scenario([WILD], [passing, home], 1, 1, SURVIVAL))
    # The passing net takes a tenth of age 3 before it matures, and of ages 4 and 5 after.
    assert run.stocks.terminal_run.item() == pytest.approx(630 + 800 + 900)
    assert run.stocks.true_terminal_run.item() == pytest.approx(630 + 720 + 810)


def test_a_rivers_rates_are_scaled_to_the_fish_that_reach_it():
    bay, lower, upper = (
        coast.Fishery(name, {"W": [rate] * 4}, [1] * 4, 0, terminal_for=["W"])
        for name, rate in [("bay", 0.5), ("lower", 0.6), ("upper", 0.2)]
    )
    river = coast.River("river", ["lower", "upper"], ["W"], "combined", {1: 0})
    scenario = coast.Scenario(
        [WILD], [bay, lower, upper], 1, 1, SURVIVAL, rivers=[river], deaths_exceed_fish=True
    )
    # Half of a run of 2,400 is left, and the river wants 0.8 of it, so 4.46 scales by 5 / 8.
    assert list(coast.simulate(scenario).fisheries.catch) == pytest.approx([1200, 900, 300])


def test_cohort_analysis_recovers_the_cohorts_and_rates(invented):
    ages = coast.simulate(invented).ages
    brood = ages.query("stock == 'FIR' and year - age == 2012")
    found = coast.cohort_analysis(brood[::-1], invented.natural_survival)
    np.testing.assert_allclose(found.cohort, brood.cohort)
    np.testing.assert_allclose(found.maturation[1:], invented.stock("FIR").maturation)
    with pytest.raises(InputError, match="age 3 is missing"):
        coast.cohort_analysis(brood[brood.age != 3], invented.natural_survival)


def test_sizes_agree_with_scipys_lognormal(invented):
    sizes = invented.sizes
    lengths = stats.lognorm(sizes.sd_log_length[1], scale=sizes.median_length_cm[1])
    legal = sizes.vulnerable(70)
    assert legal[1] == pytest.approx(lengths.sf(70))
    mean = lengths.expect(sizes.length_weight.weight, lb=70, ub=250, conditional=True)
    assert sizes.landed_weight_kg(legal)[1] == pytest.approx(mean)
    assert sizes.vulnerable([0, 1e9]).tolist() == [[1] * 4, [0] * 4]
    assert sizes.landed_weight_kg([0] * 4).tolist() == [0] * 4


shares = st.floats(0, 1).map(lambda share: round(share, 3))


@given(
    pressure=st.floats(0, 8).map(lambda scalar: round(scalar, 3)),
    legal=st.tuples(shares, shares, shares, shares),
    mortality=shares,
    quota=st.integers(0, 300_000),
    policy=st.sampled_from(["weak", "strong", "combined", "harvest_rate"]),
    goal=shares,
)
@pytest.mark.filterwarnings("ignore::eumetric.InputWarning")
def test_fish_are_conserved(invented, pressure, legal, mortality, quota, policy, goal):
    years = range(2002, 2005)
    releases = coast.NonRetention(dict.fromkeys(years, coast.HarvestRatio()))
    fisheries = [
        replace(
            fishery,
            policy=dict.fromkeys(fishery.harvest_rates, pressure),
            vulnerable=legal,
            release_mortality=mortality,
            non_retention=releases,
        )
        for fishery in invented.unmanaged().fisheries
    ]
    goals = {"harvest_rate": goal, "combined": 50_000 * goal}.get(policy, [40_000 * goal, 500])
    river = replace(
        invented.rivers[0], policy=policy, goals=dict.fromkeys(years, goals), forced_years=[2003]
    )
    scenario = replace(invented, fisheries=fisheries, rivers=[river], last_year=2004).with_fishery(
        "Coast net", ceiling=coast.Ceiling(dict.fromkeys(years, quota), forced_years=[2003])
    )
    run = coast.simulate(scenario)
    fates = run.ages.loc[:, "natural_deaths":"still_at_sea"]
    assert (fates >= 0).all(axis=None)
    np.testing.assert_allclose(fates.sum(axis=1), run.ages.cohort, rtol=1e-9, atol=1e-6)
    by_age = run.ages[["cohort", "still_at_sea"]].to_numpy().reshape(4, -1, 5, 2)
    np.testing.assert_allclose(by_age[1:, :, 1:, 0], by_age[:-1, :, :-1, 1])


def test_the_tables_agree_with_each_other(invented):
    run = coast.simulate(invented)
    deaths = ["catch", "shakers", "cnr_legal", "cnr_sublegal"]
    by_fishery = run.catches.groupby(["year", "fishery"], sort=False)[deaths].sum()
    pd.testing.assert_frame_equal(by_fishery, run.fisheries.set_index(["year", "fishery"])[deaths])
    assert run.catches.query("terminal").catch.sum() == pytest.approx(run.ages.terminal_catch.sum())
    fives = run.catches.query("fishery == 'Bay net' and age == 5")
    np.testing.assert_allclose(fives.catch_kg / fives.catch, 1.2e-5 * 91**3 * np.exp(0.24**2 / 2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.with_fishery("North troll", release_mortality=30), "write 0.3"),
        (lambda s: s.with_fishery("North troll", vulnerable=[1, 1]), "each age from 2 to 5"),
        (lambda s: s.with_fishery("North troll", vulnerable=np.ones((3, 4))), "each of the 30"),
        (lambda s: s.with_fishery("North troll", terminal_for="ALD"), "must be a list"),
        (lambda s: s.with_fishery("North troll", policy={"OAK": 1}), "names 'OAK'"),
        (lambda s: s.with_fishery("River net", ceiling=coast.Ceiling({2011: 5})), "both a ceiling"),
        (lambda s: s.with_fishery("Seine", vulnerable=[1] * 4), "fishery must be one of"),
        (lambda s: s.with_stock("ALD", productivity=8), "below 7.14"),
        (lambda s: s.with_stock("ALD", code="BIR"), "stocks has 'BIR' twice"),
        (lambda s: s.with_stock("ALD", ev=[1, 2]), "ev must be a dict"),
        (lambda s: s.with_stock("CED", surplus_like="ELM"), "surplus_like of CED"),
        (lambda s: replace(s, last_year=1990), "last_year"),
        (lambda s: replace(s, rivers=s.rivers * 2), "has 'River net' twice"),
        (lambda s: replace(s.rivers[0], policy="weak"), "one value for each of FIR, GOR"),
        (lambda s: coast.Ceiling({2011: 5}, forced_years=[2012]), "nothing to force"),
        (lambda s: coast.NonRetention({2011: coast.HarvestRatio}), "must be a coast.HarvestRatio"),
        (lambda s: coast.simulate(s, ev=np.ones(3)), r"year \(30\) x stock"),
        (lambda s: s.with_stock("ALD", survival=1), "the field to change .* got 'survival'"),
        (lambda s: s.with_fishery("Bay net", quota=1), "the field to change .* got 'quota'"),
        (lambda s: s.with_stock("ALD", hatchery="no"), "hatchery must be one of True, False"),
        (lambda s: s.with_stock("ALD", past_optimum="no"), "past_optimum must be one of"),
        (lambda s: replace(s, density_dependent="no"), "density_dependent must be one of"),
        (lambda s: replace(s, ceilings_lapse="no"), "ceilings_lapse must be one of"),
        (lambda s: replace(s, stocks=[]), "stocks must be a list of one or more coast.Stock"),
        (lambda s: coast.Ceiling({2011: 5}, forced_years=2011), "forced_years must be a list"),
        (lambda s: coast.age_one_fish("ALD", s, 10, 2011), "scenario must be a coast.Scenario"),
        (lambda s: coast.original_ev("monte.opt"), "scenario must be a coast.Scenario"),
        (coast.original_tables, "run must be a coast.Run"),
        (coast.read_crisp, "path must be a path"),
        (lambda s: coast.read_crisp("base.opt", corrected="no"), "corrected must be one of"),
    ],
)
def test_bad_records_are_refused(invented, change, message):
    with pytest.raises(InputError, match=message):
        change(invented)
