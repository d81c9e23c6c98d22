"""Labels, changed records, idle settings, slips of unit and absurd sizes."""

import copy
import pickle
import shutil
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, data_dir, seasons
from eumetric.growth import LengthWeight
from eumetric.seasons import staley
from eumetric.seasons.loading import read_base_year, reconstruct

STRAIT = seasons.staley_1978()
PERIODS = pd.RangeIndex(1, 25, name="period")
GEARS, CLASSES = ["sport", "troll"], [one.name for one in STRAIT.classes]


def line_fishery(ages=40, m=0.1, weight_lb=50, decline=0.45, periods=12):
    """An invented stock, fished all year with F equal to M. It starts with too few old fish."""
    age = np.arange(ages)
    weights = weight_lb * (1 - np.exp(-4.8 * (age + 1) / ages)) ** 3
    return seasons.Fishery(
        [seasons.Species("cod", LengthWeight(4e-4), 0.3, periods / 2, 1)],
        [seasons.AgeClass("cod", a + 1, 1e6 * np.exp(-decline * a), 0, m / periods) for a in age],
        [seasons.Gear("line", 0.05)],
        np.tile(weights, (periods, 1)),
        m / periods / 100,
        100.0,
        1.0,
    )


def edit(folder, table, **changes):
    path = folder / f"{table}.csv"
    pd.read_csv(path).assign(**changes).to_csv(path, index=False)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(data_dir("staley1978"), tmp_path / "mine")


# Labels


@pytest.mark.parametrize("name", ["base_effort", "price_usd", "base_cpue", "open", "weight_lb"])
def test_a_table_is_put_in_the_order_of_its_labels(name):
    values = getattr(STRAIT, name)
    table = pd.DataFrame(values, PERIODS, CLASSES if name == "weight_lb" else GEARS)
    turned = replace(STRAIT, **{name: table.iloc[::-1, ::-1]})
    np.testing.assert_array_equal(getattr(turned, name), values)


def test_limits_are_matched_to_their_gears_and_species():
    bags = pd.DataFrame({"troll": [0, 0], "sport": [1, 0]}, ["chinook", "coho"])
    assert replace(STRAIT, bag_limit=bags) == STRAIT.with_bag_limit("sport", 1, "chinook")
    limits = replace(STRAIT, size_limit_in=pd.Series({"troll": 26, "sport": 20})).size_limit_in
    assert (limits == [20, 26]).all()


def test_a_policy_is_put_in_the_order_of_its_labels():
    turned = pd.DataFrame(STRAIT.open, PERIODS, GEARS).iloc[::-1, ::-1]
    assert seasons.objective(STRAIT, turned) == seasons.objective(STRAIT, STRAIT.open)
    assert (seasons.optimise(STRAIT, start=turned).history[0] == STRAIT.open).all()
    assert staley.dates(turned.troll) == "16 Apr to 30 Sep"


def test_a_sweep_pairs_its_cases_by_their_labels():
    limits, dying = pd.Series({"a": 20, "b": 26}), pd.Series({"b": 0.5, "a": 0.1})
    sweep = seasons.sweep_size_limits(STRAIT, "troll", limits, dying)
    assert sweep.iloc[:, :2].to_numpy().tolist() == [[20, 0.1], [26, 0.5]]


@pytest.mark.parametrize(
    ("index", "gears", "message"),
    [
        (PERIODS, ["sport", "seine"], "needs gear sport, troll"),
        (pd.Index([*range(1, 24), 30], name="period"), GEARS, "needs every period"),
    ],
)
def test_labels_that_do_not_fit_are_refused(index, gears, message):
    with pytest.raises(InputError, match=message):
        replace(STRAIT, price_usd=pd.DataFrame(1.0, index, gears))


# Changed records


