"""Natural mortality, catchability and weight by month."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from eumetric import InputError, copy_tables, crab

STOCK = replace(crab.reeves_1980(), december_bug=False, december_growth=False)
MONTHS = pd.RangeIndex(1, 13, name="month")
EVEN = np.full(12, 1 / 12)
RANDOM = np.random.default_rng(1)
BUSY = replace(
    STOCK,
    males=replace(
        STOCK.males,
        m_by_month=RANDOM.dirichlet(np.ones(12), 10),
        growth_by_month=0.8 * RANDOM.dirichlet(np.ones(12), 10),
    ),
    relative_catchability=RANDOM.uniform(0.5, 2, (10, 12)),
    month_end_quota=False,
)


def only(month):
    return 1.0 * (month == MONTHS)


def test_a_year_agrees_with_integrating_the_rates():
    males = crab.simulate(BUSY).by_age.query("year == 1972 and sex == 'male'")
    weight = 2.2 * BUSY.males.weight_kg
    step = np.append(np.diff(weight), 0)

    def rates(t, state, k):
        alive, pounds = state[:10], state[10:20]
        q = BUSY.catchability[2] * BUSY.relative_catchability[2, k]
        landed = BUSY.availability[2] * q * BUSY.potlifts[2, k] * alive
        dying = BUSY.males.m_annual * BUSY.males.m_by_month[:, k] * alive
        growing = step * BUSY.males.growth_by_month[:, k]
        return np.concatenate([-landed - dying, growing, landed * pounds, dying])

    state = np.concatenate([males.january_crabs, weight, np.zeros(20)])
    for k in range(12):
        state = solve_ivp(rates, (0, 1), state, args=(k,), rtol=1e-10).y[:, -1]
    ours = males[["survivors", "catch_lb", "natural_deaths"]].to_numpy().T
    np.testing.assert_allclose(ours, state.reshape(4, 10)[[0, 2, 3]], rtol=1e-7)


def test_a_quota_binds_under_schedules():
    np.testing.assert_allclose(crab.simulate(BUSY, quota_lb=5e6).array("catch_lb"), 5e6)


def test_growth_in_december_is_the_quirk_of_the_papers_program():
    grown = replace(STOCK, males=replace(STOCK.males, growth_by_month=only(12)))
    runs = map(crab.simulate, (grown, replace(STOCK, december_growth=True)))
    pd.testing.assert_frame_equal(*(run.by_year for run in runs))


def test_mating_counts_the_crabs_and_weights_of_its_month():
    early = replace(STOCK.females, m_by_month=only(2), growth_by_month=only(1))
    late = replace(STOCK.males, m_by_month=only(4), growth_by_month=only(3))
    stock = replace(STOCK, males=late, females=early, mating=replace(STOCK.mating, mature_age=13))
    run = crab.simulate(stock, effort_multiplier=0, years=1)
    assert run.mean("sex_ratio") == pytest.approx(0.5 / (0.8 * np.exp(-0.58)))
    assert run.mean("size_ratio") == pytest.approx((0.4 * 3.76 + 0.6 * 4.02) / 2.29)
    assert run.mean("spawners") == pytest.approx(0.8e6 * run.mean("share_mated"))


def test_yield_per_recruit_is_where_a_steady_run_settles():
    stock = replace(BUSY, potlifts=np.tile(BUSY.potlifts[7], (10, 1)))
    f = stock.catchability[-1] * stock.relative_catchability[-1] @ stock.potlifts[-1]
    steady = crab.simulate(stock, male_recruits=1, years=20).mean("catch_lb", 1989)
    assert crab.yield_per_recruit_lb(stock, 6.5, f) == pytest.approx(steady)


def test_months_are_read_by_their_labels():
    shares = pd.Series(only(4), MONTHS)
    assert replace(STOCK.males, m_by_month=shares[::-1]) == replace(STOCK.males, m_by_month=only(4))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"m_by_month": EVEN / 4}, "add up to 1; got 0.25"),
        ({"growth_by_month": np.ones(12)}, "add up to at most 1; got 12"),
        ({"m_by_month": np.full(10, 0.1)}, r"month \(12\)"),
        ({"m_by_month": [EVEN] * 3}, "3 for m_by_month"),
    ],
)
def test_a_bad_schedule_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(STOCK.males, **changes)


def folder_with(folder, schedules):
    copy_tables("reeves1980", folder)
    schedules.to_csv(folder / "schedules.csv")
    return folder


@settings(max_examples=10)
@given(st.integers(1, 12), st.integers(1, 12), st.floats(0.1, 3))
def test_replace_equals_loading(tmp_path_factory, dying, moulting, q):
    columns = {
        "female_m_by_month": only(dying),
        "male_growth_by_month": only(moulting),
        "relative_catchability": 1 + q * only(9),
    }
    folder = folder_with(tmp_path_factory.mktemp("stock"), pd.DataFrame(columns, MONTHS)[::-1])
    assert crab.read_stock(folder) == replace(
        crab.reeves_1980(),
        males=replace(STOCK.males, growth_by_month=only(moulting)),
        females=replace(STOCK.females, m_by_month=only(dying)),
        relative_catchability=1 + q * only(9),
    )


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        (pd.Series(EVEN, MONTHS)[:11], "schedules.csv.*month 12 is missing"),
        (pd.Series(EVEN, MONTHS).mask(MONTHS == 3), "schedules.csv, row 4.*missing"),
        (pd.Series(0.5, MONTHS), "mine.*add up to 1"),
    ],
)
def test_a_mistake_in_the_table_is_placed(tmp_path, shares, message):
    with pytest.raises(InputError, match=message):
        crab.read_stock(folder_with(tmp_path / "mine", shares.to_frame("male_m_by_month")))
