"""Labels, changed records, settings with no effect, slips of unit and absurd sizes."""

import copy
import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, copy_tables, crab, recruitment
from eumetric.crab import reeves, simulate, yield_per_recruit_lb

STOCK = replace(crab.reeves_1980(), december_bug=False, month_end_quota=False)
MALES, MARKET = STOCK.males, STOCK.market
AGES, YEARS = pd.Index(STOCK.ages, name="age"), pd.RangeIndex(1970, 1980, name="year")


def season(year, potlifts):
    return pd.DataFrame({"year": [year], "month": 9, "potlifts": potlifts})


def test_a_record_puts_labelled_values_in_order():
    def backwards(values, rows, columns=None):
        if columns is None:
            return pd.Series(values, rows).iloc[::-1]
        return pd.DataFrame(values, rows, columns).iloc[::-1, ::-1]

    shuffled = replace(
        STOCK,
        males=replace(MALES, m_annual=backwards(MALES.m_annual, AGES)),
        market=replace(MARKET, price_scale=backwards(MARKET.price_scale, YEARS)),
        catchability=backwards(STOCK.catchability, YEARS),
        male_recruits=backwards(STOCK.male_recruits, YEARS),
        potlifts=backwards(STOCK.potlifts, YEARS, range(1, 13)),
        availability=backwards(STOCK.availability, STOCK.tabulated_limits_in, AGES),
    )
    assert shuffled == STOCK


def test_scenarios_are_paired_by_their_labels():
    limit, effort = pd.Series({"low": 5.25, "high": 7}), pd.Series({"high": 2, "low": 1})
    assert simulate(STOCK, limit, effort).by_year.equals(simulate(STOCK, [5.25, 7], [1, 2]).by_year)
    for call in (STOCK.mating.share_mated, lambda *both: yield_per_recruit_lb(STOCK, *both)):
        np.testing.assert_array_equal(call(limit, effort / 2), call([5.25, 7], [0.5, 1]))


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([1979, 1978], name="Year"),
        pd.Index(["1979", "1978"], name="year"),
        pd.PeriodIndex(["1979", "1978"], freq="Y", name="year"),
    ],
)
def test_rows_of_years_change_those_years(index):
    futures = pd.DataFrame({"mild": [2, 1], "hard": [4, 3]}, index)
    expected = simulate(STOCK, 6.5, {1978: [1, 3], 1979: [2, 4]}).array("catch_lb")
    np.testing.assert_array_equal(simulate(STOCK, 6.5, futures).array("catch_lb"), expected)
    np.testing.assert_array_equal(simulate(STOCK, 6.5, futures.hard).array("catch_lb"), expected[1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate(STOCK, m_male=pd.Series(MALES.m_annual, AGES)), "labelled by age"),
        (lambda: simulate(STOCK, 6.5, pd.Series({1979: 2, 1980: 2})), "look like years"),
        (lambda: simulate(STOCK, 6.5, pd.DataFrame({1978: [1, 2]})), "look like years"),
        (lambda: replace(STOCK, catchability=pd.Series(1e-6, YEARS + 1)), "needs year 1970"),
        (lambda: replace(STOCK, male_recruits=pd.Series(3e7, YEARS[2:])), "needs year"),
        (lambda: replace(MALES, m_annual=pd.Series(0.2, [*AGES[:-1].astype(str), "14+"])), "plus"),
        (lambda: crab.Sex(pd.Series(0.2, AGES), pd.Series(1, 2 * AGES), [1] * 10), "same labels"),
        (lambda: crab.Sex([0.2], [1, 2], [1, 2]), "1 for m_annual, 2 for weight_kg"),
        (lambda: reeves.as_printed(replace(STOCK, first_year=1980)), "paper's years"),
        (lambda: reeves.exploitation_rate(10), "one of 8, 9"),
        (lambda: reeves.spawners_and_recruits(-6), "lag_years"),
    ],
)
def test_what_cannot_be_honoured_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@given(
    st.fixed_dictionaries(
        {
            "size_limit_in": st.floats(5.25, 7),
            "male_share": st.floats(0.3, 0.7),
            "release_mortality": st.floats(0, 1),
            "recruit_lag_years": st.integers(1, 9),
            "month_end_quota": st.booleans(),
            "december_bug": st.booleans(),
        }
    ),
    st.integers(1, 12),
    st.floats(-1, 0),
    st.sampled_from([0.25, 0.5, 1.0]),
)
def test_replace_equals_loading(tmp_path_factory, settings, month, flexibility, scale):
    folder = tmp_path_factory.mktemp("stock")
    copy_tables("reeves1980", folder)
    values = pd.read_csv(folder / "stock.csv", index_col="name").value.to_dict()
    values |= settings | {"mating_month": month, "price_flexibility": flexibility}
    pd.Series(values, name="value").to_csv(folder / "stock.csv", index_label="name")
    scaled = {"ages": "male_weight_kg", "market": "price_scale", "effort": "potlifts"}
    for name, column in (scaled | {"availability": "availability"}).items():
        rows = pd.read_csv(folder / f"{name}.csv")
        rows.assign(**{column: scale * rows[column]}).to_csv(folder / f"{name}.csv", index=False)
    assert crab.read_stock(folder) == replace(
        STOCK,
        **settings,
        males=replace(MALES, weight_kg=scale * MALES.weight_kg),
        mating=replace(STOCK.mating, month=month),
        market=replace(
            MARKET, price_scale=scale * MARKET.price_scale, price_flexibility=flexibility
        ),
        potlifts=scale * STOCK.potlifts,
        availability=scale * STOCK.availability,
    )


