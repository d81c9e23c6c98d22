from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp

from eumetric import InputError, InputWarning, seasons
from eumetric.growth import LengthWeight
from eumetric.seasons.model import share_within_bag, sort_catch

SEEDS = st.integers(0, 10**6)


def one_class(limit=20.0, hooked=(1e-4, 5e-5), release_mortality=0.4):
    return seasons.Fishery(
        [seasons.Species("fish", LengthWeight(5e-4), 0.3, 1, 1)],
        [seasons.AgeClass("fish", 1, 1000, 0, 0.2)],
        [seasons.Gear("hook", release_mortality, limit)],
        weight_lb=[[5.0]],
        catchability=hooked[0],
        shaker_catchability=hooked[1],
        base_effort=6000,
        price_usd=2,
    )


def test_one_period_agrees_with_an_ode_solver():
    def change(_, state):
        landing, dying = 0.6 * state[0], 0.4 * 0.3 * state[0]
        return [-landing - dying - 0.2 * state[0], landing, dying]

    left, landed, killed = solve_ivp(change, (0, 1), [1000, 0, 0], rtol=1e-11).y[:, -1]
    outcome = seasons.simulate(one_class())
    assert outcome.fish.end_fish.item() == pytest.approx(left)
    totals = outcome.totals[["landed_fish", "release_deaths_fish", "value_usd"]]
    assert list(totals) == pytest.approx([landed, killed, landed * 5 * 2])


@given(seed=SEEDS, bag=st.booleans())
def test_every_fish_is_accounted_for(invented, seed, bag):
    fishery = invented(seed).with_bag_limit("gear0", 2, "a") if bag else invented(seed)
    outcome = seasons.simulate(fishery, years=2)
    key = ["period", "species", "age"]
    fish, catch = outcome.fish.set_index(key), outcome.catch.groupby(key).sum(numeric_only=True)
    fates = fish.drop(columns="start_fish").sum(axis=1) + catch.landed_fish
    np.testing.assert_allclose(fates + catch.release_deaths_fish, fish.start_fish, rtol=1e-10)
    assert (catch >= 0).all(axis=None)
    assert outcome.totals.landed_lb == pytest.approx(catch.landed_lb.sum())


@pytest.mark.parametrize("limit", [0, 14, 19, 20, 23, 30])
def test_a_new_limit_agrees_with_scipys_lognormal(limit):
    weights = stats.lognorm(0.3, scale=5 * np.exp(-(0.3**2) / 2))
    old, new = 5e-4 * 20**3, 5e-4 * limit**3
    fishery = replace(
        one_class(),
        base_effort=1,
        catchability=weights.sf(old),
        shaker_catchability=weights.cdf(old),
        kept_weight_lb=weights.expect(lb=old, conditional=True),
    )
    kept, released, weight = sort_catch(fishery.with_size_limit("hook", limit))
    assert kept.item() == pytest.approx(weights.sf(new))
    assert released.item() == pytest.approx(weights.cdf(new), abs=1e-12)
    assert weight.item() == pytest.approx(weights.expect(lb=new, conditional=True))


def test_a_limit_far_above_every_fish_lands_nothing(strait):
    with pytest.warns(InputWarning, match="is it in cm"):
        totals = seasons.simulate(strait.with_size_limit("sport", 500)).totals
    assert np.isfinite(totals).all()
    assert totals.sport_landed_fish + totals.sport_effort_boat_days == pytest.approx(0)


def test_harmless_release_is_the_same_as_never_hooking():
    shaking, clean = one_class(release_mortality=0), one_class(hooked=(1e-4, 0))
    landed = seasons.compare({"shaking": shaking, "clean": clean}).landed_fish
    assert landed.shaking == pytest.approx(landed.clean)


@pytest.mark.parametrize("bag", [1, 2, 5])
def test_a_bag_limit_caps_a_poisson_catch(bag):
    kept = stats.poisson(1.7).expect(lambda fish: np.minimum(fish, bag))
    assert share_within_bag(np.array(1.7), np.array(bag)) == pytest.approx(kept / 1.7)
    assert share_within_bag(np.array(0.0), np.array(bag)) == pytest.approx(1)


def test_scenarios_run_together_as_they_do_alone(strait):
    scenarios = {
        "bag": strait.with_bag_limit("sport", 1, "chinook"),
        "fixed": strait.with_fixed_effort("troll", 5000),
        "more": strait.with_abundance("coho", 2).with_gear("sport", release_mortality=0.1),
    }
    alone = pd.DataFrame({name: seasons.simulate(one).totals for name, one in scenarios.items()})
    pd.testing.assert_frame_equal(seasons.compare(scenarios)[alone.index], alone.T)
    assert alone.fixed.troll_effort_boat_days == pytest.approx(5000)


def test_a_sweep_broadcasts(strait):
    sweep = seasons.sweep_size_limits(strait, "troll", [[18], [22], [26]], [0, 0.9], "chinook")
    assert sweep.size_limit_in.tolist() == [18, 18, 22, 22, 26, 26]
    last = strait.with_size_limit("troll", 26, "chinook").with_gear("troll", release_mortality=0.9)
    totals = seasons.simulate(last).totals
    np.testing.assert_allclose(sweep.iloc[-1][totals.index], totals)
    assert sweep.chinook_escapement_fish[::2].is_monotonic_increasing


