"""Tables in which each value names its unit, and the route from aged fish."""

import shutil
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, data_dir, troll

TEMPLATE = data_dir("invented_life_history")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(TEMPLATE, tmp_path / "mine")


def edit(path, *pairs):
    text = path.read_text("utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, "utf-8")


def numbers(fish):
    return {name: value for name, value in asdict(fish).items() if isinstance(value, float)}


def test_the_template_is_converted_as_by_hand():
    by_hand = troll.from_life_history(
        66.04, 0.2, -0.25, 1.190237e-5, 3, 0.16, 1, 38.1, 0.1,
        season_opens_years=1 / 3, season_length_years=0.5,
    )  # fmt: skip
    fish = troll.read_life_history(TEMPLATE)
    assert numbers(fish) == pytest.approx(numbers(by_hand), rel=1e-5)
    assert (fish.length_unit, fish.weight_unit) == ("in", "lb")
    assert troll.read_fishery(TEMPLATE) == (30.48, 0.3, 0.1, np.inf, 0, "in")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("26,in", "660.4,mm"),
        ("26,in", "66.04,Centimetres"),
        ("15,in", "15,inches"),
        ("0.2,per year", "0.016666667,a month"),
        ("0.2,per year", "0.2,1/yr"),
        ("0.2,per year", "0.2,year^-1"),
        ("0.2,per year", "0.2,yr⁻¹"),
        ("-3,months", "-0.25,yrs."),
        ("0.00043,lb from in", "1.190237e-5,g from mm"),
        ("0.00043,lb from in", '0.01190237,"grams, cm"'),
        ("0.1,,", "10%,no unit,"),
    ],
)
def test_any_unit_gives_the_same_fish(folder, old, new):
    edit(folder / "life_history.csv", (old, new))
    expected = numbers(troll.read_life_history(TEMPLATE))
    assert numbers(troll.read_life_history(folder)) == pytest.approx(expected, rel=1e-5)


def test_a_coefficient_is_converted_by_its_own_exponent(folder):
    edit(folder / "life_history.csv", ("0.00043,lb from in", "4e-6,g from mm"), (",3,", ",3.2,"))
    fish = troll.read_life_history(folder)
    assert fish.weight_kg(40) == pytest.approx(4e-6 * 400**3.2 / 1000)
    assert fish.weight_unit == "g"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("26,in", "26,", r"row 2, column 'unit': l_inf takes mm, cm or in; got none"),
        ("26,in", "2.2,feet", "l_inf takes mm, cm or in; got 'feet'"),
        ("26,in", "26 in,", "expected a number"),
        ("0.16,per year", "0.16,per day", "m takes per year or per month"),
        ("lb from in", "lb", "such as 'g from mm'"),
        ("lb from in", "in from lb", "such as 'g from mm'"),
        ("0.1,,", "0.5,%,", "length_cv takes no unit"),
        ("0.00043", "-3.37", "above 0"),
        ("k,0.2", "k,", "no value for k; give one, or fit growth"),
        ("exponent,3", "exponent,", "needs its weight_exponent"),
        ("m,0.16", "m,", "a value is missing"),
        ("6,months", "6,years", "life_history.csv: season_length_years.*in months"),
        ("15,in", "380,in", "mature length is 380 in"),
        ("last_age", "k", "repeats"),
    ],
)
def test_a_wrong_row_is_named(folder, old, new, message):
    edit(folder / "life_history.csv", (old, new))
    with pytest.raises(InputError, match=message):
        troll.read_life_history(folder)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.2,per year", "0.017,per year", "is K a monthly rate"),
        ("0.16,per year", "0.25,per month", "M a yearly one that was called monthly"),
        ("lb from in", "g from in", r"life_history.csv: the fish grows to 26 in and 7.558 g"),
    ],
)
def test_a_wrong_unit_is_doubted_in_the_tables_own_units(folder, old, new, message):
    edit(folder / "life_history.csv", (old, new))
    with pytest.warns(InputWarning, match=message):
        troll.read_life_history(folder)


