"""The scenes of fish and boats are what their scripts draw, and say what the lessons say."""

import ast
import importlib
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from eumetric import troll

ROOT = Path(__file__).parents[2]
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs" / "drawing")
    return importlib.import_module


def stored(name):
    return (ROOT / "chapters" / "pictures" / f"{name}.svg").read_text(encoding="utf-8")


def found(name, element):
    return list(ElementTree.fromstring(stored(name)).iter(SVG + element))


def lesson(name):
    notebook = json.loads((ROOT / "chapters" / f"{name}.ipynb").read_text(encoding="utf-8"))
    return "\n".join("".join(cell["source"]) for cell in notebook["cells"])


def test_each_stored_scene_is_what_its_script_draws(script):
    stale = [
        scene.__name__ for scene in script("scenes").SCENES if scene() != stored(scene.__name__)
    ]
    assert not stale, "run python docs/drawing/scenes.py"


def test_the_later_crab_landings_are_the_lessons(script):
    landed = re.search(r'"landed": (\[[\d., ]+\])', lesson("king_crab/04_hindsight"))[1]
    assert dict(enumerate(ast.literal_eval(landed), 1979)) == script("crab_history").LATER_LANDINGS


def test_the_crab_bars_are_in_proportion_and_agree_in_1979(script):
    chart = script("crab_history")
    bars = [bar for bar in found("crab_boom_and_bust", "rect") if bar.get("x")]
    heights = [float(bar.get("height")) / chart.SHARED_HEIGHT for bar in bars]
    printed = [1.7, 2.4, 4.0, 4.8, 7.7, 8.7, 10.6, 12.1, 15.7, 16.8]  # Appendix Table 4-1
    later = [landed for landed in chart.LATER_LANDINGS.values() if landed]
    expected = [crabs / 16.8 for crabs in printed] + [landed / 107.8 for landed in later]
    assert heights == pytest.approx(expected, abs=1e-4)


def test_the_drawn_tail_is_notched_as_the_conversion_says(script):
    animals = script("scenes_animals")
    fork_in = troll.funk_1983().fork_length_cm(28) / 2.54
    assert pytest.approx(fork_in / 28, abs=1e-3) == animals.CHINOOK_FORK / animals.FISH_LENGTH
    assert "26.5 in, or 67.3 cm" in stored("fork_and_total_length")


def test_the_three_ages_of_a_fish_ten_months_after_release(script):
    # Funk calls it age 2. It has spent one winter at sea, and is in its second year there.
    salmon = script("scenes_salmon")
    x = salmon.along(salmon.TO_SEA + 10 / 12)
    ages = []
    for row in found("chinook_life", "g"):
        if row.find(SVG + "g") is None:
            for cell, label in zip(
                row.findall(SVG + "rect"), row.findall(SVG + "text"), strict=True
            ):
                if 0 < x - float(cell.get("x")) < float(cell.get("width")):
                    ages.append(label.text)
    assert ages == ["2", "1", "2"]


def test_the_trawled_fish_has_majors_weights_and_mortality(script):
    salmon, folder = script("scenes_salmon"), ROOT / "data" / "major1983"
    at_sea = pd.read_csv(folder / "at_sea.csv", index_col=["quarter", "sex", "ocean_age"])
    inshore = pd.read_csv(folder / "inshore.csv", index_col=["sex", "ocean_age"])
    stock = pd.read_csv(folder / "stock.csv", index_col="name")
    assert at_sea.mean_weight_kg[1, "female", 2] == salmon.SEA_KG
    assert inshore.mean_weight_kg["female", 4] == salmon.COAST_KG
    assert float(stock.value["m_annual"]) == salmon.M_ANNUAL
    assert "63% survive" in stored("trawl_bycatch")