@settings(max_examples=5, phases=[Phase.generate])
@given(st.floats(0.8, 1.2), st.floats(0.9, 1), st.floats(0.9, 1.1), st.floats(1, 1.1))
def test_replace_equals_loading(tmp_path_factory, weight, m, dying, run):
    folder = shutil.copytree(data_dir("staley1978"), tmp_path_factory.mktemp("data") / "mine")
    edit(folder, "weights", weight_lb=lambda t: weight * t.weight_lb)
    edit(folder, "prices", price_usd=lambda t: weight * t.price_usd)
    edit(folder, "classes", m_per_period=lambda t: m * t.m_per_period)
    edit(folder, "species", run_mean_periods=lambda t: run * t.run_mean_periods)
    edit(folder, "gears", release_mortality=dying / 2, base_limit_in=15 * dying)
    base = read_base_year(data_dir("staley1978"))
    old = base.draft
    draft = replace(
        old,
        weight_lb=weight * old.weight_lb,
        price_usd=weight * old.price_usd,
        classes=[replace(one, m_per_period=m * one.m_per_period) for one in old.classes],
        species=[replace(one, run_mean_periods=run * one.run_mean_periods) for one in old.species],
        gears=[
            replace(g, release_mortality=dying / 2, base_limit_in=15 * dying) for g in old.gears
        ],
    )
    assert replace(base, draft=draft) == read_base_year(folder)
    assert reconstruct(replace(base, draft=draft)) == seasons.read_fishery(folder)


def test_heavier_fish_land_what_an_edited_table_lands(folder):
    edit(folder, "weights", weight_lb=lambda t: 1.2 * t.weight_lb)
    heavier = replace(STRAIT, weight_lb=1.2 * STRAIT.weight_lb)
    landed = seasons.compare({0: STRAIT, 1: heavier, 2: seasons.read_fishery(folder)}).landed_lb
    assert landed[1] == pytest.approx(landed[2], rel=1e-12)
    assert landed[1] == pytest.approx(1.2 * landed[0], rel=0.03)


def test_a_default_follows_a_change_and_a_given_value_stays():
    moved = STRAIT.with_size_limit("troll", 18, "coho").with_gear("troll", base_limit_in=16)
    assert moved.size_limit_in[0, :, 1].tolist() == [18, 18, 16, 16, 16, 16, 16]
    summer = replace(line_fishery(), base_effort=np.c_[[0] * 6 + [100] * 6])
    assert summer.open.sum() == 6
    assert replace(summer, base_effort=100).open.all()
    assert replace(summer, base_effort=100, open=summer.open).open.sum() == 6


def test_effort_cannot_respond_to_a_catch_rate_that_was_never_given():
    with pytest.raises(InputError, match="base_cpue is needed"):
        line_fishery().with_gear("line", response="proportional")