@pytest.mark.parametrize("twin", [replace, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_no_copy_can_be_changed_in_place(twin):
    stock = twin(STOCK)
    assert stock == STOCK
    for array in (stock.potlifts, stock.ages, stock.males.m_annual, stock.market.price_scale):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_the_old_names_give_the_same_deaths():
    old = simulate(replace(STOCK, handling_mortality=0.3))
    deaths = simulate(STOCK, release_mortality=0.3).array("release_deaths")
    assert deaths.all()
    for found in (old.array("handling_deaths"), old.by_year.handling_deaths):
        np.testing.assert_array_equal(found, deaths)


ONLY_LEGAL = replace(STOCK, tabulated_limits_in=[6.5, 7], availability=STOCK.availability[2:])
SHUT_LAST = pd.concat([season(1980, 3e5), season(1981, 0)])
LONG_LIVED = replace(STOCK, males=replace(MALES, m_annual=MALES.m_annual / 12))


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (lambda: simulate(ONLY_LEGAL, release_mortality=0.3), "release_mortality has no effect"),
        (lambda: yield_per_recruit_lb(ONLY_LEGAL, 6.5, 1, 0.3), "release_mortality has no effect"),
        (lambda: simulate(STOCK, potlifts=SHUT_LAST, years=20), "repeated to 1989"),
        (lambda: simulate(STOCK, potlifts=STOCK.potlifts[:4], years=10), "ends in 1973"),
        (lambda: simulate(STOCK, potlifts=season(1979, 1e5), years=5), "ended in 1974"),
        (lambda: simulate(STOCK, quota_lb={1978: 5e7}, second_limit_in={1979: 7}), "no effect"),
        (lambda: simulate(replace(STOCK, month_limit_in=7), 6), "limit of its own"),
        (lambda: crab.Mating(3, 4, size_exponent=1.7), "size_exponent has no effect"),
        (lambda: replace(STOCK, availability=STOCK.availability[::-1]), "in order"),
        (lambda: yield_per_recruit_lb(LONG_LIVED, 6.5, 0.1), "outlive age 14"),
    ],
)
def test_a_setting_that_does_nothing_or_too_much_draws_a_warning(setting, message):
    with pytest.warns(InputWarning, match=message):
        setting()


def test_a_lasting_closure_a_steady_effort_and_the_lowest_limit_draw_no_warning():
    assert simulate(STOCK, potlifts=season(1980, 0), years=20).mean("catch_lb", 1989) == 0
    assert simulate(STOCK, potlifts=STOCK.potlifts[-1:], years=10).mean("potlifts") == 316_300
    assert simulate(STOCK, 5.25, release_mortality=0.2).mean("release_deaths") == 0


def test_the_papers_options_may_stop_before_their_effort_changes():
    short, full = (reeves.run_options(crab.reeves_1980(), years) for years in (5, None))
    for name, run in short.items():
        pd.testing.assert_frame_equal(run.by_year, full[name].by_year.head(5))


