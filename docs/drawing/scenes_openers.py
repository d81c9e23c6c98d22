"""The pictures that open Foundations, Fitting, Synthesis and Projects."""

from math import cos, pi, sin, sqrt

import numpy as np
from scenes_animals import ANCHOVY, BASS, BONES, CHINOOK, CRAB, FISH_LENGTH, ROCKFISH, SHADOW
from scenes_boats import CRABBER, SKIFF, TRAWLER, TROLLER, conifers, gulls, water
from scenes_pen import (
    arrow,
    box,
    disc,
    group,
    heading,
    italic,
    line,
    path,
    picture,
    scatter,
    text,
    through,
    wash,
)
from svg import (
    BLUE,
    DEEP,
    GREEN,
    GREEN_TINT,
    INK,
    LAND,
    MUTED,
    PANEL,
    PAPER,
    SALMON,
    SALMON_TINT,
    SEA,
    SILVER,
)

# An invented survey, in arbitrary units, with one index for each year.
INVENTED_INDEX = [31, 47, 42, 68, 57, 80, 59, 71, 48, 55, 32, 36]


def school() -> str:
    """Fish of mixed sizes that fill an oval, spaced like the seeds of a sunflower."""
    fishes = []
    for n in range(58):
        reach, angle = sqrt((n + 0.5) / 58), n * pi * (3 - sqrt(5))
        x, y = 246 + 96 * reach * cos(angle), 326 + 86 * reach * sin(angle)
        size = 0.11 + 0.025 * (n * 7 % 4)
        shade = 0.4 + 0.2 * (n % 3)
        fishes.append(SHADOW.at(x + 100 * size, y, size, -6, mirror=True, opacity=shade))
    return group(*fishes, fill=BLUE)


def unseen_stock() -> str:
    fry = [SHADOW.at(30 + 52 * u, 272 + 26 * v, 0.06, mirror=True) for u, v in scatter(9, 2)]
    growing = [SHADOW.at(x, 382, size, mirror=True) for x, size in ((32, 0.09), (84, 0.23))]
    return picture(
        "unseen_stock",
        470,
        [TROLLER, CHINOOK, SHADOW, BONES],
        wash("M300 150L352 112L372 124L412 88L446 118L462 108L480 122V150Z", PANEL),
        gulls((372, 44), (400, 60)),
        TROLLER.at(180, 150, 0.72),
        # The few fish that are seen hang from the boom.
        line("M212 103L146 80", INK, 1.5),
        line("M152 82v8M170 88v8M188 95v4", INK, 0.7),
        *(CHINOOK.at(x, y, size, 90, pen=0.5) for x, y, size in ((152, 88, 0.27), (170, 94, 0.23))),
        CHINOOK.at(188, 98, 0.17, 90, pen=0.5),
        heading(16, 100, "The catch"),
        text(16, 119, "is all that we see", MUTED),
        water(149, 470),
        wash("M0 214Q120 198 240 212T480 208V470H0Z", DEEP, 0.2),
        wash("M0 458Q110 444 220 458T480 450V470H0Z", LAND),
        school(),
        heading(246, 438, "The stock, unseen", BLUE, "middle"),
        heading(16, 238, "Recruitment", GREEN),
        text(16, 257, "young fish join", MUTED),
        group(*fry, *growing, fill=GREEN),
        arrow((94, 286), (116, 286), (136, 294), GREEN, 2.5),
        heading(16, 346, "Growth", GREEN),
        text(16, 365, "fish gain weight", MUTED),
        arrow((94, 382), (122, 382), (142, 370), GREEN, 2.5),
        arrow((246, 230), (246, 200), (246, 164), SALMON, 2.5),
        heading(260, 186, f"Fishing, {italic('F')}", SALMON),
        text(260, 205, "fish are caught", MUTED),
        arrow((358, 326), (412, 326), (414, 364), SALMON, 2.5),
        heading(468, 274, "Natural", SALMON, "end"),
        heading(468, 292, f"mortality, {italic('M')}", SALMON, "end"),
        text(468, 311, "all other deaths", MUTED, "end"),
        BONES.at(382, 402, 0.36, -14, pen=1.1, fill=MUTED, stroke=MUTED),
    )