@pytest.mark.parametrize(
    "duplicate", [replace, copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_no_copy_can_be_changed_in_place(duplicate):
    for record, names in [
        (STRAIT, "price_usd open kept_weight_lb size_limit_in base_cpue bag_limit given_open"),
        (read_base_year(data_dir("staley1978")), "catch"),
        (seasons.optimise(STRAIT), "open history values"),
    ]:
        assert duplicate(record) == record
        for name in names.split():
            with pytest.raises(ValueError, match="read-only"):
                getattr(duplicate(record), name)[:] = 0


def test_a_base_year_refuses_what_its_tables_refuse():
    base = read_base_year(data_dir("staley1978"))
    with pytest.raises(InputError, match="no effort or the class has not entered"):
        replace(base, catch=base.catch + 1)
    with pytest.raises(InputError, match="an entry for each class"):
        replace(base, solve_for=base.solve_for[1:])


def test_the_preset_follows_the_data_folder(tmp_path, monkeypatch):
    edit(shutil.copytree(data_dir("staley1978"), tmp_path / "staley1978"), "prices", price_usd=2)
    monkeypatch.setenv("EUMETRIC_DATA", str(tmp_path))
    assert (seasons.staley_1978().price_usd == 2).all()


def test_money_answers_to_both_its_names():
    totals = seasons.simulate(STRAIT).totals
    row = seasons.compare({0: STRAIT}).loc[0]
    assert totals.value_usd == totals["value_usd"] == row.value_usd == row.value_dollars
    assert (totals / totals)[["troll_value_usd"]].item() == 1
    year = seasons.lagrange(STRAIT, STRAIT.open)
    assert year.landed_value is year.landed_value_usd


# Settings


def test_fixed_effort_and_a_season_may_come_in_either_order():
    summer = range(11, 19)
    first = STRAIT.with_fixed_effort("troll", 10_000).with_season("troll", summer)
    assert first == STRAIT.with_season("troll", summer).with_fixed_effort("troll", 10_000)
    assert seasons.simulate(first).totals.troll_effort_boat_days == pytest.approx(10_000)


def test_a_long_lived_stock_runs_until_it_has_settled():
    cod = line_fishery()
    settled_lb = 1e6 * np.exp(-0.2 * np.arange(40)) @ cod.weight_lb[0] * 0.5 * (1 - np.exp(-0.2))
    assert seasons.simulate(cod).totals.landed_lb == pytest.approx(settled_lb, rel=1e-9)
    assert seasons.simulate(cod, years=8).totals.landed_lb < 0.6 * settled_lb


def test_the_thesis_scenarios_have_settled_in_its_eight_years():
    scenarios = staley.scenarios(STRAIT)
    pd.testing.assert_frame_equal(seasons.compare(scenarios), seasons.compare(scenarios, 8))


def test_a_scenario_settles_whatever_runs_beside_it():
    quick, slow = line_fishery(decline=0.2005), line_fishery()
    together = seasons.compare({"quick": quick, "slow": slow}).landed_lb
    assert together.quick == pytest.approx(seasons.simulate(quick).totals.landed_lb, rel=1e-12)


def test_a_run_that_cycles_says_so():
    # Last year's survivors draw the boats that kill this year's recruits.
    fishery = seasons.Fishery(
        [seasons.Species("fish", LengthWeight(4e-4), 0.3, 0, 1)],
        [seasons.AgeClass("fish", age, 1000, 0, 0) for age in (1, 2)],
        [seasons.Gear("net", 1, response="proportional")],
        weight_lb=[[1, 2]],
        catchability=[[0], [1e-3]],
        shaker_catchability=[[1e-3], [0]],
        base_effort=5000,
        price_usd=1,
        base_cpue=1,
    )
    with pytest.warns(InputWarning, match="has not settled"):
        seasons.simulate(fishery)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: replace(f, terminal_price_usd_per_lb=0), "terminal_share does nothing"),
        (lambda f: f.with_gear("sport", half_saturation_cpue=2), "does nothing unless"),
        (lambda f: f.with_size_limit("troll", 14, "coho"), "below troll's base does nothing"),
        (lambda f: replace(f, base_effort=0).with_season("troll", [3]), "period 3 does nothing"),
        (lambda f: f.with_season("troll", []).with_fixed_effort("troll", 9), "no open period"),
        (lambda f: seasons.optimise(f.with_fixed_effort("troll", 9000)), "simulate will move"),
        (lambda f: seasons.simulate(line_fishery(6)), "cod 6 are dropped"),
        (lambda f: seasons.simulate(f, 1978), "not a calendar year"),
        (lambda f: replace(f, weight_lb=454 * f.weight_lb), "grams"),
        (lambda f: replace(f, terminal_share=7), "percentage"),
        (lambda f: f.with_efficiency("troll", 120, [1]), "percentage"),
        (lambda f: f.with_abundance("coho", 60), "percentage"),
        (lambda f: f.with_size_limit("troll", 66), "is it in cm"),
        (lambda f: f.with_species("chinook", run_mean_periods=227), "is it in days"),
        (lambda f: line_fishery(m=1.2), "if it is a yearly rate, divide it by 12"),
        (lambda f: replace(line_fishery(), base_effort=1e6), "both by the boat-day"),
        (lambda f: replace(f, base_cpue=1000 * f.base_cpue), "both in single fish"),
        (
            lambda f: f.with_species("coho", length_weight=LengthWeight(1e-5)).with_size_limit(
                "troll", 20
            ),
            "turn inches into pounds",
        ),
    ],
)
def test_an_idle_setting_or_a_slip_of_unit_draws_a_warning(call, message):
    with pytest.warns(InputWarning, match=message):
        call(STRAIT)


