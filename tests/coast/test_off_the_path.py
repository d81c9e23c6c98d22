"""Labels, changed records, idle settings, slips of unit and absurd sizes."""

import copy
import pickle
import tracemalloc
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, coast, copy_tables
from eumetric.growth import LengthWeight

COAST = coast.invented_coast()
OPEN = COAST.unmanaged()
ALDER, TROLL, RIVER = OPEN.stock("ALD"), OPEN.fishery("North troll"), COAST.rivers[0]
YEARS, NET, DYING = list(OPEN.years), OPEN.fishery("River net"), [0.5, 0.4, 0.3, 0.2, 0.1]


def backwards(values, labels):
    return pd.Series(values, pd.Index(labels, name="label"))[::-1]


def troll_under(levels, scenario=OPEN, **options):
    ceiling = coast.Ceiling(levels, **options)
    run = coast.simulate(scenario.with_fishery("North troll", ceiling=ceiling))
    return run.fisheries.query("fishery == 'North troll'").set_index("year")


# Labels


def test_ages_are_taken_by_their_labels():
    ages = [2, 3, 4, 5]
    cohorts, maturation = backwards(ALDER.cohorts, [1, *ages]), backwards(ALDER.maturation, ages)
    survival = backwards(OPEN.natural_survival, [1, *ages])
    assert replace(ALDER, cohorts=cohorts, maturation=maturation) == ALDER
    assert replace(OPEN, natural_survival=survival) == OPEN
    lengths = backwards(OPEN.sizes.median_length_cm, ages)
    assert replace(OPEN.sizes, median_length_cm=lengths) == OPEN.sizes
    rising = backwards([0.1, 0.2, 0.3, 0.4], ages)
    fishery = coast.Fishery("sea", {"ALD": rising}, rising, 0.3)
    assert [*fishery.harvest_rates["ALD"]] == [*fishery.vulnerable] == [0.1, 0.2, 0.3, 0.4]
    assert coast.returns_per_recruit(survival, maturation) == coast.returns_per_recruit(
        OPEN.natural_survival, ALDER.maturation
    )
    weight = OPEN.sizes.landed_weight_kg
    np.testing.assert_array_equal(weight(rising), weight(fishery.vulnerable))


def test_years_are_taken_by_their_labels():
    values = np.linspace(0.5, 1, 40)
    longer = backwards(values, range(1996, 2036))
    shares = pd.DataFrame({age: longer / age for age in (5, 4, 3, 2)})
    scenario = OPEN.with_stock("ALD", dam_survival=longer).with_fishery(
        "North troll", policy={"ALD": longer}, vulnerable=shares
    )
    troll, in_run = scenario.fishery("North troll"), values[5:35]
    np.testing.assert_array_equal(scenario.stock("ALD").dam_survival, in_run)
    np.testing.assert_array_equal(troll.policy["ALD"], in_run)
    np.testing.assert_array_equal(troll.vulnerable, in_run[:, None] / [2, 3, 4, 5])


def test_stocks_are_taken_by_their_labels():
    goal, survival = pd.Series({"GOR": 4000, "FIR": 30_000}), pd.Series({"GOR": 0.65, "FIR": 0.85})
    river = replace(RIVER, policy="weak", goals={2011: goal}, survival=survival)
    assert [*river.goals[2011], *river.survival] == [30_000, 4000, 0.85, 0.65]
    ev = pd.DataFrame(OPEN.ev(), YEARS, OPEN.stock_codes).iloc[::-1, ::-1]
    pd.testing.assert_frame_equal(coast.simulate(OPEN, ev).stocks, coast.simulate(OPEN).stocks)
    np.testing.assert_array_equal(coast.replay(OPEN, [ev]).ev, [OPEN.ev()])
    with pytest.raises(InputError, match="a set has no order"):
        replace(river, stocks={"FIR", "GOR"})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"maturation": backwards([0, 0, 0, 1], [3, 4, 5, 6])}, "needs age 2, 3, 4, 5"),
        ({"maturation": pd.Series([0, 0, 0, 1], ["2", "3", "4", "5+"])}, "plus group"),
        ({"dam_survival": pd.Series(0.9, range(2011, 2041))}, "no value for 2001"),
    ],
)
def test_labels_that_do_not_fit_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        OPEN.with_stock("ALD", **change)