def fitted_index() -> str:
    """The invented points, a parabola fitted to their logarithms, and two standard errors."""
    years, smooth = np.arange(len(INVENTED_INDEX)), np.linspace(0, len(INVENTED_INDEX) - 1, 34)
    coefficients, covariance = np.polyfit(years, np.log(INVENTED_INDEX), 2, cov=True)
    powers = np.vander(smooth, 3)
    fit, error = powers @ coefficients, np.sqrt(((powers @ covariance) * powers).sum(axis=1))

    def on_page(year: np.ndarray, index: np.ndarray) -> list[tuple[float, float]]:
        return list(zip(56 + 35 * year, 500 - 1.85 * index, strict=True))

    upper, lower = (on_page(smooth, np.exp(fit + side * error)) for side in (2, -2))
    return group(
        wash(through(upper + lower[::-1]) + "Z", SEA),
        line(through(on_page(smooth, np.exp(fit))), BLUE, 2.4),
        *(disc(x, y, 4.2, SALMON) for x, y in on_page(years, np.array(INVENTED_INDEX))),
        line("M36 336V500H464", MUTED),
        text(0, 0, "Survey index", MUTED, "middle", transform="translate(26 420) rotate(-90)"),
        text(464, 519, "Year", MUTED, "end"),
        text(36, 519, italic("The points are invented"), MUTED),
    )


def survey_and_model() -> str:
    def floor(u: float, v: float) -> tuple[float, float]:
        """The sea floor in perspective: u runs across it, and v towards the viewer."""
        return 240 + (u - 0.5) * (380 + 90 * v), 160 + 88 * v

    def patch(u: float, v: float, across: float, deep: float) -> str:
        corners = [(u, v), (u + across, v), (u + across, v + deep), (u, v + deep)]
        return through(floor(*corner) for corner in corners) + "Z"

    tows = [(0.06, 0.14), (0.14, 0.68), (0.44, 0.72), (0.62, 0.1), (0.8, 0.56), (0.3, 0.28)]
    fishes = [
        SHADOW.at(*floor(0.02 + 0.92 * u, 0.08 + 0.86 * v), 0.065 + 0.025 * v)
        for u, v in scatter(64, 2.5)
    ]
    return picture(
        "survey_and_model",
        530,
        [TRAWLER, SHADOW],
        gulls((236, 34), (212, 50)),
        TRAWLER.at(278, 80, 0.84),
        heading(16, 32, "A survey"),
        text(16, 51, "samples a few places", MUTED),
        water(79, 262),
        wash(patch(0, 0, 1, 1), LAND),
        path("".join(patch(u, v, 0.12, 0.17) for u, v in tows), SALMON_TINT, stroke=SALMON),
        group(*fishes, fill=BLUE, opacity=0.75),
        line("M288 44L216 180M290 44L218 198", INK, 0.7),
        path("M216 180Q196 188 178 189Q172 193 178 196Q198 195 218 198Q212 189 216 180Z", GREEN),
        text(76, 140, "One tow", SALMON, "middle"),
        line("M80 146L90 172", SALMON),
        text(464, 150, "Most fish go uncounted", MUTED, "end"),
        heading(16, 294, "A model", BLUE),
        text(16, 313, "finds the curve behind the noise", MUTED),
        fitted_index(),
        text(220, 352, "One year’s survey", SALMON, "end"),
        text(250, 444, "Best fit, and its interval", BLUE, "middle"),
        line("M250 428V376", BLUE, 0.8),
    )


