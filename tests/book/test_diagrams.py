"""The stored diagrams are what their script draws, and their numbers are the library's."""

import importlib
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from support import ROOT

from eumetric import cohort, crab, seasons, troll

PICTURES = ROOT / "chapters" / "pictures"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs" / "drawing")
    return importlib.import_module("diagrams")


def words(name):
    drawing = ElementTree.parse(PICTURES / f"{name}.svg")
    return " | ".join(text.text for text in drawing.findall(".//{*}text"))


def counts(name, pattern):
    found = re.findall(pattern.replace("#", r"(\d[\d,]*)"), words(name))
    assert found, f"{name} has nothing like {pattern}"
    return np.array([int(count.replace(",", "")) for count in found])


def test_the_stored_diagrams_are_what_the_script_draws(script):
    number = re.compile(r"(?<![#\w.])-?\d+(?:\.\d+)?|(?<=[MHVChv])-?\d+(?:\.\d+)?")
    for draw in script.DIAGRAMS:
        sheet = draw()
        stored, drawn = (PICTURES / f"{sheet.name}.svg").read_text("utf-8"), sheet.svg()
        advice = f"{sheet.name}: run python docs/drawing/diagrams.py"
        assert number.sub("", stored) == number.sub("", drawn), advice
        # Another machine may round a coordinate to the next tenth of a pixel.
        old, new = (np.array(number.findall(svg), float) for svg in (stored, drawn))
        assert new == pytest.approx(old, abs=0.11), advice


def test_the_troll_streams_have_the_fates_that_the_library_finds():
    stock = troll.funk_1983()
    policy = (stock, 28, 0.1, "moderate")
    january = troll.abundance(*policy, stock.new_year_age_months + 12).numbers.to_numpy()[:2]
    fates = troll.fates(*policy).query("age == 3").iloc[:2]
    for label, column in [("landed", "kept"), ("die as shakers", "release_deaths")]:
        expected = 100 * fates[column].to_numpy() / january
        assert counts("troll_year", rf"# \| {label}") == pytest.approx(expected, abs=1)
    spawning = 100 * fates.matured.iloc[0] / january[0]
    assert counts("troll_year", r"# \| go to spawn") == pytest.approx([spawning], abs=1)


def test_the_crab_streams_have_the_fates_of_the_simulator_without_its_bug():
    run = crab.simulate(replace(crab.reeves_1980(), december_bug=False), 6.5)
    crabs = run.by_age.query("year == 1977 and age == 9")
    for label, column in [("die naturally", "natural_deaths"), ("turn 10", "survivors")]:
        expected = (100 * crabs[column] / crabs.january_crabs).to_numpy()
        assert counts("crab_year", rf"# \| {label}") == pytest.approx(expected, abs=1)


def test_the_seasons_streams_lose_no_fish_and_send_the_simulations_spawners_home(script):
    fishery = seasons.staley_1978()
    assert np.sum(script.years.seasons_fates(fishery), axis=0) == pytest.approx(1)
    leaving = seasons.simulate(fishery, years=1).fish.leaving_fish.to_numpy().reshape(24, 7)
    shares = 100 * leaving.sum(axis=0) / [one.initial_fish for one in fishery.classes]
    assert counts("seasons_year", "#% to spawn") == pytest.approx(shares[shares > 0], abs=0.5)


@pytest.mark.parametrize(
    ("name", "fate"),
    [("bycatch_year", "# (?:return|die)"), ("coast_year", "# (?:die|killed|stay|spawn)")],
)
def test_a_hundred_fish_meet_a_hundred_fates(name, fate):
    assert counts(name, fate).sum() == 100


def test_vpa_recovers_the_drawn_cohort_from_its_catches():
    *alive, last = counts("cohort_diagonal", r"\| #(?= \|)")
    caught = counts("cohort_diagonal", "# caught")
    assert cohort.vpa([*caught, 0], 0.2, last).numbers[:-1] == pytest.approx(alive, rel=0.005)


def test_both_years_land_the_ceiling():
    caught = counts("shared_ceiling", r"# \| caught").reshape(2, 2)
    assert (caught.sum(axis=1) == counts("shared_ceiling", "# caught: the ceiling")).all()


def test_each_river_rule_meets_one_goal_and_loses_no_fish():
    caught, lost, spawn = (
        counts("river_goals", f"# {fate}") for fate in ("caught", "lost", "spawn")
    )
    assert (caught + lost + spawn == counts("river_goals", r"(?:River|Creek) \| #")).all()
    assert np.sign(spawn - counts("river_goals", "goal #")).tolist() == [0, -1, 1, 0]
