"""`outcomes` against an independent integral, hand solutions and Funk's own stock."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.life_integral import ANCHOVY, BASS, RESULTS, ROCKFISH, integral

from eumetric import InputError, InputWarning, troll
from eumetric.growth import LengthWeight, VonBertalanffy
from eumetric.troll import model

FISH = troll.from_life_history(**BASS)
SEASON = {"season_opens_years": 0.8, "season_length_years": 0.3}
CASES = {
    "a minimum": (BASS, 35, 0.4, 0.1),
    "a slot, and release by choice": (BASS, 30, 0.4, 0.2, 45, 0.3),
    "no limit, from birth": (BASS | {"recruit_age_years": 0}, 0, 2, 0.1),
    "recruits of no length": (BASS | {"recruit_age_years": 0, "t0_years": 0.5}, 30, 1, 0.3),
    "one size": (BASS | {"length_cv": 0}, 30, 0.4, 0.2, 45),
    "one size, just under L-infinity": (BASS | {"length_cv": 0}, 59.9, 0.4, 0.05),
    "a wide spread": (BASS | {"length_cv": 0.3}, 40, 0.6, 0.3, 55),
    "a limit at L-infinity": (BASS, 60, 0.5, 0.1),
    "a limit far above it": (BASS, 85, 0.5, 0.1),
    "a narrow slot": (BASS, 40, 1, 0.1, 40.2),
    "a high F": (BASS, 35, 8, 0.1, 50),
    "a tiny M": (BASS | {"m_per_year": 0.002}, 55, 0.05, 0, 62),
    "a gear size within the slot": (BASS | {"gear_length_cm": 33}, 30, 0.5, 0.3, 45),
    "a season": (BASS | SEASON | {"gear_length_cm": 20, "m_per_year": 0.4}, 35, 1, 0.2),
    "a season and a narrow slot": (BASS | SEASON | {"m_per_year": 0.4}, 38, 3, 0.1, 39),
    "an anchovy": (ANCHOVY, 11, 1.5, 0.5),
    "an anchovy's slot and season": (ANCHOVY | SEASON, 10, 1.5, 0.5, 13),
    "a last age": (ANCHOVY | {"last_age_years": 1.5, "weight_exponent": 2.8}, 11, 1, 0.2),
    "a rockfish": (ROCKFISH, 45, 0.08, 0.4),
    "a rockfish's slot": (ROCKFISH, 35, 0.15, 0.1, 50, 0.2),
}


def quietly(call, *arguments, **keywords):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return call(*arguments, **keywords)


@pytest.mark.parametrize("name", CASES)
def test_results_are_within_half_a_percent_of_an_independent_integral(name):
    life, *rule = CASES[name]
    ours = troll.outcomes(quietly(troll.from_life_history, **life), *rule)
    np.testing.assert_allclose(ours[RESULTS].iloc[0], integral(life, *rule), rtol=0.005)


def test_one_size_and_no_deaths_after_release_is_beverton_and_holts_formula():
    f, m, k = 0.5, 0.2, 0.2
    t_legal = -np.log(1 - 35 / 60) / k
    terms = [u * np.exp(-n * k * t_legal) / (f + m + n * k) for n, u in enumerate([1, -3, 3, -1])]
    reach_it = np.exp(-m * (t_legal - 1))
    row = troll.outcomes(replace(FISH, length_cv=0), 35, f, 0).iloc[0]
    assert row.yield_kg == pytest.approx(f * reach_it * 1e-5 * 60**3 * sum(terms), rel=1e-3)
    assert row.kept == pytest.approx(reach_it * f / (f + m))
    assert row.released == pytest.approx(f * (1 - reach_it) / m)


def test_funks_stock_gives_the_same_where_both_apply():
    fish = replace(
        FISH, length_cv=0, season_opens_years=1 / 3, season_length_years=0.5, last_age_years=15
    )
    group = troll.Group("all", 1, 14, VonBertalanffy(60, 0.2 / 12), LengthWeight(1e-5), 0, 0.2 / 12)
    seasons = [troll.Season(age, 12 * age + 4, 12 * age + 10) for age in range(1, 15)]
    stock = troll.Stock([group], seasons, 12)
    ours, fates = (
        troll.outcomes(fish, 14 * 2.54, 0.6, 0.3).iloc[0],
        troll.fates(stock, 14, 0.1, 0.3),
    )
    assert ours.yield_kg == pytest.approx(troll.yield_per_recruit_kg(stock, 14, 0.1, 0.3), rel=1e-3)
    for column in ("kept", "released", "release_deaths"):
        assert ours[column] == pytest.approx(fates[column].sum(), rel=1e-9)


@pytest.mark.parametrize("equation", ["weight", "hazards", "exposure", "natural_hazard"])
def test_breaking_one_of_funks_equations_moves_the_yield(equation, monkeypatch):
    before, right = troll.outcomes(FISH, 35, 0.4, 0.1).yield_kg[0], getattr(model, equation)
    monkeypatch.setattr(model, equation, lambda *arguments: 1.5 * right(*arguments))
    assert troll.outcomes(FISH, 35, 0.4, 0.1).yield_kg[0] != pytest.approx(before, rel=0.01)


share = st.floats(0, 1)


@given(
    changes=st.fixed_dictionaries(
        {
            "k_per_year": st.floats(0.05, 3),
            "m_per_year": st.floats(0.03, 1.5),
            "t0_years": st.floats(-1, 0.5),
            "recruit_age_years": st.floats(0, 3),
            "mature_length_cm": st.floats(0, 5),
            "length_cv": st.floats(0, 0.4),
        },
        optional={
            "gear_length_cm": st.floats(0, 70),
            "season_opens_years": share,
            "season_length_years": st.floats(0.01, 1),
            "last_age_years": st.floats(4, 30),
        },
    ),
    minimum=st.floats(0, 90),
    width=st.floats(0, 50) | st.just(np.inf),
    f=st.floats(0, 12),
    h=share,
    voluntary=share,
)
def test_every_recruit_is_kept_or_dies_once(changes, minimum, width, f, h, voluntary):
    fish = quietly(replace, FISH, **changes)
    row = quietly(troll.outcomes, fish, minimum, f, h, minimum + width, voluntary).iloc[0]
    assert row.kept + row.release_deaths + row.natural_deaths == pytest.approx(1, abs=1e-8)
    assert (row >= 0).all() and row.spawning_potential <= 1


def test_a_fishery_that_kills_nothing_leaves_all_the_spawners():
    table = troll.outcomes(FISH, 30, [0, 2], 0, voluntary_release=[0, 1])
    assert table.spawning_potential.tolist() == pytest.approx([1, 1])
    assert table.released.tolist() == pytest.approx([0, 2 / 0.2])
    assert not table.yield_kg.any()


def test_a_case_is_the_same_alone_and_among_thousands():
    minimum, f = np.linspace(20, 50, 50), np.linspace(0.1, 1, 20)
    table = troll.outcomes(FISH, minimum[:, None], f, 0.1, maximum_cm=55)
    for row in (0, 517, 999):
        alone = troll.outcomes(FISH, minimum[row // 20], f[row % 20], 0.1, 55)
        np.testing.assert_allclose(table.loc[row], alone.loc[0], rtol=1e-10)
    assert list(troll.outcomes(FISH, [], 0.4, 0.1)) == list(table)


def test_hooking_is_another_name_for_release_mortality():
    expected = troll.outcomes(FISH, 30, 0.4, release_mortality=0.2)
    pd.testing.assert_frame_equal(troll.outcomes(FISH, 30, 0.4, hooking=0.2), expected)


def test_labels_pair_the_arguments_and_name_the_rows():
    minimum = pd.Series({"slot": 30, "open": 40})
    table = troll.outcomes(FISH, minimum, 0.4, 0.1, pd.Series({"open": np.inf, "slot": 35}))
    assert table.maximum_cm.to_dict() == {"slot": 35, "open": np.inf}
    crossed = troll.outcomes(FISH, minimum, [[0.2], [0.4]], 0.1)
    assert crossed.loc[1, "open"].tolist() == table.loc["open"].tolist()
    grid = pd.DataFrame([[0.1, 0.2], [0.3, 0.4]], ["slot", "open"], ["low", "high"])
    assert troll.outcomes(FISH, minimum, grid, 0.1).loc["open", "low"].iloc[:2].tolist() == [
        40,
        0.3,
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((troll.funk_1983(), 30, 0.4, 0.1), "troll.LifeHistory; got troll.Stock"),
        ((FISH, 30, 0.4, 10), "release_mortality.*write 0.1"),
        ((FISH, 30, 0.4, 0.1, 25), "maximum of 25 with a minimum of 30"),
        ((FISH, 30, 0.4, 0.1, np.nan), "maximum_cm"),
        ((FISH, 30, 0.4, 0.1, "none"), "maximum_cm"),
        ((FISH, 30, 0.4, 0.1, np.ma.array([40, 50], mask=[0, 1])), "masked"),
        ((FISH, 30, -1, 0.1), "f_per_year"),
        ((FISH, [30, 40], [0.1, 0.2, 0.3], 0.1), "do not broadcast"),
        ((FISH, np.zeros((5000, 1)), np.zeros(5000), 0.1), "over the limit"),
    ],
)
def test_an_impossible_rule_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        troll.outcomes(*arguments)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ((350, 0.4, 0.1), "minimum_cm is 350.*in mm"),
        ((35, 0.4, 0.1, 450), "maximum_cm is 450.*in mm"),
        ((35, 40, 0.1), "percentage"),
    ],
)
def test_a_rule_in_the_wrong_unit_is_doubted(rule, message):
    with pytest.warns(InputWarning, match=message):
        troll.outcomes(FISH, *rule)