def test_the_order_of_classes_does_not_matter(strait):
    names = ["weight_lb", "catchability", "shaker_catchability", "kept_weight_lb"]
    arrays = {name: getattr(strait, name)[:, ::-1] for name in names}
    turned = replace(strait, classes=strait.classes[::-1], **arrays)
    np.testing.assert_allclose(seasons.simulate(turned).totals, seasons.simulate(strait).totals)


def test_no_fish_and_no_fishing_are_ordinary(strait):
    empty = strait.with_abundance("coho", 0).with_abundance("chinook", 0)
    assert (seasons.simulate(empty).totals == 0).all()
    assert not seasons.optimise(empty).open.any()
    assert seasons.simulate(replace(strait, open=False)).totals.value_usd == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f.with_size_limit("seine", 20), "gear must be one of 'sport', 'troll'"),
        (lambda f: f.with_size_limit("troll", 20, "pink"), "species must be one of"),
        (lambda f: f.with_size_limit("troll", -1), "size_limit_in"),
        (lambda f: f.with_season("troll", [0, 1]), "periods.*at least 1"),
        (lambda f: f.with_season("troll", [1.5]), "whole"),
        (lambda f: f.with_season("troll", 5), "list or a range"),
        (lambda f: f.with_gear("troll", release_mortality=30), "write 0.3"),
        (lambda f: f.with_gear("troll", dying=0.3), "release_mortality"),
        (lambda f: f.with_gear("sport", response="saturating"), "half_saturation_cpue"),
        (lambda f: f.with_season("troll", f.open[:, 0]), "list or a range of numbers"),
        (lambda f: f.with_season("troll", range(1, 10**12)), "at most 24"),
        (lambda f: replace(f, size_limit_in=np.nan), "^size_limit_in must be a finite"),
        (lambda f: replace(f, price_usd=np.ones(5)), "price_usd must be period x gear"),
        (lambda f: replace(f, open=0.5), "true or false"),
        (lambda f: replace(f, classes=[*f.classes[:6], replace(f.classes[6], age=7)]), "no gap"),
        (lambda f: replace(f, gears=[f.gears[0]] * 2), "'sport' twice"),
        (lambda f: f.with_gear("troll", name="coho"), "a gear and a species"),
        (lambda f: seasons.simulate(f, years=0), "years"),
        (lambda f: seasons.compare({1: f, 2: one_class()}), "same periods"),
        (lambda f: seasons.sweep_size_limits(f, "troll", [1, 2], [0, 0.1, 0.2]), "broadcast"),
        (lambda f: seasons.staley_1978("winter"), "summer"),
    ],
)
def test_bad_input_is_named(strait, call, message):
    with pytest.raises(InputError, match=message):
        call(strait)


def test_the_shared_preset_cannot_be_changed(strait):
    with pytest.raises(ValueError, match="read-only"):
        strait.price_usd[0] = 0


def test_emigrants_are_lost_and_are_not_escapement():
    unfished = replace(one_class(), weight_lb=np.full((12, 1), 5.0), base_effort=0)
    young = seasons.AgeClass("fish", 1, 1000, 0, 0, first_period=7, emigrating=0.36)
    outcome = seasons.simulate(replace(unfished, classes=[young]))
    # Six of the twelve periods keep the square root of 64%.
    assert outcome.fish.end_fish.iloc[-1] == pytest.approx(800)
    assert outcome.fish.emigrating_fish.sum() == pytest.approx(200)
    assert outcome.totals.escapement_fish == pytest.approx(0, abs=1e-9)


def test_a_species_out_of_season_is_treated_as_if_it_were_all_too_small(strait):
    closed = strait.with_species_season("sport", "coho", [])
    with pytest.warns(UserWarning, match="size_limit_in"):
        too_small = strait.with_size_limit("sport", 500, "coho")
    totals = seasons.compare({"closed": closed, "too small": too_small})
    np.testing.assert_allclose(totals.loc["closed"], totals.loc["too small"], atol=1e-6)
    assert totals.sport_coho_landed_fish["closed"] == 0 < totals.sport_chinook_landed_fish["closed"]
    with pytest.warns(UserWarning, match="no catchability for coho in period 11"):
        strait.with_species_season("troll", "coho", range(11, 25))


def test_a_nomogram_has_a_row_for_each_pair_of_controls(strait):
    def variant(opens, limit_in):
        return strait.with_season("troll", range(opens, 19)).with_size_limit("sport", limit_in)

    grid = seasons.nomogram(variant, opens=[8, 11], limit_in=np.array([13, 20, 24]))
    assert grid.iloc[:, :2].to_numpy().tolist() == [[a, b] for a in (8, 11) for b in (13, 20, 24)]
    assert grid.value_usd[4] == pytest.approx(seasons.simulate(variant(11, 20)).totals.value_usd)
    for controls in ({}, {"opens": 8}, {"opens": []}):
        with pytest.raises(InputError, match="a list of values"):
            seasons.nomogram(variant, **controls)
    with pytest.raises(InputError, match="scenarios"):
        seasons.nomogram(variant, opens=range(1000), limit_in=range(1000))