def fitted(unit):
    spawners = np.array([10.0, 20, 30, 45, 60, 80])
    return recruitment.fit_ricker(unit * spawners, unit * 3 * spawners * np.exp(-spawners / 35))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: replace(STOCK, recruitment=fitted(1)), "per single crab"),
        (
            lambda: replace(STOCK, male_recruits=STOCK.male_recruits / 1e6, recruitment=None),
            "millions",
        ),
        (lambda: replace(STOCK, females=replace(MALES, initial_crabs=[3] * 10)), "millions"),
        (lambda: replace(MALES, weight_kg=1000 * MALES.weight_kg), "grams"),
        (lambda: replace(MALES, m_annual=100 * MALES.m_annual), "percentage"),
        (lambda: replace(STOCK, catchability=1e5 * STOCK.catchability), "single pot-lifts"),
        (lambda: replace(STOCK, potlifts=STOCK.potlifts / 1000), "single pot-lifts"),
        (lambda: replace(STOCK, lb_per_kg=0.4536), "a kilogram is"),
        (lambda: replace(STOCK.mating, size_coefficient=6.5), "no effect on mating"),
        (lambda: replace(MARKET, price_flexibility=-31), "percentage"),
        (lambda: replace(MARKET, other_catch_million_lb=[3e7] * 10), "in pounds"),
        (lambda: simulate(STOCK, years=1979), "to end in 1979, give 10"),
        (lambda: simulate(STOCK, potlifts=season(1980, 567)), "single pot-lifts"),
        (lambda: simulate(STOCK, effort_multiplier=150), "1 means 100%"),
        (lambda: simulate(STOCK, quota_lb=40), "millions"),
        (lambda: simulate(STOCK, male_recruits={1977: 113}), "millions"),
        (lambda: simulate(STOCK, m_male=26), "percentage"),
        (lambda: yield_per_recruit_lb(STOCK, 6.5, 40), "percentage"),
    ],
)
def test_a_slip_of_unit_draws_a_warning(slip, message):
    with pytest.warns(InputWarning, match=message):
        slip()


def test_a_curve_fitted_in_single_crabs_gives_its_recruits():
    run = simulate(replace(STOCK, recruitment=fitted(1e6)), years=11)
    mothers = run.mean("spawners", 1974)
    assert run.mean("male_recruits", 1980) == pytest.approx(3 * mothers * np.exp(-mothers / 35e6))


def test_an_alpha_that_lost_its_decimal_point_is_doubted_in_its_folder(tmp_path):
    copy_tables("reeves1980", tmp_path / "mine")
    path = tmp_path / "mine/stock.csv"
    path.write_text(path.read_text().replace("13.624", "13624"))
    with pytest.warns(InputWarning, match="mine: .*alpha"):
        crab.read_stock(tmp_path / "mine")


@pytest.mark.parametrize(
    ("ages", "m", "kg", "recruits", "f"),
    [(2, 5, 0.02, 1e11, 4), (4, 1.2, 0.3, 3e8, 2), (100, 0.04, 20, 1e3, 0.03)],
    ids=["shrimp", "blue crab", "lobster"],
)
def test_a_real_stock_draws_no_warning(ages, m, kg, recruits, f):
    age = np.arange(ages)
    sex = crab.Sex([m] * ages, kg * (age + 1) / ages, recruits * np.exp(-m * age))
    stock = crab.Stock(
        first_year=2000,
        first_age=0,
        males=sex,
        females=sex,
        tabulated_limits_in=[1],
        availability=[[1] * ages],
        size_limit_in=1,
        catchability=[f / 12_000],
        potlifts=[[1000] * 12],
        male_recruits=[recruits],
        mating=crab.Mating(month=6, females_per_male=3),
        recruitment=recruitment.BevertonHolt(4 * m, 3 * m / recruits),
        recruit_lag_years=1,
    )
    settled = simulate(stock, male_recruits=recruits, years=ages + 1).array("catch_lb")[-1]
    assert settled == pytest.approx(recruits * yield_per_recruit_lb(stock, 1, f))


AXIS = np.linspace(6, 7, 100_000)


@pytest.mark.parametrize(
    "job",
    [
        lambda: simulate(STOCK, years=10**7),
        lambda: simulate(STOCK, years=10**9),
        lambda: simulate(STOCK, AXIS, AXIS[:, None]),
        lambda: simulate(STOCK, AXIS, years=1000),
        lambda: yield_per_recruit_lb(STOCK, AXIS, AXIS[:, None]),
        lambda: crab.earnings(simulate(STOCK, AXIS[:500]), AXIS[:, None]),
    ],
)
def test_an_absurd_size_is_refused(job):
    with pytest.raises(InputError, match="over the limit"):
        job()


def test_the_memory_of_a_grid_of_yields_is_bounded():
    tracemalloc.start()
    yields = yield_per_recruit_lb(
        STOCK, np.linspace(5.25, 6.5, 20), np.linspace(0.5, 2, 5000)[:, None]
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert yields[-1, -1] == pytest.approx(yield_per_recruit_lb(STOCK, 6.5, 2), rel=1e-12)
    assert peak < 30e6
