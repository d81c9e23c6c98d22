# %% 1
import numpy as np
import pandas as pd

import eumetric
from eumetric import troll
from eumetric.book import Axis, Slider, explore, lines, points, rule, show_table
from eumetric.replication import papers, totals

stock, LIMITS = troll.funk_1983(), np.arange(19, 33.6, 0.5)


def landings(hooking):
    best = troll.best_limit(stock, LIMITS, 0.1, hooking)
    gain = best.per_recruit / troll.yield_per_recruit(stock, 28, 0.1, hooking) - 1
    return {
        "curve": pd.DataFrame(
            {
                "limit": LIMITS,
                "kg": troll.yield_per_recruit(stock, LIMITS, 0.1, hooking),
            }
        ),
        "best": pd.DataFrame({"limit": [best.size_limit_in], "kg": [best.per_recruit]}),
        "caption": f"In this model, if {hooking:.0%} of released salmon die, Alaska's fleet lands the most under a limit of {best.size_limit_in:g} inches: {gain:.1%} more than under the law of 1983.",
    }


axes = (
    Axis("limit", "Size limit (in)", (19, 33.5)),
    Axis("kg", "Kg landed per young salmon", (1, 3.4)),
)
explore(
    landings,
    lines("curve", *axes) + points("best", *axes, size=140) + rule("the law", x=28),
    alt_text="Weight landed against the size limit forms a hill, whose top moves to smaller limits as more released fish die.",
    hooking=Slider(
        "Released fish that die", np.arange(0, 0.81, 0.05), start=0.4, format=".0%"
    ),
)

# %% 2
counts = totals(eumetric.scorecard())
summary = pd.DataFrame(
    {
        "Printed results": counts.sum(axis=1),
        "Reproduced": counts.reproduces,
        "Matched by fitting": counts.calibrated,
    }
).rename(index={name: paper.title for name, paper in papers().items()})
summary.loc["All five"] = summary.sum()
show_table(
    summary.rename_axis("Study"),
    "The rest are slips of the papers or their scans, lost inputs, and a few open puzzles.",
    dict.fromkeys(summary, ",d"),
)
