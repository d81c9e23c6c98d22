"""Diagrams of single ideas: costates, the closed loop, a cohort, a ceiling and a river's goals."""

import numpy as np
from diagrams_pen import ALIVE, CAUGHT, DIED, HOMING, SPAWNING, Look, Sheet, through
from svg import BLUE, DEEP, GREEN, INK, LAND, MUTED, PANEL, PAPER, SALMON, SEA, SILVER, number

from eumetric import catch, seasons


def costates() -> Sheet:
    """The two passes through Staley's year, and the troll fleet's switching function."""
    sheet, fishery = Sheet("costates", 540), seasons.staley_1978("long")
    conditions = seasons.lagrange(fishery, fishery.open)
    shown = [one.name for one in fishery.classes].index("chinook 3")
    numbers, prices = conditions.numbers[:, shown], conditions.shadow_prices[:, shown]
    x, k = 16 + 15 * np.arange(25), 12

    sheet.heading("Forwards once, and backwards once", "our reconstruction")
    sheet.calendar(x[0], x[-1], 42)
    sheet.box(x[k], 66, 15, 446, PANEL)

    sheet.text(16, 90, "1. Numbers run forwards", BLUE, bold=True)
    sheet.band(x, 182 - 80 * numbers / numbers[0], 182, ALIVE)
    sheet.text(24, 146, f"{numbers[0]:,.0f}\nchinook of age 3")
    sheet.text(x[-1], 150, f"{numbers[-1]:,.0f}", INK, "end")
    sheet.arrow(f"M16 190H{x[-1]}q44 0 44 44V278", BLUE, 2.5)
    sheet.text(422, 302, "Terminal\npayoff", INK, "middle", bold=True)

    sheet.band(x, 432, 432 + 5.8 * prices, Look(LAND, MUTED))
    sheet.arrow("M420 330V380q0 44-44 44H21", INK, 2.5)
    sheet.text(16, 524, "2. Shadow prices run backwards", bold=True)
    sheet.text(24, 460, f"{prices[0]:.2f} dollars\nfor one of them")
    sheet.text(x[-1], 462, f"{prices[-1]:.2f}", INK, "end")

    sheet.text(16, 262, "3. They meet in the", SALMON, bold=True)
    sheet.text(32, 279, "switching function", SALMON, bold=True)
    slopes = conditions.gradient[:, fishery.gear_index("troll")]
    for left, tall in zip(x, 48 * slopes / abs(slopes).max(), strict=False):
        look = CAUGHT if tall > 0 else Look(PAPER, SALMON)
        sheet.area(f"M{left + 2} 300v{number(-tall)}h11V300Z", look)
    sheet.line(f"M{x[0]} 300H{x[-1]}")
    sheet.text(x[-1], 252, "open the troll", SALMON, "end", italic=True)
    sheet.text(16, 328, "close it", SALMON, italic=True)
    middle = x[k] + 7.5
    sheet.arrow(f"M{middle} 190V290", BLUE)
    sheet.text(middle + 9, 214, "what a boat-day lands", BLUE)
    sheet.arrow(f"M{middle} 424V357", INK)
    sheet.text(middle + 9, 386, "less the worth of\nwhat it kills")
    return sheet


