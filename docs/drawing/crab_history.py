"""The king crab's boom and bust, from two sources in two units.

Nothing is converted. Both sources have 1979, and the scales give its two bars the same height.
"""

import pandas as pd
from scenes_animals import CRAB
from scenes_pen import box, group, heading, line, picture, text
from svg import BLUE, DEEP, INK, MUTED, ROOT, SALMON, SILVER

# Million lb, as the lesson "What happened next" cites them from the assessment's input files.
LATER_LANDINGS = {1979: 107.8, 1980: 129.9, 1981: 33.6, 1982: 3.0, 1983: 0, 1984: 4.2, 1985: 4.2}
SHARED_YEAR, SHARED_HEIGHT = 1979, 210
BASE, STEP, BAR = 330, 25.5, 20


def paper_catch() -> dict[int, float]:
    """Millions of crabs, from Appendix Table 4-1 of Reeves and Marasco (1980)."""
    table = pd.read_csv(ROOT / "data" / "reeves1980" / "survey_and_fishery.csv")
    return dict(zip(table.year, table.catch_millions, strict=True))


def bars(series: dict[int, float], left: float, fill: str, colour: str) -> str:
    """A bar for each year with its value above it, and every other year named below."""
    drawn = []
    for n, (year, value) in enumerate(series.items()):
        x, height = left + STEP * n, SHARED_HEIGHT * value / series[SHARED_YEAR]
        if value:
            drawn.append(box(x, BASE - height, BAR, height, fill, stroke=colour, stroke_width=0.8))
        label = f"{value:.0f}"
        drawn.append(text(x + BAR / 2, BASE - height - 5, label, colour, "middle", font_size=14.5))
        if (year - SHARED_YEAR) % 2 == 0:
            drawn.append(line(f"M{x + BAR / 2:g} {BASE}v5", MUTED))
            drawn.append(text(x + BAR / 2, BASE + 20, str(year), MUTED, "middle"))
    return group(*drawn, line(f"M{left - 2} {BASE}h{STEP * len(series) - 1.5:g}", INK))


def crab_boom_and_bust() -> str:
    before, after = 12, 290
    report, closure = after + STEP - 2.75, after + 4 * STEP + BAR / 2
    return picture(
        "crab_boom_and_bust",
        410,
        [CRAB],
        heading(12, 26, "Bristol Bay red king crab"),
        text(12, 45, "The catch of each year", MUTED),
        CRAB.at(98, 118, 0.66, -8, pen=0.7),
        line(f"M277 {BASE - SHARED_HEIGHT + 10}V398", SILVER),
        line(f"M265 {BASE - SHARED_HEIGHT}H287", MUTED, stroke_dasharray="2 3"),
        bars(paper_catch(), before, DEEP, BLUE),
        bars(LATER_LANDINGS, after, SALMON, SALMON),
        line(f"M{report:g} 14V56", INK),
        text(report + 7, 26, "March 1980:", font_weight=600),
        text(report + 7, 44, "the study is published"),
        line(f"M{closure:g} 246V304", INK),
        text(closure + 12, 220, "1983:", anchor="middle", font_weight=600),
        text(closure + 12, 238, "fishery closed", anchor="middle"),
        heading(before, 377, "Millions of crabs", BLUE),
        text(before, 396, "from the study’s own table", MUTED),
        heading(after, 377, "Millions of pounds", SALMON),
        text(after, 396, "from later records", MUTED),
    )
