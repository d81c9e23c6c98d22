"""A life history refuses the impossible, doubts slips of unit, and accepts real odd fish."""

import pickle
from dataclasses import replace

import pytest
from support.life_integral import ANCHOVY, BASS, ROCKFISH, invented

from eumetric import InputError, InputWarning, troll

ODD_FISH = {
    "anchovy": ANCHOVY,
    "rockfish": ROCKFISH,
    "squid": invented(90, 0.6, 0, 2.5e-4, 2.3, 5, 0.3, 22, 0.2) | {"last_age_years": 1},
    "thornyhead": invented(80, 0.016, -6, 5e-6, 3.26, 0.04, 8, 22, 0.12),
    "surgeonfish": invented(21, 1.1, -0.2, 3e-5, 3, 0.1, 1, 15, 0.07),
    "bluefin": invented(318, 0.093, -0.97, 3.5e-5, 2.88, 0.1, 1, 115, 0.06),
    "eel": invented(110, 0.08, -1, 1e-6, 3.15, 0.14, 3, 60, 0.2),
    "goby": invented(4, 3, 0, 1e-5, 3, 4.5, 0.1, 2.4, 0.1),
}


@pytest.mark.parametrize("name", ODD_FISH)
def test_an_odd_but_possible_fish_draws_no_warning(name):
    fish = troll.from_life_history(**ODD_FISH[name])
    row = troll.outcomes(fish, fish.mature_length_cm, fish.m_per_year, 0.1).iloc[0]
    assert 0.1 < row.spawning_potential < 0.8


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"l_inf_cm": 600, "mature_length_cm": 350}, "length in mm"),
        ({"l_inf_cm": 0.6, "mature_length_cm": 0.35}, "metres"),
        ({"weight_coefficient": 0.01}, "grams"),
        ({"weight_coefficient": 1e-8}, "take mm"),
        ({"k_per_year": 0.2 / 12}, "is K a monthly rate"),
        ({"m_per_year": 0.2 / 12}, "is M a monthly rate"),
        ({"k_per_year": 0.2 / 12, "m_per_year": 0.2 / 12}, "monthly rate"),
        ({"m_per_year": 2.4}, "M a yearly one"),
        ({"recruit_age_years": 12}, "is that months"),
        ({"t0_years": -24}, "same unit of time"),
        ({"t0_years": -6}, "born over half grown"),
        ({"t0_years": 2}, "no length until t0"),
        ({"mature_length_cm": 35 / 2.54}, "matures at 13.78 cm"),
        ({"gear_length_cm": 200}, "takes the gear from 200 cm"),
        ({"season_opens_years": 0.5}, "no effect"),
        ({"length_cv": 0.9}, "standard deviation"),
    ],
)
def test_a_slip_of_unit_is_doubted(slip, message):
    with pytest.warns(InputWarning, match=message):
        troll.from_life_history(**BASS | slip)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"mature_length_cm": 350}, "no fish matures"),
        ({"mature_length_cm": 60, "length_cv": 0}, "no fish matures"),
        ({"length_cv": 10}, "write 0.1"),
        ({"m_per_year": 0}, "m_per_year must be.*above 0"),
        ({"m_per_year": [0.1, 0.2]}, "single number"),
        ({"m_per_year": 1e-5, "k_per_year": 1e-5}, "yearly rates"),
        ({"season_length_years": 6}, "in months"),
        ({"last_age_years": 1}, "above recruit_age_years"),
        ({"t0_years": 500}, "t0_years near 0"),
    ],
)
def test_an_impossible_fish_is_refused(slip, message):
    with pytest.raises(InputError, match=message):
        troll.from_life_history(**BASS | slip)


def test_a_changed_or_pickled_fish_is_the_fish_that_its_numbers_give():
    fish = troll.from_life_history(**BASS)
    troll.outcomes(fish, 30, 0.4, 0.1)
    changed = pickle.loads(pickle.dumps(replace(fish, k_per_year=0.3)))
    assert changed == troll.from_life_history(**BASS | {"k_per_year": 0.3})
    assert changed.length_cm(2) == pytest.approx(27.0713)
    assert changed.age_years(27.0713) == pytest.approx(2)
    assert changed.weight_kg(10) == pytest.approx(0.01)