# Records


def edit(folder, table, rows, **values):
    path = folder / f"{table}.csv"
    cells = pd.read_csv(path).astype(object)
    for column, value in values.items():
        cells.loc[cells.eval(rows), column] = value
    cells.to_csv(path, index=False)


@settings(max_examples=8)
@given(st.floats(0.8, 1), st.floats(0.05, 1), st.integers(45, 80), st.integers(2012, 2030))
def test_replace_equals_loading(tmp_path_factory, scale, share, limit, last_year):
    folder = tmp_path_factory.mktemp("coast")
    copy_tables("invented_coast", folder)
    lengths = scale * COAST.sizes.median_length_cm
    edit(folder, "coast", "name == 'last_year'", value=last_year)
    edit(folder, "ages", "age > 1", median_length_cm=lengths)
    edit(folder, "stocks", "stock == 'DOG'", dam_survival=share, brood_limit=share)
    edit(folder, "stocks", "stock == 'DOG'", ev_rule="lognormal", ev_mu=0, ev_sigma=share)
    own = "fishery == 'North troll'"
    edit(folder, "fisheries", own, size_limit_cm=limit, release_mortality=share)
    edit(folder, "fisheries", own, base_catch=1e5 * scale, legal_selectivity=share)
    days = {"retention_days": limit, "non_retention_days": 9}
    edit(folder, "non_retention", own + " and year == 2011", method="season_length", **days)
    counts = {"legal_encounters": limit, "sublegal_encounters": 9, "landed": 99}
    edit(folder, "non_retention", own + " and year == 2012", method="encounters", **counts)
    edit(folder, "river_stocks", "survival > 0", survival=share)

    troll, dogwood = COAST.fishery("North troll"), COAST.stock("DOG")
    methods = {2011: coast.SeasonLength(limit, 9), 2012: coast.Encounters(limit, 9, 99)}
    rules = COAST.sampling.rules | {"DOG": coast.LogNormal(0, share)}
    changed = replace(
        COAST.with_fishery(
            "North troll",
            size_limit_cm=limit,
            release_mortality=share,
            ceiling=replace(troll.ceiling, base_catch=1e5 * scale),
            non_retention=replace(
                troll.non_retention,
                methods=troll.non_retention.methods | methods,
                legal_selectivity=share,
            ),
        ).with_stock(
            "DOG", dam_survival=share, enhancement=replace(dogwood.enhancement, brood_limit=share)
        ),
        last_year=last_year,
        sizes=replace(COAST.sizes, median_length_cm=lengths),
        rivers=[replace(RIVER, survival=[share, share])],
        sampling=replace(COAST.sampling, rules=rules),
    )
    assert changed == coast.read_coast(folder) != COAST


def test_legal_shares_follow_the_limit_and_the_sizes_until_they_are_given():
    def shares(scenario):
        return scenario.fishery("North troll").vulnerable.tolist()

    shorter = replace(OPEN.sizes, median_length_cm=0.85 * OPEN.sizes.median_length_cm)
    assert shares(replace(OPEN, sizes=shorter)) == shorter.vulnerable(66).tolist()
    assert shares(replace(OPEN, sizes=None)) == shares(OPEN)
    fixed = OPEN.with_fishery("North troll", vulnerable=[0, 0.5, 1, 1])
    assert fixed.fishery("North troll").size_limit_cm is None
    assert shares(replace(fixed, sizes=shorter)) == [0, 0.5, 1, 1]
    assert shares(fixed.with_fishery("North troll", size_limit_cm=66)) == shares(OPEN)
    later = OPEN.with_fishery("North troll", vulnerable_from={2003: [1, 1, 1, 1]})
    assert shares(replace(later, last_year=2003)) == [shares(OPEN), shares(OPEN), [1, 1, 1, 1]]
    with pytest.raises(InputError, match="not both"):
        replace(TROLL, vulnerable=[1, 1, 1, 1], size_limit_cm=50)
    with pytest.raises(InputError, match="needs the scenario to have sizes"):
        replace(OPEN, sizes=None).with_fishery("North troll", size_limit_cm=50)