def harvest_rule_loop() -> Sheet:
    """Management strategy evaluation. The small charts are sketches."""
    sheet = Sheet("harvest_rule_loop", 540)
    sheet.box(16, 16, 448, 282, SEA)
    sheet.box(16, 298, 448, 226, LAND)
    sheet.add("text", "Operating model", x=28, y=41, font_size=17, font_weight="600", fill=BLUE)
    sheet.text(28, 59, "holds the truth", BLUE, italic=True)
    sheet.add("text", "Manager", x=28, y=492, font_size=17, font_weight="600")
    sheet.text(28, 510, "never sees the truth", italic=True)

    centre, radius = np.array([240, 290]), 142
    for first, last in [(-65, -24), (28, 63), (115, 150), (202, 243)]:
        angles = np.radians([first, last])
        (x0, x1), (y0, y1) = centre[:, None] + radius * np.array([np.cos(angles), np.sin(angles)])
        arc = f"M{through([x0], [y0])}A{radius} {radius} 0 0 1 {through([x1], [y1])}"
        sheet.arrow(arc, INK, 2)
    for across, down in [(240, 148), (382, 298), (240, 432), (98, 298)]:
        sheet.add("circle", cx=across, cy=down, r=54, fill=PAPER, stroke=SILVER)
    sheet.text(240, 268, "once a year,\nfor 30 years", MUTED, "middle", italic=True)

    for across, down, width in [(226, 150, 50), (267, 136, 30), (264, 166, 26), (243, 116, 22)]:
        sheet.figure("crab", across, down, width, BLUE)
    sheet.text(240, 222, "True stock", BLUE, "middle", bold=True)
    sheet.text(28, 112, "luck in recruits,\nand die-offs", MUTED, italic=True)
    sheet.arrow("M136 116Q160 116 180 124", MUTED)
    sheet.arrow("M278 106Q292 78 318 72", GREEN, 2)
    sheet.text(332, 48, "Performance\nmeasures", GREEN, bold=True)
    sheet.text(332, 84, "mean catch\nyears closed\nlowest stock", GREEN)

    years = np.linspace(0, 1, 33)
    x, y = 344 + 76 * years, 286 - 13 * np.sin(6 * years)
    sheet.line(f"M{through(x, y)}", BLUE, 1.8)
    for at, error in zip(range(2, 33, 4), [8, -8, 10, -9, 11, -10, 5, -11], strict=True):
        sheet.line(f"M{through([x[at]], [y[at]])}v{error}", MUTED, 0.8)
        sheet.dot(x[at], y[at] + error, INK, 3)
    sheet.text(382, 330, "Survey", INK, "middle", bold=True)
    sheet.text(456, 386, "the stock,\nwith error", MUTED, "end", italic=True)

    sheet.line("M208 400V434H276", MUTED)
    sheet.line("M208 433H222V427L250 405H276", SALMON, 2.5)
    sheet.text(240, 454, "Control rule", INK, "middle", bold=True)
    sheet.text(28, 386, "a quota,\nor an effort", MUTED, italic=True)

    sheet.figure("boat", 98, 292, 72, SALMON)
    sheet.line("M56 297" + "q5.25 4 10.5 0" * 8, BLUE, 1.2)
    sheet.text(98, 330, "Catch", SALMON, "middle", bold=True)
    sheet.text(28, 180, "luck in\ncatchability", MUTED, italic=True)
    sheet.arrow("M54 206Q54 230 63 246", MUTED)
    return sheet


def cohort_diagonal() -> Sheet:
    """An invented cohort of 1,000 fish, with F = 0.3 and M = 0.2 at every age."""
    sheet, f, m = Sheet("cohort_diagonal", 480), 0.3, 0.2
    exact = 1000 * np.exp(-(f + m) * np.arange(5))
    numbers, caught = exact.round(), catch.baranov(exact, f, m).round()
    left, top, wide, tall = 64, 66, 80, 76

    sheet.heading("A cohort runs down a diagonal", "invented")
    sheet.calendar(left, left + 5 * wide, 42, [f"Year {year}" for year in range(1, 6)])
    for age in range(5):
        y: float = top + tall * age
        sheet.text(16, y + tall / 2 + 5, f"Age {age + 1}")
        for year in range(5):
            fill = DEEP if year == age else PANEL
            sheet.box(left + wide * year + 0.5, y + 0.5, wide - 1, tall - 1, fill)
    for age, alive in enumerate(numbers):
        x, y = left + wide * (age + 0.5), top + tall * (age + 0.5)
        sheet.figure("fish", x, y - 11, 30 + 9 * age, BLUE)
        sheet.text(x, y + 22, f"{alive:,.0f}", INK, "middle", bold=True)
        if age == 4:
            break
        sheet.arrow(f"M{x} {y + 40}q0 26 33 26", BLUE, 2)
        sheet.arrow(f"M{x + wide} {y + 36}q0-26-33-26", SALMON, 2)
        died = alive - numbers[age + 1] - caught[age]
        sheet.text(x + 43, y - 24, f"+{caught[age]:.0f} caught", SALMON, bold=True)
        sheet.text(x + 43, y - 8, f"+{died:.0f} died", MUTED)
    sheet.text(458, 100, "VPA walks back up,\nadding the dead", SALMON, "end", bold=True)
    sheet.text(72, 404, "The fish go down: each year\nolder, and fewer", BLUE, bold=True)
    sheet.text(464, 468, "VPA starts here, from a guess", SALMON, "end", italic=True)
    return sheet


