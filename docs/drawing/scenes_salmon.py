"""Four diagrams of the chinook: its ages, its lengths, the size limit and the trawl."""

from math import exp

from scenes_animals import BONES, CHINOOK, CHINOOK_FORK, FISH_LENGTH, POLLOCK, SPAWNER
from scenes_boats import TRAWLER, conifers, gulls, water
from scenes_pen import (
    OWN,
    arrow,
    box,
    dots,
    group,
    heading,
    italic,
    line,
    path,
    picture,
    text,
    wash,
)
from svg import BLUE, DEEP, GREEN, GREEN_TINT, INK, LAND, MUTED, SALMON, SALMON_TINT, SEA, tag

from eumetric import troll

CM_PER_INCH = 2.54
LIMIT_IN = 28
# The timeline counts years from 1 January of the year in which the fish's parents spawned.
SPAWNED, TO_SEA, HOME = 0.8, 1 + 5.5 / 12, 4.8
# Major's female of ocean age 2, caught in February and bound to return at ocean age 4.
SEA_KG, COAST_KG, MONTHS_TO_WAIT, M_ANNUAL = 1.85, 11.37, 28, 0.2


def along(years: float) -> float:
    return 32 + 102 * (years - SPAWNED)


def count_of_years(top: float, start: float, first: int, colour: str, tint: str) -> str:
    """A row of ages that begins at `start` with `first`, and goes up on each 1 January."""
    edges = [start, *range(int(start) + 1, 5), HOME]
    cells = []
    for n in range(len(edges) - 1):
        left, right = along(edges[n]), along(edges[n + 1])
        cells.append(box(left + 1, top, right - left - 2, 26, tint, rx=3))
        cells.append(heading((left + right) / 2, top + 18.5, str(first + n), colour, "middle"))
    return group(*cells)


def row_title(y: float, name: str, meaning: str, chapters: str) -> str:
    named = tag("tspan", name, font_weight=600)
    return text(12, y, f"{named}: {meaning}") + text(468, y, italic(chapters), MUTED, "end")


def chinook_life() -> str:
    sea, home = along(TO_SEA), along(HOME)
    coasts = [
        f"M0 34H{sea + 14:.0f}q-22 30 -14 62t-4 56t-18 48H0Z",
        "M480 34H372q16 26 44 38t24 46t14 44t4 38H480Z",
    ]
    months = [(along(TO_SEA + t / 12), t) for t in (0, 12, 24, 36)]
    return picture(
        "chinook_life",
        490,
        [CHINOOK, SPAWNER],
        box(0, 34, 480, 166, SEA),
        *(wash(coast, LAND) for coast in coasts),
        line("M0 84C20 80 26 104 48 104S76 120 106 120", SEA, 19),
        line("M424 110C450 94 440 72 456 62S472 52 480 52", SEA, 21),
        conifers((16, 66), (32, 72), (62, 66), (78, 84), (16, 178), (34, 190), (52, 174)),
        conifers((408, 60), (424, 64), (468, 112), (466, 152)),
        text(12, 24, "Spawned in autumn"),
        text(468, 24, "Home to spawn, and die", anchor="end"),
        line("M32 30V44M456 30V46", MUTED),
        dots([(28, 94), (33, 95), (30, 99), (35, 100), (25, 98)], SALMON, 4.2),
        text(12, 128, "Eggs", MUTED),
        line("M56 107C90 122 130 126 200 140S380 170 428 106", BLUE, 1.2, stroke_dasharray="1 5"),
        CHINOOK.at(112, 123, 0.1, 8, mirror=True, pen=0.4),
        CHINOOK.at(222, 144, 0.24, 6, mirror=True, pen=0.5),
        CHINOOK.at(322, 150, 0.39, mirror=True, pen=0.6),
        CHINOOK.at(428, 110, 0.52, -24, mirror=True, pen=0.6),
        SPAWNER.at(466, 52, 0.22, -54, mirror=True, pen=0.5),
        text(108, 104, "To sea in June"),
        text(290, 118, "Feeds and grows", BLUE, "middle"),
        # One timeline serves the scene and every row below it.
        line(f"M32 200H{home:.0f}", INK),
        line("".join(f"M{along(year):.0f} 194v12" for year in range(1, 5)), INK),
        *(text(along(year), 222, "1 Jan", MUTED, "middle") for year in range(1, 5)),
        row_title(256, "Age", "years since the brood year", "Size limits, Coastwide"),
        count_of_years(264, SPAWNED, 0, SALMON, SALMON_TINT),
        row_title(318, "Ocean age", "winters at sea", "Bycatch"),
        count_of_years(326, TO_SEA, 0, BLUE, SEA),
        row_title(380, "Year at sea", "first, second and so on", "Seasons"),
        count_of_years(388, TO_SEA, 1, GREEN, GREEN_TINT),
        text(12, 442, f"Months since release, {italic('t')}", MUTED),
        text(468, 442, italic("Size limits"), MUTED, "end"),
        line(f"M{sea:.0f} 454H{home:.0f}" + "".join(f"M{x:.0f} 450v8" for x, _ in months), MUTED),
        *(text(x, 475, str(t), MUTED, "middle") for x, t in months),
    )


