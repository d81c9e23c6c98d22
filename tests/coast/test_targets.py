"""Ceilings, non-retention and rivers on the invented coast: each does what it is asked."""

from dataclasses import replace

import numpy as np
import pytest

from eumetric import coast
from eumetric.coast import targets

YEAR = 2003


@pytest.fixture
def short(unmanaged):
    return replace(unmanaged, last_year=YEAR)


def row(run, fishery, year=YEAR):
    return run.fisheries.set_index(["year", "fishery"]).loc[year, fishery]


def limited(scenario, fishery, level, forced=False, **changes):
    ceiling = coast.Ceiling({YEAR: level}, forced_years=[YEAR] * forced)
    return scenario.with_fishery(fishery, ceiling=ceiling, **changes)


def managed(scenario, policy, goal, forced=True, stocks=("FIR", "GOR"), **options):
    river = coast.River(
        "Fir", ["River net"], stocks, policy, {YEAR: goal}, forced_years=[YEAR] * forced, **options
    )
    return replace(scenario, rivers=[river])


def adults(run):
    by_stock = run.ages.query("year == @YEAR and age >= 3").groupby("stock").sum()
    return by_stock.assign(escaped=by_stock.spawners + by_stock.dam_loss)


@pytest.mark.parametrize("fishery", ["North troll", "Coast net", "Bay net"])
def test_a_ceiling_only_lowers_a_catch_and_a_quota_also_raises_it(short, fishery):
    free = row(coast.simulate(short), fishery).catch
    for share, forced, expected in [
        (0.5, False, 0.5),
        (1.5, False, 1),
        (1.5, True, 1.5),
        (0, 0, 0),
    ]:
        run = coast.simulate(limited(short, fishery, share * free, forced))
        assert row(run, fishery).catch == pytest.approx(expected * free, rel=1e-5)


def test_a_ceiling_is_scaled_to_the_models_base_catch(short):
    ceiling = coast.Ceiling({YEAR: 60}, base_catch=100)
    run = coast.simulate(short.with_fishery("North troll", ceiling=ceiling))
    first, second, capped = (row(run, "North troll", year).catch for year in (2001, 2002, YEAR))
    assert capped == pytest.approx(0.6 * (first + second) / 2)


@pytest.mark.parametrize("lapse", [False, True])
def test_effort_after_the_last_ceiling(short, lapse):
    scenario = limited(short, "North troll", 30_000)
    run = coast.simulate(replace(scenario, last_year=YEAR + 1, ceilings_lapse=lapse))
    last, after = (row(run, "North troll", year).rel_hr for year in (YEAR, YEAR + 1))
    assert last < 0.5
    assert after == (1 if lapse else last)


def test_a_quota_is_made_up_when_one_cohort_runs_out(short):
    run = coast.simulate(limited(short, "Bay net", 75_000, forced=True))
    assert adults(run).escaped["ELM"] == 0
    assert row(run, "Bay net").catch == pytest.approx(75_000, rel=1e-4)
    assert run.problems.empty


def test_a_quota_larger_than_the_run_is_reported(short):
    scenario = limited(short, "Bay net", 1e6, forced=True)
    with pytest.warns(coast.TargetWarning, match="Bay net, 2003: the quota was not taken"):
        run = coast.simulate(scenario)
    assert row(run, "Bay net").catch < 120_000
    original = coast.simulate(replace(scenario, deaths_exceed_fish=True))
    assert row(original, "Bay net").catch == pytest.approx(1e6)


def test_two_fisheries_that_thin_each_others_runs(short, monkeypatch):
    sport = limited(short, "Strait sport", 4000, terminal_for=["CED", "DOG"])
    scenario = replace(limited(sport, "Coast net", 5000), deaths_exceed_fish=True)
    run = coast.simulate(scenario)
    catches = [row(run, name).catch for name in ("Strait sport", "Coast net")]
    assert catches == pytest.approx([4000, 5000], rel=1e-5)
    monkeypatch.setattr(targets, "MOST_PASSES", 1)
    with pytest.warns(coast.TargetWarning):
        assert "the iteration did not converge" in set(coast.simulate(scenario).problems.problem)


@pytest.mark.parametrize(
    "method",
    [coast.HarvestRatio(), coast.SeasonLength(30, 90), coast.SeasonLength.from_share(0.25)],
)
def test_non_retention_for_three_quarters_of_the_season(short, method):
    level = row(coast.simulate(short), "North troll").catch / 4
    releases = coast.NonRetention({YEAR: method}, 0.4, 0.8)
    run = coast.simulate(limited(short, "North troll", level, non_retention=releases))
    troll = row(run, "North troll")
    assert troll.cnr_legal == pytest.approx(0.4 * 3 * 0.3 * troll.catch)
    assert troll.cnr_sublegal == pytest.approx(0.8 * 3 * troll.shakers)