@pytest.mark.parametrize(
    ("table", "changes", "message"),
    [
        ("classes", {"maturing": lambda t: t.maturing.fillna(0.4)}, "classes.csv, row .: maturing"),
        ("gears", {"annual_boat_days": [679, 18.7]}, "gears.csv, row .*in thousands"),
        ("weights", {"weight_lb": lambda t: 454 * t.weight_lb}, "mine: weight_lb.*grams"),
    ],
)
def test_a_doubtful_table_is_named(folder, table, changes, message):
    edit(folder, table, **changes)
    with pytest.warns(InputWarning, match=message):
        seasons.read_fishery(folder)


@pytest.mark.parametrize(
    ("ages", "m", "weight_lb", "limit_in"),
    [(4, 1.2, 0.06, 4), (1, 6, 1, 8), (100, 0.04, 15, 20)],
    ids=["anchovy", "squid", "rockfish"],
)
def test_real_animals_draw_no_warning(ages, m, weight_lb, limit_in):
    fishery = line_fishery(ages, m, weight_lb).with_size_limit("line", limit_in)
    assert seasons.simulate(fishery).totals.landed_lb > 0
    assert seasons.optimise(fishery).value_usd > 0


# Sizes


@pytest.mark.parametrize(
    "call",
    [
        lambda: seasons.simulate(STRAIT, 10**9),
        lambda: seasons.compare(dict.fromkeys(range(1000), STRAIT), 50_000),
        lambda: seasons.sweep_size_limits(STRAIT, "troll", np.ones(10**5), np.ones((10**5, 1))),
        lambda: seasons.sweep_size_limits(STRAIT, "troll", np.ones(1000), np.ones((1000, 1))),
        lambda: seasons.optimise(line_fishery(periods=5000)),
        lambda: line_fishery(1, periods=10**6),
    ],
)
def test_an_absurd_size_is_refused(call):
    with pytest.raises(InputError, match="over the limit"):
        call()


def test_windows_that_would_take_minutes_are_refused():
    with pytest.raises(InputError, match="too many to try within a minute"):
        seasons.best_windows(line_fishery(periods=1000))


def test_a_sweep_in_several_blocks_keeps_its_order():
    limits = np.linspace(18, 26, 320)
    sweep = seasons.sweep_size_limits(STRAIT, "troll", limits, years=1)
    ends = seasons.sweep_size_limits(STRAIT, "troll", limits[[0, -1]], years=1)
    np.testing.assert_allclose(sweep.iloc[[0, -1]], ends)


def test_effort_and_targets_in_thousands_are_doubted():
    with pytest.warns(InputWarning, match="boat_days is 729.*thousands"):
        STRAIT.with_fixed_effort("sport", 729)
    classes = [replace(one, target_fish=one.target_fish / 1000) for one in STRAIT.classes]
    with pytest.warns(InputWarning, match="target_fish.*thousands"):
        seasons.deviations(replace(STRAIT, classes=classes), STRAIT.open)


def test_a_fishery_is_rebuilt_from_its_fields():
    changed = STRAIT.with_size_limit("sport", 20).with_season("troll", [11, 12])
    parts = {field.name: getattr(changed, field.name) for field in fields(changed)}
    assert seasons.Fishery(**parts) == changed
