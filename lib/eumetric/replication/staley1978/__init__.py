"""Staley (1978): every printed number that the reconstruction can compute."""

from eumetric.replication.paper import Paper, Rows
from eumetric.replication.staley1978 import inputs, policies, predictions
from eumetric.seasons import staley_1978


def compute() -> Rows:
    fishery = staley_1978()
    yield from inputs.rows(fishery)
    yield from predictions.rows(fishery)
    yield from policies.rows()


PAPER = Paper(
    title="Staley (1978): sport and troll seasons in Georgia Strait",
    chapter=6,
    claim=(
        "A reconstruction with assumed and calibrated inputs, mostly to within 10%. Its four large "
        "tables are near-copies, so their cells are not independent tests. Yes is 1 and no is 0."
    ),
    headlines=(
        "t6-a02-chinook-escapement",
        "t6-a03-chinook-escapement",
        "t6-a09-chinook-escapement",
        "t6-a05-troll-chinook-catch",
        "t5-r2-chinook-escapement",
        "s52-sport-loss",
        "t3-final-troll",
        "t3-final-troll-correct",
        "s51-iterations",
        "s61-winter",
    ),
    compute=compute,
)
