"""Harvest rules, the survey that they see, M by future, and sharing out the work."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from eumetric import InputError, InputWarning, crab
from eumetric.crab import simulate

PAPER = crab.reeves_1980()
STOCK = replace(PAPER, december_bug=False)
AGES = pd.Index(STOCK.ages, name="age")


def watched(**arguments):
    """A run under a rule that changes nothing, and what that rule was told."""
    seen = []
    run = simulate(STOCK, rule=lambda known: seen.append(known) or {}, **arguments)
    return run, seen


def errors(**arguments):
    run, seen = watched(observation_cv=0.5, **arguments)
    return np.stack([known.legal_crabs for known in seen], -1) / run.array("exploitable_crabs")


def test_a_rule_that_changes_nothing_gives_the_papers_run():
    ruled = simulate(PAPER, rule=lambda known: {"effort_multiplier": 1}).by_year
    assert ruled.drop(columns="quota_lb").equals(simulate(PAPER).by_year)


def test_an_exact_survey_sees_january_and_last_years_fishery():
    run, seen = watched(futures=3)
    assert [known.year for known in seen] == list(range(1970, 1980))
    assert np.isnan(seen[0].last_catch_lb).all()
    january = run.by_age.query("scenario == 2 and year == 1977").set_index(["sex", "age"])
    males, females = (january.january_crabs[sex] for sex in ("male", "female"))
    pounds = 2.2 * STOCK.males.weight_kg * males
    expected = [
        males[8] / 2 + males.loc[9:].sum(),
        pounds[8] / 2 + pounds.loc[9:].sum(),
        males.sum(),
        pounds.sum(),
        females.sum(),
        run.mean("catch_lb", 1976)[2],
        321_000,
    ]
    np.testing.assert_allclose([values[2] for values in seen[7][1:]], expected)
    assert not any(values.flags.writeable for values in seen[7][1:])


def test_a_rule_is_not_told_of_a_die_off_until_it_has_happened():
    _, seen = watched(m_multiplier={1975: [1, 5]})
    assert all(values[0] == values[1] for values in seen[5][1:])
    assert all(values[0] > values[1] for values in seen[6][1:-1])


def test_the_surveys_error_is_lognormal_with_mean_one_and_new_each_year():
    drawn = errors(futures=5000, years=2, seed=1)
    law = stats.lognorm(np.sqrt(np.log(1.25)), scale=1.25**-0.5)
    assert (law.mean(), law.std()) == pytest.approx((1, 0.5))
    assert stats.kstest(drawn.ravel(), law.cdf).pvalue > 0.01
    assert abs(np.corrcoef(drawn.T)[0, 1]) < 0.05


def test_a_futures_errors_depend_on_its_seed_alone():
    many = errors(futures=300, years=8, seed=4)
    np.testing.assert_array_equal(errors(futures=7, years=3, seed=4), many[:7, :3])
    np.testing.assert_array_equal(errors(years=3, seed=4), many[0, :3])
    both = errors(size_limit_in=[[6], [7]], futures=7, years=3, seed=4)
    np.testing.assert_allclose(both, [many[:7, :3]] * 2)
    assert (errors(futures=7, years=3, seed=5) != many[:7, :3]).all()


def test_a_run_keeps_the_seed_that_repeats_it():
    run, seen = watched(observation_cv=0.3, years=1)
    assert watched(observation_cv=0.3, years=1, seed=run.seed)[1][0].legal_lb == seen[0].legal_lb


@given(st.just(0) | st.floats(1e4, 3e8), st.floats(0, 1e6), st.floats(0, 1))
def test_a_rules_quota_binds_even_under_the_papers_month_end_rule(quota, effort, h):
    def rule(known):
        decided = {"quota_lb": [quota, 1e12], "effort_multiplier": effort}
        return decided if known.year == 1977 else {}

    run = simulate(STOCK, futures=2, years=8, release_mortality=h, rule=rule)
    capped, free = run.mean("catch_lb", 1977)
    assert capped == pytest.approx(min(quota, free), rel=1e-10)


def test_a_rule_scales_the_planned_effort_and_keeps_within_a_standing_quota():
    decided = {"effort_multiplier": [0, 3, 3], "quota_lb": [9e7, 2e7, 9e7]}
    ruled = simulate(STOCK, 6, 2, quota_lb=5e7, futures=3, rule=lambda known: decided)
    fixed = simulate(replace(STOCK, month_end_quota=False), 6, [0, 6, 6], quota_lb=[5e7, 2e7, 5e7])
    pd.testing.assert_frame_equal(ruled.by_year.drop(columns="quota_lb"), fixed.by_year)
    assert ruled.mean("quota_lb").tolist() == [5e7, 2e7, 5e7]


def test_a_rules_labels_are_honoured():
    quotas = pd.Series({1: 2e6, 0: 1e6})
    run = simulate(STOCK, futures=2, rule=lambda known: {"quota_lb": quotas})
    np.testing.assert_allclose(run.mean("catch_lb"), [1e6, 2e6])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "must return a dict"),
        ({"quota": 1e7}, "one of 'quota_lb', 'effort_multiplier'"),
        ({"quota_lb": -1}, "quota_lb must be a finite number at least 0"),
        ({"effort_multiplier": [1, np.nan, 1]}, "nan at index 1"),
        ({"quota_lb": [1e7, 2e7]}, r"each of the futures \(3,\); got shape \(2,\)"),
        ({"quota_lb": np.full((3, 1), 1e7)}, r"got shape \(3, 1\)"),
    ],
)
def test_a_bad_answer_names_the_rule_and_the_year(answer, message):
    def careless(known):
        return answer if known.year == 1973 else {}

    with pytest.raises(InputError, match=f"the rule careless, in 1973: .*{message}"):
        simulate(STOCK, futures=3, rule=careless)


def test_a_rules_own_error_is_kept_and_dated():
    with pytest.raises(ZeroDivisionError) as caught:
        simulate(STOCK, rule=lambda known: {"effort_multiplier": 1 / (1972 - known.year)})
    assert "in 1972" in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rule": 0.2}, "rule must be a function"),
        ({"rule": dict, "seed": -1}, "seed must be"),
        ({"observation_cv": -1}, "observation_cv must be"),
        ({"executor": 4}, "executor must be"),
        ({"futures": 0}, "futures must be"),
        ({"futures": 10**12}, "over the limit"),
        ({"futures": 3, "m_multiplier": [1, 2]}, "do not broadcast"),
        ({"recruit_multiplier": {1975: -1}}, r"recruit_multiplier\[1975\]"),
        ({"m_multiplier": {1975: -1}}, r"m_multiplier\[1975\]"),
        ({"m_multiplier": pd.Series(2, AGES[1:])}, "needs age"),
        ({"m_multiplier": pd.Series(2, AGES[:1])}, "every age"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(STOCK, **arguments)


@pytest.mark.parametrize(
    ("stock", "arguments", "message"),
    [
        (STOCK, {"observation_cv": 0.2}, "no effect without a rule"),
        (STOCK, {"rule": lambda known: {}, "observation_cv": 20}, "percentage"),
        (STOCK, {"rule": lambda known: {"quota_lb": 20}}, "millions"),
        (STOCK, {"rule": lambda known: {"effort_multiplier": 80}}, "1 means 100%"),
        (STOCK, {"recruit_multiplier": 30e6}, "in crabs"),
        (STOCK, {"m_multiplier": 150}, "percentage"),
        (STOCK, {"m_multiplier": np.ones((3, 10))}, "give futures"),
    ],
)
def test_a_likely_slip_is_doubted(stock, arguments, message):
    with pytest.warns(InputWarning, match=message):
        simulate(stock, **arguments)


def test_a_rule_on_the_papers_stock_is_told_the_line_that_mends_it():
    def closed(known):
        return {"quota_lb": 0}

    with pytest.warns(InputWarning, match="bug in the paper's program") as told:
        simulate(PAPER, rule=closed)
    script = {"stock": PAPER}
    exec(str(told[0].message).split("turn the bug off: ")[1], script)
    np.testing.assert_allclose(
        simulate(script["stock"], rule=closed).array("end_crabs"),
        simulate(PAPER, effort_multiplier=0).array("end_crabs"),
    )


def with_m_times(times):
    sexes = {"males": STOCK.males, "females": STOCK.females}
    return replace(STOCK, **{k: replace(x, m_annual=times * x.m_annual) for k, x in sexes.items()})


def test_luck_scales_the_given_recruits_and_those_of_the_curve():
    luck = np.random.default_rng(1).lognormal(0, 0.6, (3, 25))
    run = simulate(STOCK, years=25, futures=3, recruit_multiplier=luck)
    mothers = run.array("spawners")[:, np.arange(10, 25) - STOCK.recruit_lag_years]
    expected = np.hstack([[STOCK.male_recruits] * 3, STOCK.recruitment.recruits(mothers)]) * luck
    np.testing.assert_allclose(run.array("male_recruits"), expected)
    np.testing.assert_allclose(run.array("recruit_crabs"), expected / STOCK.male_share)


def test_the_multiplier_keeps_the_pattern_of_m_by_age():
    rows = simulate(STOCK, 6.5, 0, m_multiplier={1971: 3}, years=3).by_age
    m = np.concatenate([STOCK.males.m_annual, STOCK.females.m_annual])
    found = np.log(rows.january_crabs / rows.survivors)
    np.testing.assert_allclose(found, np.concatenate([m, 3 * m, m]))


def test_the_multiplier_may_differ_by_age_and_by_future():
    times = pd.Series(np.linspace(0.5, 3, 10), AGES)
    expected = [simulate(stock).array("catch_lb") for stock in (with_m_times(times), STOCK)]
    np.testing.assert_allclose(
        simulate(STOCK, m_multiplier=times[::-1]).array("catch_lb"), expected[0]
    )
    table = pd.DataFrame({"calm": 1.0, "harsh": times[::-1]}).T
    limits = pd.Series({"harsh": 6.5, "calm": 6.5})
    found = simulate(STOCK, limits, m_multiplier=dict.fromkeys(range(1970, 1980), table))
    np.testing.assert_allclose(found.array("catch_lb"), expected)


def test_an_array_of_futures_by_years_changes_each_year_of_each_future():
    times = np.random.default_rng(1).uniform(0.5, 3, (4, 6))
    many = simulate(STOCK, futures=4, years=6, m_multiplier=times).array("catch_lb")
    one = simulate(STOCK, years=6, m_multiplier=dict(enumerate(times[2], start=1970)))
    np.testing.assert_allclose(many[2], one.array("catch_lb"))


def futures(executor=None):
    """Two limits in 601 futures, under a rule that no process could be sent."""
    random = np.random.default_rng(2)
    return simulate(
        replace(STOCK, release_mortality=0.2),
        [[6], [6.5]],
        futures=601,
        years=4,
        m_multiplier=random.uniform(0.5, 4, (601, 4)),
        second_limit_in={1973: 7},
        rule=lambda known: {"quota_lb": 0.2 * known.legal_lb} if known.year > 1970 else {},
        observation_cv=0.4,
        seed=3,
        executor=executor,
    )


def assert_same(one, other):
    for name in ("by_year", "by_age", "by_month"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


def test_threads_change_nothing():
    with ThreadPoolExecutor(2) as pool:
        assert_same(futures(pool), futures())
        for count in (None, 1, 300):
            assert_same(*(simulate(PAPER, futures=count, executor=one) for one in (pool, None)))


def test_processes_change_nothing():
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert_same(futures(pool), futures())


def test_a_dask_cluster_changes_nothing():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    # The scheduler serves its status even with no dashboard, so give it a free local port.
    status = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=False, scheduler_kwargs=status, **local
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_same(futures(client.get_executor()), futures())
