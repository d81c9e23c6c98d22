"""The manual's two rules for fish beyond a goal, against sums done by hand."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from eumetric import InputWarning, coast, data_dir

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")
# Nothing dies naturally and everything matures, so each stock has a run of 1,000 adults.
HOME = coast.Stock("H", [0, 0, 600, 400, 0], [1] * 4, 3.0, 300, hatchery=True)
OTHER = coast.Stock("W", [0, 0, 1000, 0, 0], [1] * 4, 1.0, 300)
NET = coast.Fishery(
    "net", {"H": [0.5] * 4, "W": [0.1] * 4}, [1] * 4, 0, terminal_for=["H"], terminal_from_age=2
)


def year(home=HOME, ceiling=None, **switches):
    net = replace(NET, ceiling=None if ceiling is None else coast.Ceiling({1: ceiling}))
    return coast.simulate(coast.Scenario([home, OTHER], [net], 1, 1, [1] * 5, **switches))


@pytest.mark.parametrize(
    ("changes", "kept"),
    [
        ({}, 300),
        ({"optimum_spawners": 800}, 500),
        ({"enhancement": coast.Enhancement({1: 100}, 0, 1)}, 400),
        ({"enhancement": coast.Enhancement({1: -100}, 0, 1)}, 200),
        ({"surplus_like": "W", "surplus_limit": 50}, 350),
    ],
)
def test_a_hatcherys_spare_spawners_become_terminal_catch(changes, kept):
    plain, run = (year(replace(HOME, **changes), surplus_is_caught=on) for on in (False, True))
    assert run.stocks.escapement.tolist() == pytest.approx([kept, 900])
    totals = run.ages.query("stock == 'H'").sum(numeric_only=True)
    assert (totals.surplus_catch, totals.terminal_catch) == pytest.approx((500 - kept, 1000 - kept))
    assert run.exploitation.total_rate[0] == pytest.approx(1 - kept / 1000)
    assert run.stocks.age_one_recruits.equals(plain.stocks.age_one_recruits)
    assert run.fisheries.equals(plain.fisheries)


@pytest.mark.parametrize(
    ("goal", "ceiling", "effort"),
    [
        (300, 60, 0.6),  # Only the other stock counts.
        (300, 150, 1),  # The ceiling does not bind.
        (800, 60, 0.4),  # The home stock is down to its goal.
        (990, 60, 0.1),  # It is under its goal anyway, so every fish counts.
        (300, 0, 0),
    ],
)
def test_a_ceiling_leaves_out_a_stock_that_is_over_its_goal(goal, ceiling, effort):
    home = replace(HOME, optimum_spawners=goal)
    assert year(home, ceiling).fisheries.catch.item() == pytest.approx(ceiling)
    for caught in (False, True):
        run = year(home, ceiling, ceilings_exclude_surplus=True, surplus_is_caught=caught)
        assert run.fisheries.rel_hr.item() == pytest.approx(effort)
        assert run.problems.empty


def test_a_switch_with_nothing_to_act_on_is_doubted():
    with pytest.warns(InputWarning, match="no stock is a hatchery"):
        year(replace(OTHER, code="H"), surplus_is_caught=True)
    with pytest.warns(InputWarning, match="no fishery with a ceiling is terminal_for"):
        year(ceilings_exclude_surplus=True)


def test_both_rules_load_keep_the_accounts_and_run_in_batches(invented, tmp_path):
    folder = shutil.copytree(data_dir("invented_coast"), tmp_path / "coast")
    with (folder / "coast.csv").open("a") as settings:
        settings.write("surplus_is_caught,yes\nceilings_exclude_surplus,yes\n")
    both = coast.read_coast(folder)
    assert both == replace(invented, surplus_is_caught=True, ceilings_exclude_surplus=True)

    net = next(fishery.name for fishery in both.fisheries if fishery.terminal_for)
    ceiling = coast.Ceiling(dict.fromkeys(both.years, 2000))
    both = replace(both, rivers=(), last_year=2016).with_fishery(net, ceiling=ceiling)
    games = coast.monte_carlo(both, 4, 1)
    run = coast.simulate(both, games.ev[2])
    np.testing.assert_allclose(games.catch[2].ravel(), run.fisheries.catch, rtol=1e-9)
    fates = run.ages.loc[:, "natural_deaths":"still_at_sea"].sum(axis=1)
    np.testing.assert_allclose(fates, run.ages.cohort)
    assert run.ages.surplus_catch.sum() > 0
    assert run.fisheries.query("fishery == @net").catch.max() > 2100