def test_reported_encounters_die_in_proportion_to_the_catch(short):
    releases = coast.NonRetention({YEAR: coast.Encounters(200, 500, 1000)}, 0.4, 0.8)
    troll = row(
        coast.simulate(short.with_fishery("North troll", non_retention=releases)), "North troll"
    )
    assert [troll.cnr_legal, troll.cnr_sublegal] == pytest.approx(
        [0.3 * 0.2 * troll.catch, 0.3 * 0.5 * troll.catch]
    )


def test_a_closed_fishery_kills_as_a_nearly_closed_one_does(short):
    releases = coast.NonRetention({YEAR: coast.HarvestRatio()})
    closed, nearly = (limited(short, "North troll", n, non_retention=releases) for n in (0, 1e-3))
    deaths = [row(coast.simulate(one), "North troll").cnr_legal for one in (closed, nearly)]
    assert deaths[0] == pytest.approx(deaths[1]) and deaths[0] > 10_000
    original = coast.simulate(replace(closed, closure_is_harmless=True))
    assert row(original, "North troll").cnr_legal == 0


@pytest.mark.parametrize(("policy", "governs"), [("weak", "GOR"), ("strong", "FIR")])
def test_one_stock_governs_the_river(short, policy, governs):
    goals, survival = {"FIR": 30_000, "GOR": 3500}, [0.85, 0.65]
    run = coast.simulate(managed(short, policy, list(goals.values()), survival=survival))
    assert adults(run).spawners[governs] == pytest.approx(goals[governs], rel=1e-4)
    assert run.problems.empty


@pytest.mark.parametrize("goal", [100, 5000, 40_000, 80_000])
def test_any_combined_goal_within_the_run_is_met(short, goal):
    escaped = adults(coast.simulate(managed(short, "combined", goal))).escaped
    assert escaped[["FIR", "GOR"]].sum() == pytest.approx(goal, abs=8)


def test_a_goal_that_is_not_forced_never_raises_effort(short):
    run = coast.simulate(managed(short, "combined", 100, forced=False))
    assert row(run, "River net").rel_hr == 1
    assert row(run, "River net").catch == pytest.approx(
        row(coast.simulate(short), "River net").catch
    )
    assert run.problems.empty


def test_a_goal_above_the_run_closes_the_river_and_is_reported(short):
    with pytest.warns(coast.TargetWarning, match="Fir, 2003: the run is below the goal"):
        run = coast.simulate(managed(short, "combined", 1e6))
    assert row(run, "River net").catch == 0
    assert run.problems.values.tolist() == [[YEAR, "Fir", "the run is below the goal"]]


def test_a_goal_that_no_effort_reaches_is_reported(short):
    no_threes = short.with_fishery("River net", vulnerable=[0, 0, 1, 1], release_mortality=0)
    with pytest.warns(coast.TargetWarning, match="the goal was not met"):
        coast.simulate(managed(no_threes, "combined", 100))
    with pytest.warns(coast.TargetWarning, match="did not converge"):
        coast.simulate(replace(managed(no_threes, "combined", 100), river_gives_up=True))


@pytest.mark.parametrize("defect", [False, True])
def test_the_combined_harvest_rate(short, defect):
    scenario = managed(short, "harvest_rate", 0.2, survival=[0.85, 0.65])
    both = adults(coast.simulate(replace(scenario, first_survival_for_all=defect))).loc[
        ["FIR", "GOR"]
    ]
    rate = 1 - both.escaped.sum() / both.terminal_run.sum()
    assert (rate == pytest.approx(0.2, rel=1e-4)) != defect


def test_a_managed_stock_that_the_river_does_not_catch(short):
    scenario = managed(short, "weak", [1000, 60_000], stocks=["BIR", "FIR"])
    assert adults(coast.simulate(scenario)).escaped["FIR"] == pytest.approx(60_000, rel=1e-4)
    with pytest.warns(coast.TargetWarning):
        original = coast.simulate(replace(scenario, uncaught_stock_is_empty=True))
    assert row(original, "River net").catch == 0


@pytest.mark.parametrize("bay_is_first", [True, False])
def test_a_river_allows_for_earlier_rivers_only(short, bay_is_first):
    bay = short.fishery("Bay net")
    rates = {**bay.harvest_rates, "FIR": [0.1] * 4}
    shared = short.with_fishery("Bay net", harvest_rates=rates, terminal_for=list(rates))
    (fir,) = managed(shared, "combined", 50_000, stocks=["FIR"]).rivers
    other = coast.River("Bay", ["Bay net"], ["CED"], "combined", {})
    rivers = [other, fir] if bay_is_first else [fir, other]
    found = adults(coast.simulate(replace(shared, rivers=rivers))).loc["FIR"]
    overlooked = 0 if bay_is_first else 0.1 * found.terminal_run
    np.testing.assert_allclose(found.escaped, 50_000 - overlooked, rtol=1e-4)