def shared_ceiling() -> Sheet:
    """Two invented stocks with one base harvest rate, under a ceiling of 12,000 fish."""
    sheet, ceiling, birch = Sheet("shared_ceiling", 488), 12, 10
    sheet.heading("One ceiling, two stocks", "invented")
    for top, alder, title in [
        (46, 20, "An ordinary year"),
        (236, 50, "Alder grows, and Birch does not"),
    ]:
        rate = ceiling / (alder + birch)
        rows, taken = (alder + birch) // 10, round(10 * rate)
        sea, deep = top + 28, 24 * rows + 26
        sheet.text(16, top + 18, title, bold=True)
        sheet.box(80, sea, 304, deep, SEA)
        net = f"M80 {sea}h{30 * taken + 2}v{deep}H80Z"
        sheet.add(
            "path", d=net, fill=PAPER, stroke=SALMON, stroke_width=1.4, stroke_dasharray="4 2"
        )
        y = sea + 16.0
        for name, fish in [("Alder", alder), ("Birch", birch)]:
            middle = y + 12 * (fish // 10 - 1)
            sheet.text(16, middle - 3, name, bold=True)
            sheet.text(16, middle + 14, f"{fish},000", MUTED)
            sheet.text(394, middle - 3, f"{rate * fish:.0f},000", SALMON, bold=True)
            sheet.text(394, middle + 14, "caught", SALMON)
            for _ in range(fish // 10):
                for place in range(10):
                    sheet.figure("fish", 97 + 30 * place, y, 26, SALMON if place < taken else BLUE)
                y += 24
            if name == "Alder":
                sheet.line(f"M16 {number(y - 3)}H464", SILVER)
                y += 18
        sheet.text(80, sea + deep + 20, f"{ceiling},000 caught: the ceiling", SALMON, bold=True)
        sheet.text(80, sea + deep + 37, f"a harvest rate of {rate:.0%} on each stock")
    sheet.figure("fish", 382, 59, 26, BLUE)
    sheet.text(464, 64, "1,000 fish", MUTED, "end", italic=True)
    return sheet


# Invented runs in thousands, with the goals and dam survivals of the lesson on the river.
RUNS = np.array([80, 8])
GOALS = np.array([30, 4])
PAST_DAMS = np.array([0.85, 0.65])


def in_fish(thousands: float) -> str:
    """A number of fish, to the nearest hundred."""
    return f"{1000 * round(thousands, 1):,.0f}"


def river_goals() -> Sheet:
    """The same two runs under strong and under weak stock management."""
    sheet = Sheet("river_goals", 560)
    sheet.heading("Two goals, one net", "invented")
    bearable = 1 - GOALS / (PAST_DAMS * RUNS)
    for left, right, step in [
        (16, 128, "Run"),
        (128, 236, "River fishery"),
        (236, 316, "Dams"),
        (316, 464, "Spawners"),
    ]:
        sheet.calendar(left, right, 42, [step])
    for top, rate, title in [
        (88, bearable.max(), "Fish to the strong stock's goal"),
        (332, bearable.min(), "Fish to the weak stock's goal"),
    ]:
        sheet.text(16, top, f"{title}: the net takes {rate:.0%} of each", bold=True)
        caught, spawners = rate * RUNS, PAST_DAMS * (1 - rate) * RUNS
        lost = RUNS - caught - spawners
        # Fir River's losses turn up and Gorse Creek's turn down, from a line between the two.
        for i, (name, way, base) in enumerate(
            [("Fir River", -1, top + 140), ("Gorse Creek", 1, top + 164)]
        ):
            run, passed, home = base + way * np.array([RUNS[i], RUNS[i] - caught[i], spawners[i]])
            x = [16, 140, 140, 256, 256, 324, 324, 16]
            sheet.area(
                f"M{through(x, [run, run, passed, passed, home, home, base, base])}Z", HOMING
            )
            end = run + way * 26
            point = sheet.branch(140, run, caught[i], end, CAUGHT)
            level = end + (-6 if way < 0 else 16)
            sheet.text(point, level, f"{in_fish(caught[i])} caught", SALMON, "middle", bold=True)
            point = sheet.branch(256, passed, lost[i], end, DIED)
            sheet.text(point + 10, level, f"{in_fish(lost[i])} lost", MUTED, "middle")
            sheet.band([324, 352], base, home, SPAWNING)
            sheet.line(f"M316 {base + way * GOALS[i]}H360", INK, 1.2, "3 2")
            level = base - 27 if way < 0 else base + 25
            sheet.text(24, level, name, GREEN, bold=True)
            sheet.text(24, level + 17, in_fish(RUNS[i]), GREEN)
            level = base - 26 if way < 0 else base + 6
            sheet.text(366, level, f"{in_fish(spawners[i])} spawn", GREEN, bold=True)
            sheet.text(366, level + 17, f"goal {in_fish(GOALS[i])}")
        sheet.figure("fish", 76, top + 79, 62, GREEN)
        sheet.line(f"M140 {top + 50}v132", INK, 2, "1 2")
    return sheet