def test_a_table_with_decimal_commas_and_a_code_page(folder):
    path = folder / "life_history.csv"
    edit(path, (",", ";"), (".", ","), ("invented", "inventé"), ("26;in", "660,400;mm"))
    path.write_bytes(path.read_text("utf-8").encode("cp1252"))
    fish = troll.read_life_history(folder, decimal=",", encoding="cp1252")
    assert numbers(fish) == pytest.approx(numbers(troll.read_life_history(TEMPLATE)))


def test_a_fishery_may_have_a_slot_but_not_a_monthly_f(folder):
    path = folder / "fishery.csv"
    edit(path, ("maximum_length,,", "maximum_length,500,mm"))
    assert troll.read_fishery(folder).maximum_cm == 50
    edit(path, ("500,mm", "20,cm"))
    with pytest.raises(InputError, match="maximum_length is below minimum_length"):
        troll.read_fishery(folder)
    edit(path, ("per year", "per month"))
    with pytest.raises(InputError, match="add up the months"):
        troll.read_fishery(folder)


def test_a_fit_recovers_the_fish_that_a_sample_was_drawn_from():
    random = np.random.default_rng(1)
    ages, sigma = random.uniform(1, 20, 10_000), np.sqrt(np.log1p(0.25**2))
    lengths = 60 * random.lognormal(-(sigma**2) / 2, sigma, ages.size) * -np.expm1(-0.2 * ages)
    weights = 1e-5 * lengths**3 * random.lognormal(-(0.3**2) / 2, 0.3, ages.size)
    sample = pd.DataFrame({"age_years": ages, "length_cm": lengths, "weight_kg": weights})
    fitted = troll.fitted_growth(sample)
    # The medians would be 3% and 4% too low.
    assert fitted["l_inf_cm"] == pytest.approx(60, rel=0.01)
    weight = fitted["weight_coefficient"] * 50 ** fitted["weight_exponent"]
    assert weight == pytest.approx(1.25, rel=0.01)
    assert [fitted["k_per_year"], fitted["length_cv"]] == pytest.approx([0.2, 0.25], rel=0.03)


def test_aged_fish_in_any_units_replace_the_rows_of_growth(folder):
    expected = troll.read_life_history(folder, fit_growth=True)
    assert expected.l_inf_cm == pytest.approx(66.04, rel=0.05) and expected.l_inf_cm != 66.04
    age, mm, g = pd.read_csv(folder / "aged_fish.csv").to_numpy().T[:3]
    other = {"Age (months)": 12 * age, "Length in": mm / 25.4, "weight_kg": g / 1000}
    pd.DataFrame(other).to_csv(folder / "aged_fish.csv", index=False)
    edit(folder / "life_history.csv", ("26,in", ","), ("0.00043", ""), ("k,0.2", "k,"))
    fish = troll.read_life_history(folder, fit_growth=True)
    assert numbers(fish) == pytest.approx(numbers(expected), rel=1e-4)
    assert (fish.length_unit, fish.weight_unit) == ("in", "kg")


def test_fish_that_were_not_weighed_leave_the_tables_weights(folder):
    path = folder / "aged_fish.csv"
    pd.read_csv(path).drop(columns="weight_g").to_csv(path, index=False)
    assert troll.read_life_history(folder, fit_growth=True).weight_exponent == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length_mm", "size", "length_mm or length_cm or length_in"),
        ("age_years", "age", "age_years or age_months"),
        ("weight_g", "weight", "weight_g"),
        ("weight_g", "length_cm", "both length_mm and length_cm"),
    ],
)
def test_aged_fish_must_name_their_units(folder, old, new, message):
    edit(folder / "aged_fish.csv", (old, new))
    with pytest.raises(InputError, match=message):
        troll.read_aged_fish(folder)


def test_weights_under_a_heading_with_no_unit_draw_a_warning(folder):
    edit(folder / "aged_fish.csv", ("weight_g", "weight_grams"))
    with pytest.warns(InputWarning, match="'weight_grams' is not read; to use it"):
        troll.read_life_history(folder, fit_growth=True)