def many_fishes() -> str:
    stop, per_cm = 30, 4.3
    laid_out = [(ANCHOVY, 14, 58), (BASS, 38, 122), (ROCKFISH, 56, 240), (CHINOOK, 90, 378)]
    unknown = (
        "M296 252C330 212 390 220 426 246L456 228Q446 252 456 276L426 258C390 284 330 292 296 252Z"
    )
    ticks = "".join(
        f"M{stop + per_cm * cm:.1f} 456v{5 if cm % 10 else 11}" for cm in range(2, 101, 2)
    )
    return picture(
        "many_fishes",
        500,
        [ANCHOVY, BASS, ROCKFISH, CHINOOK, CRAB],
        box(stop, 14, 440, 476, LAND, rx=5),
        line("M30 456H470", MUTED, 0.8),
        box(stop - 14, 8, 14, 488, MUTED, rx=3),
        line(ticks, MUTED, 0.8),
        *(text(stop + per_cm * cm, 483, str(cm), MUTED, "middle") for cm in (20, 40, 60, 80)),
        text(464, 483, "100 cm", MUTED, "end"),
        *(fish.at(stop + 1, y, per_cm * cm / FISH_LENGTH, pen=0.75) for fish, cm, y in laid_out),
        CRAB.at(346, 98, 0.88, pen=0.7),
        text(100, 63, "Anchovy"),
        text(40, 168, "Bass"),
        text(346, 168, "King crab", anchor="middle"),
        text(40, 296, "Rockfish"),
        text(40, 440, "Chinook"),
        path(unknown, PAPER, stroke=BLUE, stroke_width=1.2, stroke_dasharray="4 4"),
        heading(360, 258, "Your stock?", BLUE, "middle"),
    )


def harbour() -> str:
    ridge = "M0 96L58 40L92 68L150 16L214 78L252 54L300 92L372 30L428 80L480 52"
    piles = "".join(f"M{x} 176v24" for x in range(8, 480, 16))
    glints = "M20 276h30M70 292h44M34 306h22M350 274h36M418 288h40M14 376h30M300 250h20M160 262h26"
    posts = "".join(f"M{x} 320v24" for x in (96, 146, 468))
    return picture(
        "harbour",
        400,
        [TROLLER, TRAWLER, CRABBER, SKIFF],
        # Mountains, forest, and a cannery on its piles.
        wash(ridge + "V180H0Z", SILVER, 0.55),
        wash("M150 16L178 43L162 38L152 50L142 36L122 41Z", PAPER),
        wash("M372 30L396 51L380 48L370 58L362 47L348 50Z", PAPER),
        line(ridge, SILVER),
        wash("M0 126Q70 100 150 128T320 124T480 116V200H0Z", GREEN_TINT),
        conifers((12, 126), (26, 120), (42, 120), (112, 124), (300, 134), (316, 130), (468, 124)),
        group(
            path("M196 172V136L226 116L256 136V172ZM256 172V146H300V172Z", SALMON_TINT),
            path("M191 138L226 114L261 138M256 146H304", stroke=SALMON, stroke_width=3),
            path(
                "M218 172V150H234V172M226 150V172M222 130h8v8h-8ZM266 154h8v8h-8ZM282 154h8v8h-8Z"
            ),
            stroke=INK,
            stroke_width=0.8,
        ),
        gulls((262, 26), (290, 40), (64, 18)),
        box(0, 192, 480, 208, SEA),
        line(piles, MUTED, 2.4),
        box(0, 171, 480, 7, LAND, stroke=MUTED, stroke_width=0.8),
        line(glints, DEEP, 1.4),
        wash("M14 214H212l-14 9H26ZM304 214H462l-10 8H314ZM178 354H312l-12 8H188Z", DEEP),
        TRAWLER.at(8, 214, 1.08),
        CRABBER.at(472, 214, 0.88, mirror=True),
        # The small boats lie at a float.
        line(posts, MUTED, 4),
        box(84, 334, 396, 7, LAND, stroke=MUTED, stroke_width=0.8),
        TROLLER.at(172, 354, 0.78),
        SKIFF.at(364, 354, 0.44),
        heading(104, 246, "Trawler", anchor="middle"),
        heading(392, 246, "Crab boat", anchor="middle"),
        heading(246, 384, "Troller", anchor="middle"),
        heading(404, 384, "Angler’s skiff", anchor="middle"),
    )
