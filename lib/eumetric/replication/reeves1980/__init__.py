"""Reeves and Marasco (1980): every printed number that the library can compute."""

from eumetric.crab import reeves_1980
from eumetric.replication.paper import Paper, Rows
from eumetric.replication.reeves1980 import appendices, options


def compute() -> Rows:
    yield from options.rows(reeves_1980())
    yield from appendices.rows()


PAPER = Paper(
    title="Reeves and Marasco (1980): management options for king crab",
    chapter=4,
    claim=(
        "Within the rounding of the printed inputs: typically 1 to 2.5% for money. The simulations "
        "rest on a calibration of one catchability, five initial numbers, the 7-inch availability, "
        "and each year's price curve and cost. Rows that it used are counted apart."
    ),
    headlines=(
        "T3_actual_r0",
        "T3_extended2x_r0",
        "T3_extended2x_r2",
        "T3_effort2x_r0",
        "T3_effort2x_r2",
        "T3_limit525_r0",
        "T3_limit525_r2",
        "T3_limit525_effort2x_r0",
        "T3_limit525_effort2x_r2",
        "text_gain_effort2x_percent",
        "breakeven_limit525_effort2x_vs_extended2x",
    ),
    compute=compute,
)
