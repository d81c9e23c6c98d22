"""A biologist runs "Your own stock" on fish that are nothing like the template's."""

import re
import warnings

import openpyxl
import pandas as pd
import pytest
from support import ROOT
from support.lessons import cells, changed, kernel

from eumetric import InputWarning, copy_tables
from eumetric._core.lessons import tags
from eumetric.book.feedback import RIGHT

LESSON = ROOT / "chapters/synthesis/02_own_stock.ipynb"
# Both are invented.
ANCHOVY = {
    "l_inf": (160, "mm"),
    "k": (0.1, "per month"),
    "t0": (-0.2, "years"),
    "weight_coefficient": (2.5e-6, "g from mm"),
    "weight_exponent": (3.2, None),
    "m": (1.4, "per year"),
    "recruit_age": (3, "months"),
    "mature_length": (105, "mm"),
    "gear_length": (70, "mm"),
    "minimum_length": (0, "mm"),
    "f": (1.2, "per year"),
    "release_mortality": (0.9, None),
}
ROCKFISH = {
    "l_inf": (27, "in"),
    "k": (0.045, "per year"),
    "t0": (-4, "years"),
    "weight_coefficient": (6e-4, "lb from in"),
    "m": (0.04, "per year"),
    "recruit_age": (5, "years"),
    "mature_length": (18, "in"),
    "minimum_length": (14, "in"),
    "maximum_length": (24, "in"),
    "f": (0.08, "per year"),
    "release_mortality": (0.4, None),
}
ALL_YEAR = {"season_opens": (None, None), "season_length": (None, None)}


def type_over_the_templates(folder, values):
    for path in copy_tables("invented_life_history", folder, xlsx=True):
        if path.stem in ("life_history", "fishery"):
            book = openpyxl.load_workbook(path)
            for name, value, unit, *_ in book.active.iter_rows():
                if name.value in values:
                    value.value, unit.value = values[name.value]
            book.save(path)


def run_all(run, **values):
    """All that the lesson shows, with each check run again after its solution."""
    shown, check = [], None
    for cell in cells(LESSON, "code"):
        shown.append(run(changed(cell, {"folder": "mine", "draws": 6} | values)))
        if "check" in tags(cell):
            check = cell.source
        elif check and "solution" in tags(cell):
            assert run(check).strip() == RIGHT
            check = None
    return "".join(shown)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("values", "unit", "weight", "foreign"),
    [(ANCHOVY, "mm", "g", "in|cm|kg|lb"), (ROCKFISH, "in", "lb", "mm|cm|kg|g")],
    ids=["anchovy", "rockfish"],
)
def test_advice_is_in_the_users_units_and_sized_for_their_fish(
    tmp_path, values, unit, weight, foreign
):
    type_over_the_templates(tmp_path / "mine", values | ALL_YEAR)
    with kernel(tmp_path) as run:
        warnings.simplefilter("error", InputWarning)
        shown = run_all(run)
    assert re.search(rf"recruits yield [\d,.]+ {weight}\.", shown)
    assert not re.search(rf"\d ({foreign})\b", shown)
    left_over = r"These still equal the invented bass's: (weight_exponent, )?length_cv\."
    assert "invented bass" not in re.sub(left_over, "", shown) and "unit right?" not in shown
    limits = pd.read_csv(tmp_path / "mine/results/run_1/all_rules.csv")[f"minimum_{unit}"]
    assert limits.max() == values["l_inf"][0] and limits.nunique() > 15


def test_overlooked_rows_and_a_limit_in_the_wrong_unit_are_named_with_the_advice(tmp_path):
    in_cm = {"l_inf": (60, "cm"), "mature_length": (35, "cm"), "minimum_length": (30, "in")}
    type_over_the_templates(tmp_path / "mine", in_cm)
    with kernel(tmp_path) as run:
        for cell in cells(LESSON, "code"):
            if "stub" in tags(cell):
                break
            run(changed(cell, {"folder": "mine", "draws": 4}))
    doubts = pd.read_csv(tmp_path / "mine/results/run_1/inputs.csv", index_col="name").value
    assert "season_opens, season_length" in doubts["Check first"]
    assert "A limit is 30 in, for a fish that grows to 23.62" in doubts["Check first"]


def test_a_second_run_keeps_every_file_and_gives_the_same_advice(tmp_path):
    folder = tmp_path / "mine"
    with kernel(tmp_path) as run:
        run_all(run)
        (folder / "results/run_1/options.csv").rename(folder / "results/run_1/my_notes.csv")
        before = contents(folder)
        run_all(run)
    assert before.items() < contents(folder).items()
    again = (folder / "results/run_2/options.csv").read_bytes()
    assert again == before[folder / "results/run_1/my_notes.csv"]