def span(left: float, right: float, y: float, colour: str) -> str:
    middle = ((left + right) / 2, y)
    return "".join(arrow(middle, middle, (x, y), colour) for x in (left + 3, right - 3))


def fork_and_total_length() -> str:
    fork_cm = float(troll.funk_1983().fork_length_cm(LIMIT_IN))
    snout, scale = 24, 2.16
    fork, tip = snout + scale * CHINOOK_FORK, snout + scale * FISH_LENGTH
    total = f"Total length: {LIMIT_IN} in, or {LIMIT_IN * CM_PER_INCH:.1f} cm"
    forked = f"Fork length, {italic('L')}: {fork_cm / CM_PER_INCH:.1f} in, or {fork_cm:.1f} cm"
    return picture(
        "fork_and_total_length",
        330,
        [CHINOOK],
        line(f"M{snout} 54V274", MUTED),
        line(f"M{tip} 54V226", SALMON, stroke_dasharray="3 4"),
        line(f"M{fork:.1f} 170V274", BLUE, stroke_dasharray="3 4"),
        CHINOOK.at(snout, 168, scale, pen=1),
        heading(240, 28, total, SALMON, "middle"),
        text(240, 48, "The law measures to the tip of the tail", MUTED, "middle"),
        span(snout, tip, 62, SALMON),
        span(snout, fork, 266, BLUE),
        heading(229, 291, forked, BLUE, "middle"),
        text(229, 311, "Biologists measure to the notch", MUTED, "middle"),
        text(350, 104, "Adipose fin", MUTED, "middle"),
        line("M350 110V123", MUTED, 0.8),
    )


def hook(x: float, y: float) -> str:
    """A spoon and its hook, with the bend of the hook at (x, y)."""
    return group(
        line("M0 -14V-3a4.5 4.5 0 0 0 9 0v-4l-2.5 3", INK, 1.3),
        path("M0 -14Q-7 -21 0 -33Q7 -21 0 -14Z", SALMON, stroke=INK, stroke_width=0.7),
        line("M0 -33V-48", INK, 0.8),
        transform=f"translate({x} {y})",
    )


def keep_or_release() -> str:
    ticks = "".join(f"M{30 + 8 * n} 182v{-4 if n % 4 else -8}" for n in range(1, 31))
    return picture(
        "keep_or_release",
        560,
        [CHINOOK, SPAWNER, BONES],
        # Two hooked fish on a board, one on either side of the limit.
        box(30, 32, 248, 150, LAND, rx=3),
        box(22, 28, 8, 158, MUTED, rx=2),
        line(ticks, MUTED, 0.7),
        CHINOOK.at(31, 80, 1.08, pen=0.7),
        CHINOOK.at(31, 146, 0.7, pen=0.7),
        line("M206 28V186", SALMON, 2, stroke_dasharray="6 4", stroke_linecap="butt"),
        heading(222, 21, "Size limit", SALMON, "middle"),
        text(22, 21, f"Hooked, at the rate {italic('F')}"),
        arrow((256, 80), (300, 80), (318, 80)),
        heading(330, 76, "Kept"),
        text(330, 95, "Long enough", MUTED),
        arrow((182, 146), (300, 146), (318, 146)),
        heading(330, 142, "Released"),
        text(330, 161, "Too short: a shaker", MUTED),
        water(202, 560),
        line("M364 172V204Q364 226 340 226H136"),
        arrow((136, 226), (112, 226), (112, 254), width=1),
        arrow((364, 204), (364, 226), (364, 246), width=1),
        group(CHINOOK.at(42, -286, 0.7, -4, pen=0.6), transform="scale(1 -1)", opacity=0.65),
        heading(112, 346, "Dies of its wound", SALMON, "middle"),
        text(112, 365, f"a share {italic('H')}", MUTED, "middle"),
        CHINOOK.at(278, 292, 0.88, pen=0.7),
        heading(364, 346, "Lives, and grows", GREEN, "middle"),
        text(364, 365, f"a share 1 − {italic('H')}", MUTED, "middle"),
        # The three ends that await a survivor.
        line("M364 376Q364 398 340 398H114", GREEN),
        arrow((114, 398), (90, 398), (90, 428), GREEN, 1),
        arrow((264, 398), (240, 398), (240, 428), GREEN, 1),
        arrow((364, 376), (364, 404), (384, 428), GREEN, 1),
        CHINOOK.at(26, 468, 0.7, pen=0.6),
        hook(21, 473),
        BONES.at(190, 468, 0.5, pen=1.3, fill=MUTED, stroke=MUTED),
        SPAWNER.at(322, 468, 0.7, pen=0.6),
        dots([(426, 494), (432, 497), (438, 493), (443, 498), (449, 495)], SALMON, 4),
        heading(90, 523, "Is hooked again", anchor="middle"),
        text(90, 542, f"at the rate {italic('F')}", MUTED, "middle"),
        heading(240, 523, "Dies naturally", anchor="middle"),
        text(240, 542, f"at the rate {italic('M')}", MUTED, "middle"),
        heading(390, 523, "Spawns", anchor="middle"),
        text(390, 542, "in its home river", MUTED, "middle"),
    )