def test_given_shares_hold_even_if_the_limit_gave_the_same():
    shorter = replace(OPEN.sizes, median_length_cm=0.85 * OPEN.sizes.median_length_cm)
    fixed = OPEN.with_fishery("North troll", vulnerable=TROLL.vulnerable)
    assert [*replace(fixed, sizes=shorter).fisheries[0].vulnerable] == [*TROLL.vulnerable]


@given(st.lists(st.sampled_from([50, 60, (0, 0, 1, 1), (0, 1, 1, 1)]), min_size=1, unique=True))
def test_the_last_of_a_fisherys_limits_and_shares_holds(changes):
    fishery = TROLL
    for change in changes:
        is_limit = isinstance(change, int)
        fishery = replace(fishery, **{"size_limit_cm" if is_limit else "vulnerable": change})
    found = replace(OPEN, fisheries=[fishery]).fisheries[0].vulnerable
    np.testing.assert_array_equal(found, OPEN.sizes.vulnerable(change) if is_limit else change)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: coast.Fishery("net", {}, [1] * 4, 0.1, size_limit_cm=60), "not both"),
        (lambda: replace(OPEN.sampling, seed=-1), "seed must be"),
        (lambda: replace(RIVER, survival={"FIR": 0.8, "GOR": 0.6}), "each key of survival"),
    ],
)
def test_a_record_refuses_what_it_could_not_use(slip, message):
    with pytest.raises(InputError, match=message):
        slip()


def parts(value):
    yield value
    if is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in fields(value))
    elif isinstance(value, dict):
        value = tuple(value.values())
    for part in value if isinstance(value, tuple) else ():
        yield from parts(part)


@pytest.mark.parametrize("clone", [replace, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_no_copy_can_be_changed_in_place(clone):
    twin = clone(COAST)
    assert twin == COAST
    for part in parts(twin):
        assert not isinstance(part, list | set)
        assert not isinstance(part, np.ndarray) or not part.flags.writeable
        if isinstance(part, dict):
            with pytest.raises(TypeError, match="in place"):
                part[2011] = 0


@pytest.mark.parametrize(
    "slip",
    [
        lambda: replace(ALDER, dam_survival=80),
        lambda: replace(ALDER, maturation=[2, 12, 55, 100]),
        lambda: replace(TROLL, harvest_rates={"ALD": [20] * 4}),
        lambda: replace(RIVER, survival=85),
        lambda: replace(OPEN.sizes, sd_log_length=[13, 11, 9, 8]),
        lambda: coast.NonRetention({}, 35, 90),
    ],
)
def test_a_record_refuses_a_percentage_as_its_table_does(slip):
    with pytest.raises(InputError, match="if that is a percentage, write"):
        slip()


def test_old_names_still_work():
    assert replace(TROLL, shaker_mortality=0.2).release_mortality == 0.2
    assert TROLL.shaker_mortality == 0.3
    assert issubclass(coast.TargetWarning, InputWarning)


# Settings that do nothing, or too much


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ({2105: 1000}, "for 2105 has no effect"),
        ({2030: 70_000, 2105: 70_000}, "for 2105 has no effect"),
        ({2031: 1000}, "for 2031 has no effect"),
        ({2028: 70_000, 2030: 70_000}, "skips 2029"),
        ({2012: 0}, "keeps its effort of 2012, 0.00 times"),
        ({2012: 40_000}, "keeps its effort of 2012"),
        (dict.fromkeys(range(2011, 2029), 0), "keeps its effort of 2028"),
        ({2030: 72}, "is it in thousands"),
        ({2030: 0.7}, "or a share"),
        (dict.fromkeys(range(2011, 2036), 72), "is it in thousands"),
    ],
)
def test_a_doubtful_ceiling_draws_a_warning(levels, message):
    with pytest.warns(InputWarning, match=message) as heard:
        troll_under(levels)
    assert [warning.filename for warning in heard] == [__file__]


