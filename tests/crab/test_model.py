"""The simulator against other ways to the same numbers, and its invariants."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

from eumetric import InputError, crab, per_recruit
from eumetric.crab import reeves
from eumetric.crab.model import mean_time_of_death

PAPER = crab.reeves_1980()
CORRECTED = replace(PAPER, december_bug=False, month_end_quota=False)
LOSSES = ["end_crabs", "catch_crabs", "release_deaths", "natural_deaths", "aged_out_crabs"]

limits, multipliers, shares = st.floats(5.25, 7), st.floats(0, 25), st.floats(0, 1)
quotas = st.none() | st.just(0) | st.floats(1e4, 1e8)


def imbalance(table):
    return table[LOSSES].sum(axis=1) / (table.start_crabs + table.recruit_crabs) - 1


@given(limits, multipliers, quotas, st.none() | limits, shares, st.integers(1, 25))
def test_crabs_are_conserved(limit, multiplier, quota, second, handling, years):
    table = crab.simulate(
        CORRECTED,
        limit,
        multiplier,
        quota_lb=quota,
        second_limit_in=None if quota is None else second,
        release_mortality=handling,
        years=years,
    ).by_year
    assert len(table) == years
    assert (table >= 0).all(axis=None)
    np.testing.assert_allclose(imbalance(table), 0, atol=1e-12)
    np.testing.assert_allclose(table.start_crabs[1:], table.end_crabs[:-1], rtol=1e-14)


def test_the_bug_breaks_the_balance_only_beside_a_fished_december():
    table = crab.simulate(PAPER).by_year.set_index("year")
    assert list(table.index[imbalance(table).abs() > 1e-12]) == [1970, 1971, 1972, 1975, 1976, 1977]


def test_a_stock_built_by_hand_has_neither_side_effect():
    sex = crab.Sex([0, 0], [1, 2], [0, 100])
    stock = crab.Stock(
        first_year=2000,
        first_age=3,
        males=sex,
        females=sex,
        tabulated_limits_in=[4],
        availability=[[1, 1]],
        size_limit_in=4,
        catchability=[np.log(2)],
        potlifts=[[0] * 11 + [1]],
        male_recruits=[40, 0],
        mating=crab.Mating(month=1, females_per_male=2),
        lb_per_kg=1,
    )
    table = crab.simulate(stock, effort_multiplier={2001: 2}, years=2).by_year
    np.testing.assert_allclose(table.catch_crabs, [70, 15])
    np.testing.assert_allclose(table.catch_lb, [120, 30])
    np.testing.assert_allclose(table.spawners, [140, 40])
    with pytest.raises(InputError, match="2002 has no male_recruits"):
        crab.simulate(stock, years=3)


def test_a_year_agrees_with_integrating_the_rates():
    stock = replace(CORRECTED, release_mortality=0.3)
    run = crab.simulate(stock, effort_multiplier=3)
    males = run.by_age.query("year == 1977 and sex == 'male'")
    legal, potted = stock.availability[2], stock.availability[0]
    weight = 2.2 * stock.males.weight_kg
    step = np.append(np.diff(weight), 0)

    def rates(t, state, month):
        alive, f = state[:10], 3 * stock.catchability[7] * stock.potlifts[7, month]
        landed, handled = f * legal * alive, 0.3 * f * (potted - legal) * alive
        dying = stock.males.m_annual / 12 * alive + landed + handled
        return np.concatenate([-dying, landed * (weight + step * t * (month == 11)), handled])

    state = np.concatenate([males.january_crabs, np.zeros(20)])
    for month in range(12):
        state = solve_ivp(rates, (0, 1), state, args=(month,), rtol=1e-10).y[:, -1]
    ours = males[["survivors", "catch_lb", "release_deaths"]].to_numpy().T.ravel()
    np.testing.assert_allclose(ours, state, rtol=1e-8)


@pytest.mark.parametrize("z", [0, 1e-12, 9e-5, 1.1e-4, 0.3, 5, 800])
def test_mean_time_of_death(z):
    moments = [quad(lambda t, n=n: t**n * np.exp(-z * t), 0, 1, epsabs=0)[0] for n in (0, 1)]
    assert mean_time_of_death(z) == pytest.approx(moments[1] / moments[0], rel=1e-10)


@pytest.mark.parametrize("multiplier", [0, {1975: 0}])
def test_a_year_without_fishing_is_finite(multiplier):
    run = crab.simulate(PAPER, effort_multiplier=multiplier)
    for table in (run.by_year, run.by_month, crab.earnings(run, 2).by_year):
        assert np.isfinite(table).all(axis=None)
    assert run.by_year.set_index("year").catch_lb[1975] == 0


def test_an_empty_sea_is_finite():
    run = crab.simulate(PAPER, male_recruits=0, m_male=0, m_female=0, years=12)
    assert np.isfinite(run.by_year).all(axis=None)
    assert run.array("end_crabs")[-1] == run.array("spawners")[-1] == 0


@pytest.mark.filterwarnings("ignore:.*month_end_quota")
@pytest.mark.parametrize("stock", [PAPER, CORRECTED], ids=["paper", "corrected"])
def test_scenarios_equal_single_runs(stock):
    limit, multiplier, quota = np.array([[5.25], [6.8]]), [0, 1, 3], [[2e7], [9e7]]
    many = crab.simulate(stock, limit, {1976: multiplier}, quota_lb=quota, years=14)
    assert many.array("catch_lb").shape == (2, 3, 14)
    for scenario, (i, j) in enumerate(np.ndindex(many.shape)):
        one = crab.simulate(
            stock, limit[i, 0], {1976: multiplier[j]}, quota_lb=quota[i][0], years=14
        )
        for name in ("by_year", "by_age", "by_month"):
            rows = getattr(many, name).query(f"scenario == {scenario}").drop(columns="scenario")
            pd.testing.assert_frame_equal(rows.reset_index(drop=True), getattr(one, name))


def test_the_three_tables_agree():
    run = crab.simulate(PAPER, 6)
    for detail in (run.by_age, run.by_month):
        np.testing.assert_allclose(detail.groupby("year").catch_lb.sum(), run.by_year.catch_lb)
    assert list(run.by_year)[:3] == ["year", "catch_crabs", "catch_lb"]


def test_a_shorter_run_is_the_start_of_a_longer_one():
    short, long = (crab.simulate(PAPER, years=years).by_year for years in (6, 30))
    pd.testing.assert_frame_equal(short, long.head(6))


def test_every_way_to_give_effort_agrees():
    table = reeves.table("effort")
    expected = crab.simulate(PAPER, effort_multiplier=2).array("catch_lb")
    for arguments in (
        {"potlifts": table.assign(potlifts=2 * table.potlifts)[::-1]},
        {"potlifts": 4 * PAPER.potlifts, "effort_multiplier": 0.5},
        {"effort_multiplier": pd.Series(2, pd.RangeIndex(1970, 1980, name="year"))},
    ):
        np.testing.assert_allclose(crab.simulate(PAPER, **arguments).array("catch_lb"), expected)
    stacked = crab.simulate(PAPER, potlifts=[PAPER.potlifts, 2 * PAPER.potlifts])
    np.testing.assert_allclose(stacked.array("catch_lb")[1], expected)


def test_a_table_replaces_and_adds_whole_years():
    table = pd.DataFrame({"year": [1978, 1980], "month": [2, 3], "potlifts": [1e4, 2e4]})
    months = crab.simulate(PAPER, potlifts=table).by_month.query("year >= 1978 and potlifts > 0")
    assert months[["year", "month"]].to_numpy().tolist() == [[1978, 2], [1979, 9], [1980, 3]]


@pytest.mark.parametrize("name", ["Ricker", "Beverton-Holt"])
def test_recruits_follow_the_printed_curve_six_years_on(name):
    table = crab.simulate(replace(PAPER, recruitment=reeves.curves()[name]), years=16).by_year
    s = table.spawners[4:10].to_numpy()
    printed = {
        "Ricker": 7.8303 * s * np.exp(-0.51135e-7 * s),
        "Beverton-Holt": 1 / (0.15507e-7 + 0.0734 / s),
    }
    np.testing.assert_allclose(table.male_recruits[10:], printed[name])


def test_scarce_or_small_males_leave_females_unmated():
    mated = PAPER.mating.share_mated([0.1, 1, 1], [2, 1, 1e6])
    np.testing.assert_allclose(mated, [0.4, 0.065 * np.exp(1.7), 1])


def test_the_linear_option_is_half_the_size_ratio_up_to_the_papers_threshold():
    mated = reeves.linear_mating().share_mated([0.1, 1, 1, 1], [2, 1, 1.69, 1.71])
    np.testing.assert_allclose(mated, [0.4, 0.5, 0.845, 1])


def test_spawners_are_the_mated_females_of_mid_january():
    run = crab.simulate(PAPER, years=1)
    females = 23e6 * 0.58 / 0.42 + PAPER.females.initial_crabs[1:].sum()
    expected = run.mean("share_mated") * females * np.exp(-0.58 / 24)
    assert run.mean("spawners") == pytest.approx(expected, rel=1e-12)


def test_the_sex_ratio_is_that_of_the_month_of_mating():
    run = crab.simulate(PAPER, effort_multiplier=0, m_male=0.2, m_female=1.5, years=1)
    january = run.by_age.groupby("sex").january_crabs.sum()
    males, females = (quad(lambda t, m=m: np.exp(-m * t), 2 / 12, 3 / 12)[0] for m in (0.2, 1.5))
    expected = january["male"] * males / (january["female"] * females)
    assert run.mean("sex_ratio") == pytest.approx(expected, rel=1e-12)


def test_immature_crabs_do_not_count_in_mating():
    old = replace(PAPER, mating=replace(PAPER.mating, mature_age=14))
    np.testing.assert_allclose(crab.simulate(old).array("size_ratio"), 4.02 / 2.29)


@given(limits, st.floats(0, 5))
def test_yield_per_recruit_with_an_endless_season_is_the_textbook_one(limit, f):
    stock = replace(PAPER, december_growth=False)
    textbook = per_recruit.yield_per_recruit(
        f, stock.available(limit), 2.2 * stock.males.weight_kg, stock.males.m_annual, False
    )
    ours = crab.yield_per_recruit_lb(stock, limit, f, months=range(1, 13))
    assert ours == pytest.approx(textbook)


def test_yield_per_recruit_is_where_a_steady_run_settles():
    steady = crab.simulate(PAPER, 6.2, release_mortality=0.3, male_recruits=1, years=20)
    ours = crab.yield_per_recruit_lb(PAPER, 6.2, 1.5e-6 * 316_300, 0.3)
    assert ours == pytest.approx(steady.mean("catch_lb", 1989), rel=1e-12)


def test_handling_costs_yield_except_under_the_lowest_limit():
    gentle, rough = crab.yield_per_recruit_lb(PAPER, [5.25, 6, 7], 0.8, [[0], [0.5]])
    assert rough[0] == gentle[0]
    assert (rough[1:] < gentle[1:]).all()


def effort(**changes):
    return pd.DataFrame({"year": [1979, 1980], "month": [9, 9], "potlifts": 1e5} | changes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size_limit_in": 165}, "size_limit_in must be .* at least 5.25 and at most 7"),
        ({"effort_multiplier": -1}, "effort_multiplier must be"),
        ({"effort_multiplier": {1975: np.nan}}, r"effort_multiplier\[1975\]"),
        ({"quota_lb": {1990: 1}}, "quota_lb names 1990, but the run is 1970 to 1979"),
        ({"size_limit_in": [6, 7], "effort_multiplier": [1, 2, 3]}, "do not broadcast"),
        ({"second_limit_in": 7}, "needs quota_lb"),
        ({"release_mortality": 20}, "write 0.2"),
        ({"years": 0}, "years must be"),
        ({"years": 2.5}, "whole number"),
        ({"potlifts": np.ones((10, 11))}, "a row of 12 months"),
        ({"potlifts": effort().drop(columns="month")}, "potlifts.*month"),
        ({"potlifts": effort(month=13)}, "potlifts, row 0, column 'month'"),
        ({"potlifts": effort(month=1.5)}, "whole number"),
        ({"potlifts": effort(year=1979)}, "row 1.*repeats"),
        ({"potlifts": effort(year=[1979, 1981])}, "year 1980 is missing"),
        ({"potlifts": effort(year=[1969, 1970])}, "starts in 1970"),
        ({"potlifts": effort(potlifts=-1)}, "column 'potlifts'"),
        ({"potlifts": effort(size_limit_in=8)}, "size_limit_in of month 9"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        crab.simulate(PAPER, **arguments)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"male_share": 42}, "write 0.42"),
        ({"male_share": 0}, "above 0"),
        ({"availability": PAPER.availability[:, 1:]}, r"tabulated limit \(4\) x age \(10\)"),
        ({"potlifts": PAPER.potlifts[1:]}, r"year \(10\) x month \(12\)"),
        ({"recruit_lag_years": None}, "needs recruit_lag_years"),
        ({"december_bug": "no"}, "december_bug must be one of"),
        ({"male_recruits": [1e6]}, "1971 has no male_recruits, and their mothers spawned in 1965"),
    ],
)
def test_a_bad_record_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        crab.simulate(replace(PAPER, **changes))