def full_net() -> str:
    """A trawl that opens to the right, full of pollock, with one chinook among them."""
    net = """M276 140C220 158 150 170 48 172C10 172 10 238 48 238C150 240 220 252 276 270
        Q258 205 276 140Z"""
    mesh = "".join(f"M{x} 135l140 140m0 -140l-140 140" for x in range(-120, 280, 11))
    tails = [(22, 197), (22, 212), (38, 184), (38, 226), (62, 204), (76, 192), (74, 217)]
    tails += [(94, 229), (98, 180), (104, 204), (146, 233), (152, 176), (204, 169), (198, 240)]
    tails += [(230, 183), (232, 228)]
    return group(
        wash(net, DEEP, 0.6),
        *(
            POLLOCK.at(x + 52, y, 0.26, 5 * (n % 3 - 1), mirror=True, pen=0.45)
            for n, (x, y) in enumerate(tails)
        ),
        tag("clipPath", path(net), id=f"{OWN}-net"),
        line(mesh, INK, 0.4, opacity=0.4, clip_path=f"url(#{OWN}-net)"),
        line(net, INK, 1),
        dots([(274 - 16 * n, 138 + 4.5 * n) for n in range(4)], SALMON, 5),
        box(158, 189, 84, 32, SALMON_TINT, rx=16, stroke=SALMON, stroke_width=1.6),
        CHINOOK.at(235, 205.5, 0.34, mirror=True, pen=0.5),
    )


def trawl_bycatch() -> str:
    survival = exp(-M_ANNUAL * MONTHS_TO_WAIT / 12)
    young = 0.55
    grown = young * (COAST_KG / SEA_KG) ** (1 / 3)  # weight goes as the cube of length
    return picture(
        "trawl_bycatch",
        480,
        [TRAWLER, POLLOCK, CHINOOK],
        gulls((290, 40), (262, 56), (304, 20)),
        TRAWLER.at(326, 76, 0.72),
        water(75, 480),
        # The warps run from the stern to the doors that hold the net open.
        line("M335 44L304 116L276 140M336 44L326 164L276 270", INK, 0.7),
        path("M299 109l11 -2l-2 16l-11 2ZM321 157l11 -2l-2 16l-11 2Z", MUTED),
        full_net(),
        heading(18, 122, "The catch: groundfish"),
        text(18, 141, "such as pollock", MUTED),
        line("M200 222V276", SALMON, 1.2),
        heading(200, 293, "The bycatch: a young chinook", SALMON, "middle"),
        # What she might have become.
        wash("M480 262Q440 274 440 306T420 340Q446 352 480 334Z", LAND),
        wash("M480 372Q452 392 424 398T388 436T352 480H480Z", LAND),
        conifers(
            (458, 312), (470, 300), (452, 334), (430, 436), (448, 424), (466, 412), (460, 456)
        ),
        CHINOOK.at(128, 376, young, mirror=True, pen=0.6),
        heading(74, 432, f"{SEA_KG} kg", anchor="middle"),
        text(74, 451, "in the net", MUTED, "middle"),
        arrow((138, 376), (180, 376), (226, 376), BLUE),
        text(182, 365, f"{MONTHS_TO_WAIT} months", BLUE, "middle"),
        text(182, 398, f"{survival:.0%} survive", BLUE, "middle"),
        CHINOOK.at(440, 372, grown, -2, mirror=True, pen=0.7),
        heading(310, 432, f"{COAST_KG} kg", anchor="middle"),
        text(310, 451, "at her river", MUTED, "middle"),
    )