def test_the_effort_of_a_missed_quota_is_not_carried_on_in_silence():
    with pytest.warns(coast.TargetWarning), pytest.warns(InputWarning, match="1,000.00 times"):
        troll_under({2012: 600_000}, forced_years=[2012])


def test_games_doubt_a_lasting_closure_too():
    closed = OPEN.with_fishery("North troll", ceiling=coast.Ceiling({2012: 0}))
    with pytest.warns(InputWarning, match="keeps its effort") as heard:
        coast.monte_carlo(closed, 251, 1, progress=False)
    assert len(heard) == 1


def test_a_closure_of_one_year_can_be_had_in_the_ways_that_the_warning_gives():
    later = dict.fromkeys(range(2013, 2031), 150_000)
    assert troll_under({2012: 0} | later).rel_hr[2030] == 1
    assert troll_under({2012: 0}, replace(OPEN, ceilings_lapse=True)).rel_hr[2030] == 1


@pytest.mark.parametrize("last_year", [2001, 2010, 2012])
def test_a_run_may_end_before_its_settings_do(last_year):
    for scenario in (COAST, OPEN):
        short = coast.simulate(replace(scenario, last_year=last_year, rivers=()))
        assert short.stocks.year.max() == last_year


def run_with(**changes):
    return coast.simulate(replace(OPEN, last_year=2011, **changes))


def calendar_year():
    ages = run_with().ages.query("stock == 'FIR' and year == 2008")
    return coast.cohort_analysis(ages, OPEN.natural_survival)


def unfinished_brood():
    brood = run_with().ages.query("stock == 'FIR' and year - age == 2008")
    return coast.cohort_analysis(brood, OPEN.natural_survival)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: replace(ALDER, maturation=[0.05, 0.25, 0.5, 0.2]), "never mature"),
        (lambda: replace(ALDER, maturation=[0.02, 0.12, 0.55, 0.9]), "never mature"),
        (lambda: replace(ALDER, maturation=[0.02, 0.12, 0.55, 0]), "never mature"),
        (lambda: replace(OPEN.stock("ELM"), surplus_limit=2000), "without surplus_like"),
        (lambda: replace(TROLL, terminal_from_age=40), "older than 5"),
        (lambda: run_with(stocks=[replace(ALDER, ev={11: 2}), *OPEN.stocks[1:]]), "for 11 has no"),
        (lambda: run_with(rivers=[replace(RIVER, goals={2111: 34_000})]), "for 2111 has no"),
        (unfinished_brood, "still_at_sea"),
        (calendar_year, "several broods"),
        (lambda: run_with(fisheries=[replace(NET, policy={"ALD": 0.5})]), "catches none of ALD"),
        (lambda: run_with(rivers=[replace(RIVER, stocks=["ALD"], survival=1)]), "none of its"),
        (lambda: coast.ceiling_scalars([1, 2], [[1, 9], [1, 9]]), "pooled"),
        (lambda: coast.simulate(OPEN, 100 * OPEN.ev()), "median ev is 100"),
        (lambda: coast.replay(OPEN, [100 * OPEN.ev()]), "median ev is 100"),
        (lambda: coast.Normal(0, 0.3), "was LogNormal meant"),
        (lambda: coast.Encounters(20_000, 30_000, 72), "both in fish"),
        (lambda: coast.returns_per_recruit(DYING, ALDER.maturation), "shares that die"),
        (lambda: OPEN.sizes.vulnerable(26), "every fish is over"),
        (lambda: replace(ALDER, productivity=6), "natural logarithm"),
        (lambda: replace(OPEN.stock("ELM"), productivity=15), "natural logarithm"),
        (lambda: replace(ALDER, cohorts=ALDER.cohorts / 1000), "in thousands"),
        (lambda: replace(ALDER, optimum_spawners=40), "in thousands"),
        (lambda: replace(ALDER, dam_survival=2), "percentage"),
        (lambda: replace(ALDER, ev={2001: 86}), "plain multiplier"),
        (lambda: replace(ALDER, ev={2001: -0.15}), "plain multiplier"),
        (lambda: replace(TROLL, policy={"ALD": 80}), "percentage"),
        (lambda: OPEN.with_fishery("North troll", size_limit_cm=660), "no fish is over"),
        (lambda: OPEN.with_fishery("North troll", size_limit_cm=26), "every fish is over"),
        (lambda: replace(OPEN.sizes, median_length_cm=[480, 670, 810, 910]), "in mm"),
        (lambda: replace(OPEN.sizes, length_weight=LengthWeight(0.012)), "kg from cm"),
        (lambda: coast.Ceiling({2011: 72}, base_catch=90_000), "both in fish"),
        (lambda: coast.Ceiling({2011: 72_000}, base_catch=90), "both in fish"),
        (lambda: coast.LogNormal(0, 50), "percentage"),
        (lambda: run_with(rivers=[replace(RIVER, goals={2011: 34})]), "in single fish"),
        (lambda: run_with(natural_survival=DYING), "shares that die"),
    ],
)
def test_an_idle_setting_or_a_slip_of_unit_draws_a_warning(slip, message):
    with pytest.warns(InputWarning, match=message):
        slip()


