"""Harvest rates and legal shares, recovered from data whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eumetric import InputError, InputWarning, coast

BROOD = pd.DataFrame(
    {"age": [4, 5], "preterminal_catch": [30, 0], "terminal_catch": [20, 9], "spawners": [40, 0]}
)
CATCHES = pd.DataFrame(
    {"fishery": ["troll", "net"], "age": 4, "terminal": [False, True], "catch": [30, 20]}
)
SURVIVAL = [0.5, 0.6, 0.7, 0.8, 0.9]


@pytest.fixture(scope="module")
def short(unmanaged):
    return replace(unmanaged, last_year=2010)


def test_harvest_rates_by_hand():
    found = coast.cohort_harvest_rates(BROOD, CATCHES.assign(vulnerable=[0.5, 1]), SURVIVAL)
    assert found.run.tolist() == pytest.approx([100, 60])
    assert found.harvest_rate.tolist() == pytest.approx([0.6, 1 / 3])


def test_a_simulated_brood_gives_back_the_models_harvest_rates(short):
    run = coast.simulate(short)
    for code in short.stock_codes:
        of_brood = f"stock == '{code}' and year - age == 2003"
        catches = run.catches.query(of_brood)
        cells = [(short.fishery(row.fishery), row.age - 2) for row in catches.itertuples()]
        catches = catches.assign(vulnerable=[fishery.vulnerable[age] for fishery, age in cells])
        found = coast.cohort_harvest_rates(
            run.ages.query(of_brood), catches, short.natural_survival
        )
        truth = [fishery.harvest_rates[code][age] for fishery, age in cells]
        np.testing.assert_allclose(found.harvest_rate, truth, rtol=1e-9)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"age": 3}, "no such age"),
        ({"catch": [300, 20]}, "land more than"),
        ({"vulnerable": 0}, "some were legal"),
        ({"fishery": "troll"}, "repeats an earlier row"),
    ],
)
def test_catches_that_do_not_fit_the_brood_are_refused(change, says):
    with pytest.raises(InputError, match=says):
        coast.cohort_harvest_rates(BROOD, CATCHES.assign(**change), SURVIVAL)


def test_measured_fish_give_the_shares_of_their_distribution(invented):
    sizes, levels = invented.sizes, (np.arange(500) + 0.5) / 500
    lengths = stats.lognorm(sizes.sd_log_length, scale=sizes.median_length_cm).ppf(levels[:, None])
    fish = pd.DataFrame({"age": [2, 3, 4, 5] * 500, "length_cm": lengths.ravel()})
    found = coast.proportion_vulnerable(fish[::-1], 66)
    np.testing.assert_allclose(found, sizes.vulnerable(66), atol=1 / 500)
    assert coast.Fishery("troll", {}, found, 0.3).vulnerable.tolist() == found.tolist()
    with pytest.warns(InputWarning, match="no fish is over 660"):
        coast.proportion_vulnerable(fish, 660)


def test_a_fish_at_the_limit_is_legal():
    fish = pd.DataFrame({"age": 3, "length_cm": [65, 66]})
    assert coast.proportion_vulnerable(fish, 66).to_dict() == {3: 0.5}


@pytest.mark.parametrize("release_mortality", [0, 0.3])
def test_adjusted_shares_by_hand(release_mortality):
    stock = coast.Stock("W", [0, 1000, 0, 0, 0], [0, 1, 1, 1], 2.0, 3600)
    troll = coast.Fishery("troll", {"W": [0.2] * 4}, [0.5, 0.75, 1, 1], release_mortality)
    scenario = coast.Scenario([stock], [troll], 1, 1, SURVIVAL)
    assert coast.adjust_vulnerable(scenario, "troll", 3, 1) == pytest.approx([0.25, 0.5, 1, 1])
    with pytest.warns(InputWarning, match="percentage"):
        coast.adjust_vulnerable(scenario, "troll", 50, 1)
    with pytest.raises(InputError, match="shares of 0 and 1 are not adjusted"):
        coast.adjust_vulnerable(scenario.with_fishery("troll", vulnerable=[1] * 4), "troll", 3, 1)
    with pytest.raises(InputError, match="lands nothing in 1"):
        coast.adjust_vulnerable(scenario.with_stock("W", cohorts=[0] * 5), "troll", 3, 1)


def test_observers_correct_a_biased_sample(short):
    troll = short.fisheries[0]
    true = coast.simulate(short).fisheries.query("year == 2008").iloc[0]
    observed = true.shakers / troll.release_mortality / true.catch
    biased = 3 * troll.vulnerable / (1 + 2 * troll.vulnerable)  # three times the odds
    scenario = short.with_fishery(troll.name, vulnerable=biased)
    found = coast.adjust_vulnerable(scenario, troll.name, observed, 2008)
    np.testing.assert_allclose(found, troll.vulnerable, rtol=1e-6)
