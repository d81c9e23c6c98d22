import copy
import pickle
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Annotated

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, bycatch, coast, tables
from eumetric._core import old_names
from eumetric._core.fields import Proportion
from eumetric._core.records import Each, Keyed, Record, columns, derived
from eumetric._core.units import WEIGHT_KG, WHOLE


@old_names.kept
@dataclass(frozen=True, eq=False)
class Fish(Record):
    first_age: Annotated[int, WHOLE]
    weight_kg: Annotated[np.ndarray, Each(WEIGHT_KG, "age")]
    shares: Annotated[Mapping, Keyed(WHOLE, Proportion())] = field(default_factory=dict)
    release_mortality: Annotated[float, Proportion()] = 0.1
    name: str | None = None

    def _labels(self, axis):
        return self.first_age + np.arange(2)

    @derived
    def weight_g(self):
        return 1000 * self.weight_kg


FISH = Fish(3, [1, 2], {2001: 0.5})


def test_a_record_is_equal_by_value_however_it_was_given():
    same = Fish(3.0, pd.Series({4: 2, 3: 1}), pd.Series({2001: 0.5}))
    assert (same, hash(same)) == (FISH, hash(FISH))
    assert replace(FISH, weight_kg=[1, 3]) != FISH
    assert replace(FISH, shares={2002: 0.5}) != FISH


@pytest.mark.parametrize(
    "copied", [replace, copy.copy, copy.deepcopy, lambda fish: pickle.loads(pickle.dumps(fish))]
)
def test_no_copy_can_be_changed_in_place(copied):
    assert FISH.weight_g[0] == 1000
    fish = copied(FISH)
    for array in (fish.weight_kg, fish.weight_g):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 5
    with pytest.raises(TypeError, match="in place"):
        fish.shares[2001] = 0
    assert fish == FISH


def test_a_record_shares_nothing_with_its_caller():
    weights, shares = np.array([1.0, 2.0]), {2001: 0.5}
    fish = Fish(3, weights, shares)
    weights[0] = shares[2001] = 9
    assert fish == FISH


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"first_age": 2.5}, "whole number"),
        ({"first_age": None}, "first_age"),
        ({"weight_kg": [1, 2, 3]}, r"one number for each age \(2\)"),
        ({"weight_kg": 1}, "one number for each age"),
        ({"shares": {2001: 50}}, r"shares\[2001\].*write 0\.5"),
        ({"name": 3}, "name must be text"),
    ],
)
def test_a_field_is_checked_by_its_description(change, message):
    with pytest.raises(InputError, match=message):
        replace(FISH, **change)


def test_a_warning_names_the_users_file_and_line():
    fish = bycatch.AtSea(1, "male", 2, 2)
    with pytest.warns(InputWarning, match="^mine: .*grams") as caught, tables.errors_in("mine"):
        replace(fish, mean_weight_kg=2000)
    assert caught[0].filename == __file__


def test_a_table_takes_its_bounds_defaults_and_old_names_from_the_record(tmp_path):
    path = tmp_path / "fish.csv"
    path.write_text("first_age,Shaker mortality\n3,\n4,30%\n")
    assert tables.read(path, columns(Fish)).rows.release_mortality.tolist() == [0.1, 0.3]
    with pytest.raises(InputError, match="row 2, column 'release_mortality': a value is missing"):
        tables.read(path, columns(Fish, required=["release_mortality"]))


def test_a_renamed_field_answers_to_both_names():
    fish = replace(FISH, handling_mortality=0.3)
    assert fish.release_mortality == fish.handling_mortality == 0.3


def test_a_record_pickled_with_old_names_and_fewer_fields_is_rebuilt():
    fish = Fish.__new__(Fish)
    fish.__setstate__({"first_age": 3, "weight_kg": [1, 2], "shaker_mortality": 0.3})
    assert fish == Fish(3, [1, 2], release_mortality=0.3)


def test_a_record_as_a_dict_may_be_edited():
    entries = asdict(FISH)
    entries["shares"][2001] = 0.25
    assert (Fish(**entries).shares, FISH.shares) == ({2001: 0.25}, {2001: 0.5})


def test_a_name_that_may_be_left_out_may_be_none():
    assert replace(coast.invented_coast(), title=None).title == ""