@pytest.mark.parametrize(
    ("table", "rows", "column"),
    [("stocks", "stock == 'ALD'", "ev_sigma"), ("non_retention", "index == 0", "retention_days")],
)
def test_a_cell_that_its_row_does_not_use_is_named(tmp_path, table, rows, column):
    copy_tables("invented_coast", tmp_path)
    edit(tmp_path, table, rows, **{column: 0.5})
    with pytest.warns(InputWarning, match=f"row 2, column '{column}': the value has no effect"):
        coast.read_coast(tmp_path)


def test_a_row_for_a_mistyped_year_is_named(tmp_path):
    copy_tables("invented_coast", tmp_path)
    (tmp_path / "policy.csv").write_text("fishery,stock,year,scalar\nBay net,ELM,2102,0.4\n")
    with pytest.warns(InputWarning, match=r"policy\.csv, row 2, column 'year': 2102 is outside"):
        coast.read_coast(tmp_path)


@pytest.mark.parametrize(
    "stock",
    [
        coast.Stock("pink", [4e8, 2e7, 0, 0, 0], [0, 1, 0, 0], 1.5, 5e6),
        coast.Stock("remnant", [300, 90, 40, 20, 5], [0.01, 0.1, 0.5, 1], 0.3, 2500),
        coast.Stock("restored", [0] * 5, [0.03, 0.37, 0.91, 0], 3.8, 500, dam_survival=1.03),
    ],
)
def test_odd_but_real_stocks_draw_no_warning(stock):
    fishery = coast.Fishery("net", {stock.code: [0, 0.1, 0.2, 1.4]}, [1] * 4, 0.9)
    run = coast.simulate(coast.Scenario([stock], [fishery], 1, 100, OPEN.natural_survival))
    assert np.isfinite(run.stocks.escapement).all()


# Sizes


@pytest.mark.parametrize(
    "job",
    [
        lambda: coast.monte_carlo(OPEN, 1_500_000),
        lambda: coast.monte_carlo(OPEN, 10**20),
        lambda: coast.replay(OPEN, np.broadcast_to(1.0, (10**7, 30, 8))),
        lambda: replace(OPEN, last_year=20_300),
        lambda: replace(large_coast(120, 100), last_year=12_000),
    ],
)
def test_an_absurd_size_is_refused(job):
    with pytest.raises(InputError, match="over the limit"):
        job()


def large_coast(stocks, fisheries):
    codes = [f"stock {number}" for number in range(stocks)]
    rates = dict.fromkeys(codes[:10], [0.3 / fisheries] * 4)
    return replace(
        OPEN,
        stocks=[replace(ALDER, code=code) for code in codes],
        fisheries=[replace(TROLL, name=str(n), harvest_rates=rates) for n in range(fisheries)],
        sampling=None,
    )


def test_memory_does_not_grow_with_years_times_stocks_times_fisheries():
    scenario = large_coast(150, 125)
    tracemalloc.start()
    stocks = coast.simulate(scenario).stocks
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(stocks) == 30 * 150
    assert peak < 50e6
