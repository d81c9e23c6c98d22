"""10,000 size rules for an invented fish with a spread of sizes, beside the plain integral."""

import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import peak_megabytes, report, seconds
from eumetric import troll

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.life_integral import ANCHOVY, BASS, RESULTS, ROCKFISH, integral

RULES = 10_000
SEASON = {"season_opens_years": 1 / 3, "season_length_years": 0.5}
LIVES = {"bass": BASS, "anchovy": ANCHOVY, "rockfish": ROCKFISH, "bass in season": BASS | SEASON}


def run(options: Namespace) -> None:
    random = np.random.default_rng(1)
    for name, life in LIVES.items():
        fish = troll.from_life_history(**life)
        l_inf, m = fish.l_inf_cm, fish.m_per_year
        minimum = l_inf * random.uniform(0.3, 0.8, RULES)
        layouts = {
            "a grid of minimum and F": (minimum[:100, None], m * np.linspace(0.1, 4, 100), 0.1),
            "scattered slots": (
                minimum,
                m * random.uniform(0.1, 4, RULES),
                random.uniform(0, 0.4, RULES),
                minimum + l_inf * random.uniform(0.02, 0.4, RULES),
                random.uniform(0, 0.5, RULES),
            ),
        }
        for layout, rules in layouts.items():
            call = partial(troll.outcomes, fish, *rules)
            # The plain integral is too slow for all the rules, so one stands for the rest.
            row = call().iloc[0]
            plain = partial(integral, life, *row.iloc[:5])
            error = np.abs(row[RESULTS].to_numpy() / plain() - 1).max()
            report(
                f"{name}, {layout}, in {peak_megabytes(call):.0f} MB, {error:.2%} apart",
                seconds(call, 2),
                RULES * seconds(plain, 2),
                "one plain integral, times 10,000",
            )
