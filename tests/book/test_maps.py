"""The stored maps put places where they are, and the invented coast is true to its tables.

The atlas is not in the repository, so the real maps are measured as a reader would measure them.
"""

import itertools
import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path as Outline

from eumetric import coast

ROOT = Path(__file__).parents[2]
EARTH_RADIUS_KM = 6371
PLACES = {  # degrees north and west
    "troll_grounds": {
        "yakutat": (59.55, 139.73),
        "juneau": (58.30, 134.42),
        "cape-spencer": (58.21, 136.66),
        "sitka": (57.05, 135.33),
    },
    "bering_sea": {
        "yukon": (62.6, 164.85),
        "kuskokwim": (60.1, 162.35),
        "bristol-bay": (58.75, 158.55),
    },
    "bristol_bay": {"dutch-harbor": (53.89, 166.54), "dillingham": (59.04, 158.46)},
    "georgia_strait": {
        "campbell-river": (50.02, 125.24),
        "nanaimo": (49.17, 123.94),
        "vancouver": (49.28, 123.12),
        "victoria": (48.43, 123.37),
        "fraser-river": (49.11, 123.19),
    },
}


def read(name):
    return ElementTree.parse(ROOT / "chapters" / "pictures" / f"{name}.svg").getroot()


def numbers(element, *keys):
    return np.array([float(element.get(key)) for key in keys])


def circles(svg, prefix):
    return {
        circle.get("id").removeprefix(prefix): circle
        for circle in svg.iterfind(".//{*}circle[@id]")
    }


def dots(name):
    found = circles(read(name), f"{name}-at-")
    return {place: numbers(circle, "cx", "cy") for place, circle in found.items()}


def words(svg):
    return {text.text: numbers(text, "x", "y") for text in svg.iterfind(".//{*}text")}


def shores(name):
    """Return each closed coast in pixels. The file holds steps, in fifths of a pixel."""
    rings = read(name).find(f".//*[@id='{name}-land']").get("d").split("z")[:-1]
    steps = [np.array(re.findall(r"-?\d+", ring), dtype=int).reshape(-1, 2) for ring in rings]
    return [np.vstack([ring.cumsum(axis=0), ring[0]]) / 5 for ring in steps]


def on_land(name, point):
    return sum(Outline(shore).contains_point(point) for shore in shores(name)) % 2 == 1


def great_circle_km(first, second):
    (north, west), (other_north, other_west) = np.radians([first, second])
    across = np.cos(north) * np.cos(other_north) * np.cos(west - other_west)
    return EARTH_RADIUS_KM * np.arccos(np.sin(north) * np.sin(other_north) + across)


@pytest.mark.parametrize("name", PLACES)
def test_the_scale_bar_gives_the_true_distances_between_places(name):
    svg, at = read(name), dots(name)
    [label] = [word for word in words(svg) if word.endswith(" km")]
    bar = svg.find(f".//*[@id='{name}-scale']")
    km_per_pixel = float(label.removesuffix(" km")) / float(bar.get("width"))
    assert at.keys() == PLACES[name].keys()
    for first, second in itertools.combinations(at, 2):
        measured = np.linalg.norm(at[first] - at[second]) * km_per_pixel
        true = great_circle_km(PLACES[name][first], PLACES[name][second])
        assert measured == pytest.approx(true, rel=0.01), (first, second)


@pytest.mark.parametrize("name", PLACES)
def test_every_port_cape_and_river_mouth_touches_the_coast(name):
    shore = np.vstack([Outline(ring).interpolated(20).vertices for ring in shores(name)])
    for place, dot in dots(name).items():
        assert np.linalg.norm(shore - dot, axis=1).min() < 3.2, place  # a dot's radius


@pytest.mark.parametrize(
    ("name", "at_sea", "ashore"),
    [
        ("north_pacific", ["North Pacific Ocean", "2", "3", "4"], ["ALASKA", "CANADA", "Oregon"]),
        ("troll_grounds", ["Gulf of Alaska", "1", "2+3", "5+6", "9"], ["BRITISH"]),
        ("bering_sea", ["Bering Sea", "Pacific Ocean"], ["ALASKA", "RUSSIA"]),
        ("bristol_bay", ["Bristol Bay", "Bering Sea", "Red king crab"], ["ALASKA"]),
        ("georgia_strait", ["Georgia Strait", "Juan de Fuca Strait"], ["VANCOUVER", "WASHINGTON"]),
    ],
)
def test_seas_and_fisheries_are_in_the_water_and_countries_are_not(name, at_sea, ashore):
    baselines = words(read(name))
    dry = [word for word in at_sea + ashore if on_land(name, baselines[word] - (0, 5))]
    assert dry == ashore


def test_the_troll_areas_are_in_funks_table():
    areas = pd.read_csv(ROOT / "data" / "funk1983" / "shaker_areas.csv").area
    drawn = {word for word in words(read("troll_grounds")) if re.fullmatch(r"[\d+]+", word)}
    assert drawn and drawn <= set(areas)


def test_the_stored_invented_coast_is_what_its_script_writes(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs" / "drawing")
    script = runpy.run_path(str(ROOT / "docs" / "drawing" / "maps_invented.py"))
    stored = ROOT / "chapters" / "pictures" / "invented_coast.svg"
    assert stored.read_text(encoding="utf-8") == script["invented_coast"]()


def meetings():
    found = circles(read("invented_coast"), "invented_coast-")
    return {tuple(key.replace("_", " ").split("-")): dot for key, dot in found.items()}


def test_a_dot_stands_wherever_an_invented_fishery_takes_a_stock():
    tables = ROOT / "data" / "invented_coast"
    rates = pd.read_csv(tables / "harvest_rates.csv").query("harvest_rate > 0")
    terminal = pd.read_csv(tables / "terminal.csv")
    drawn = meetings()
    assert drawn.keys() == set(zip(rates.stock, rates.fishery, strict=True))
    inshore = {pair for pair, dot in drawn.items() if float(dot.get("cx")) > 270}
    assert inshore == set(zip(terminal.stock, terminal.fishery, strict=True))


def test_the_dots_areas_are_the_shares_in_the_lessons_table():
    catches = coast.simulate(coast.invented_coast().unmanaged()).catches.query("year == 2020")
    landed = catches.pivot_table("catch", "stock", "fishery", "sum")
    shares = landed.div(landed.sum(axis=1), axis=0)
    areas = pd.Series({pair: float(dot.get("r")) ** 2 for pair, dot in meetings().items()})
    drawn = areas / areas.groupby(level=0).transform("sum")
    for pair, share in drawn.items():
        assert share == pytest.approx(shares.loc[pair], abs=0.01), pair
