"""The animals of the book's scenes.

A fish faces left, with its snout at the origin, and is 200 units long to the tips of its tail.
The crab is seen from above, about the middle of its shell.
"""

from itertools import pairwise
from math import dist

from scenes_pen import (
    OWN,
    Point,
    Shape,
    between,
    disc,
    dots,
    group,
    line,
    path,
    scatter,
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
    PAPER,
    SALMON,
    SALMON_TINT,
    SILVER,
    number,
    tag,
)

FISH_LENGTH = 200
CHINOOK_FORK = 189.4  # the notch of its tail, as in a fish of 28 in


def rays(base: tuple[Point, Point], tips: list[Point], each: int = 3) -> str:
    """A fin's rays, fanned from its base to an edge that runs through `tips`."""
    ends = [between(a, b, n / each) for a, b in pairwise(tips) for n in range(each)]
    strokes = (through([between(*base, n / len(ends)), end]) for n, end in enumerate(ends) if n)
    return path("".join(strokes), stroke_opacity=0.3)


def spiny_fin(base: tuple[Point, Point], heights: list[float], colour: str) -> str:
    """A dorsal fin whose skin dips between its spines."""
    edge, spines = through([base[0]]), ""
    for n, height in enumerate(heights):
        x, y = between(*base, n / len(heights))
        tip = (x + 0.4 * height, y - height)
        edge += "Q" + through([(x + 0.1 * height, y - 0.5 * height), tip])[1:]
        spines += through([(x, y), tip])
    return path(f"{edge}L{through([base[1]])[1:]}Z", colour) + path(spines, stroke_opacity=0.5)


def eye(x: float, y: float, radius: float) -> str:
    return disc(x, y, radius, PAPER) + disc(x - 0.1, y, 0.58 * radius, INK, stroke="none")


def fish(name: str, body: str, fins: list[str], skin: list[str], face: list[str]) -> Shape:
    """Fins behind the body, then its colours trimmed to its outline, then all that lies on top."""
    clip = f"{OWN}-{name}-skin"
    trimmed = tag("clipPath", path(body), id=clip) + group(*skin, clip_path=f"url(#{clip})")
    return Shape(name, [group(*fins, wash(body, PAPER), trimmed, path(body), *face, stroke=INK)])


CHINOOK_BODY = """M0 1.5C1 -2.5 12 -9 26 -14C42 -19.7 62 -24 82 -23.5C110 -22.5 140 -13.5
    163 -7.5C168 -6.5 173 -7.5 176 -8Q182 0 176 8C173 7.5 168 6.5 163 7.5C142 13 120
    22.5 88 24C62 25 40 20.5 25 15.5C14 12 5 8 1.5 4.5Z"""
CHINOOK_TAIL = f"""M168 -7C178 -11 188 -21 200 -24.5C198 -15 192 -7 {CHINOOK_FORK} 0
    C192 7 198 15 200 24.5C188 21 178 11 168 7Z"""
CHINOOK_FINS = """M79 -23C82 -30 86 -37 91 -41C94 -35 100 -30 106 -27L102 -20Z
    M141 -13C144 -18 150 -20.5 153.5 -18.5C154 -16 151 -14 150 -10Z
    M128 17C131 24 135 30 139 33C143 26 150 19 157 15L153 9Z
    M93 22C97 29 104 34 111 35.5C112 31 109 25 102 21Z"""


def chinook(name: str, back: str, flank: str) -> Shape:
    """A chinook: spots on the back and both lobes of the tail, black gums, an adipose fin."""
    on_back = [
        (36 + 132 * u, -(0.44 + 0.5 * v) * (23 - 17 * abs(1.5 * u - 0.5) ** 1.4))
        for u, v in scatter(70, 12)
    ]
    on_tail = [
        (181 + u * (5 + 22 * abs(v - 0.5)), (v - 0.5) * (22 + 20 * u)) for u, v in scatter(28, 0.35)
    ]
    on_dorsal = [(86, -27), (90, -33), (92, -27), (96, -29), (99, -25)]
    fins = [
        path(CHINOOK_TAIL + CHINOOK_FINS, flank),
        wash(CHINOOK_TAIL + CHINOOK_FINS, back, 0.3),
        rays(((172, -7), (172, 7)), [(199, -24), (189, 0), (199, 24)], 7),
        rays(((80, -22), (102, -20)), [(91, -40), (97, -32), (106, -27)]),
        rays(((128, 17), (153, 9)), [(139, 32), (147, 22), (157, 15)], 4),
        rays(((94, 22), (101, 21)), [(110, 35), (109, 27)]),
    ]
    skin = [
        wash("M0 -30H200V30H0Z", flank, 0.4),
        wash("M0 -30H200V4H165C130 11 80 17 38 10L0 3Z", flank),
        wash("M0 -30H200V-1H165C120 -1 70 -2 38 -3L0 1Z", back, 0.25),
        wash("M0 -30H200V-4H165C120 -7 70 -11 36 -8Q18 -7 0 0Z", back, 0.6),
        dots(on_back[::2], INK, 1.5),
        dots(on_back[1::2], INK, 1.05),
    ]
    face = [
        dots(on_tail + on_dorsal, INK, 1.05),
        path("M41 -4C80 -4 120 0 176 0M28 -5C32 2 30 9 23 13", stroke_opacity=0.35),
        path("M34 -10C43 -3 43 9 31 17"),
        path("M1 2.5Q11 3.5 22 8Q25 7.5 23 5.3Q13 1.6 5 2", stroke_opacity=0.7),
        wash("M0.5 2.3Q11 3.3 20 7.4Q10 5.6 1 3.9Z", INK),
        eye(14.5, -2.2, 2.5),
        path("M41 12C49 11 60 16 67 23C58 26 47 21 41 15Z", flank),
        rays(((41, 12), (41, 15)), [(66, 22), (62, 24), (54, 22)], 2),
    ]
    return fish(name, CHINOOK_BODY, fins, skin, face)


CHINOOK = chinook("chinook", BLUE, SILVER)
SPAWNER = chinook("spawner", SALMON, SALMON_TINT)
# These two take their colour from the place where they are used.
SHADOW = Shape(
    "shadow",
    [tag("path", d=" ".join(d.split())) for d in (CHINOOK_TAIL, CHINOOK_FINS, CHINOOK_BODY)],
)
BONES = Shape(
    "bones",
    [
        tag("path", d="M0 2Q14 -14 42 -19Q52 0 40 19Q16 15 4 7L20 5ZM170 0L200 -24L190 0L200 24Z"),
        path(
            "M44 0H172"
            + "".join(
                f"M{66 + 15 * n} {n * 2 - 22}q-12 {22 - n * 2} 0 {44 - n * 4}" for n in range(7)
            )
        ),
        disc(23, -4, 5, PAPER, stroke="none"),
    ],
)

POLLOCK = fish(
    "pollock",
    """M0 1C12 -10 36 -18 62 -18C105 -17 145 -8 178 -4V4C145 8 108 18 66 20C38 20 14 13 0 3Z""",
    [
        path(
            """M174 -4L200 -16Q193 0 200 16L174 4ZM56 -17L66 -33Q76 -28 82 -16Z
            M90 -16L98 -28Q114 -22 124 -11ZM134 -10L141 -21Q156 -15 166 -5Z
            M84 18L94 29Q114 24 126 12ZM134 10L141 21Q156 15 166 5ZM40 17L56 28L49 17Z""",
            SILVER,
        )
    ],
    [
        wash("M0 -20H200V2Q90 10 0 0Z", LAND),
        wash("M0 -20H200V-1Q90 0 0 -4Z", GREEN, 0.35),
        dots([(48 + 115 * u, -12 * v * (1 - 0.7 * u)) for u, v in scatter(16, 8)], MUTED, 3.5),
    ],
    [path("M38 -9Q48 4 35 16M0 2L16 7M48 4L72 3Q66 13 48 8"), eye(17, -3, 4.5)],
)

ANCHOVY = fish(
    "anchovy",
    "M0 0C6 -9 40 -15 80 -15C115 -15 150 -9 174 -5V5C140 11 110 16 78 16C48 16 24 12 10 4Z",
    [
        path(
            """M170 -5L200 -20L185 0L200 20L170 5ZM86 -14L94 -32L112 -13Z
            M122 12L128 24L154 8ZM78 15L92 25L88 15Z""",
            SILVER,
        )
    ],
    [wash("M0 -20H200V5H0Z", DEEP), wash("M0 -20H200V-2L0 -5Z", BLUE, 0.8)],
    [path("M40 -9Q52 3 38 13M9 3L36 9"), eye(15, -2, 4.5)],
)

BASS = fish(
    "bass",
    """M0 0C12 -10 40 -27 76 -28C108 -28 135 -17 154 -10Q164 -9 173 -11Q178 0 173 11Q164 9 154 10
    C134 17 112 28 80 28C46 28 18 18 0 4Z""",
    [
        spiny_fin(((64, -25), (107, -22)), [8, 13, 16, 17, 15, 13, 11, 8, 7], GREEN_TINT),
        path(
            """M168 -10Q184 -21 197 -23Q202 -20 198 -9L195 0L198 9Q202 20 197 23Q184 21 168 10Z
            M105 -24C110 -42 130 -42 146 -29Q151 -21 142 -13Z
            M118 20C122 36 136 41 146 30Q150 22 142 13ZM62 25Q68 40 82 42Q85 33 72 26Z""",
            GREEN_TINT,
        ),
        rays(((172, -10), (172, 10)), [(198, -22), (195, 0), (198, 22)], 5),
        rays(((105, -23), (141, -13)), [(112, -35), (130, -37), (146, -28), (147, -19)]),
        rays(((118, 20), (141, 13)), [(126, 33), (140, 34), (147, 22)]),
    ],
    [
        wash("M0 -30H200V7Q90 26 0 4Z", GREEN_TINT),
        wash("M0 -30H200V-2Q90 -4 0 0Z", GREEN, 0.3),
        wash("M0 -30H200V-6H160Q80 -24 0 -2Z", GREEN, 0.55),
        dots([(58 + 100 * u, -5 - v * (19 - 16 * u**2)) for u, v in scatter(17, 6)], GREEN_TINT, 4),
    ],
    [
        path("M46 -15Q54 -6 58 0Q54 16 40 22M0 2L27 13Q33 11 30 5L6 0"),
        path("M39 -8Q45 6 34 17", stroke_opacity=0.35),
        eye(21, -5, 3.6),
        path("M57 8Q72 4 83 12Q81 23 70 20L57 12Z", GREEN_TINT),
        rays(((57, 8), (57, 12)), [(82, 10), (79, 19), (70, 20)], 2),
    ],
)

ROCKFISH = fish(
    "rockfish",
    """M0 3C10 -8 34 -29 68 -32C104 -33 134 -20 154 -9Q163 -7 172 -9Q177 0 172 9Q163 7 154 9
    C134 20 110 32 78 32C46 32 18 22 -1 7Z""",
    [
        spiny_fin(
            ((50, -27), (122, -21)), [11, 18, 22, 24, 24, 23, 21, 19, 17, 15, 13, 13], SALMON_TINT
        ),
        path(
            """M168 -8Q184 -19 197 -23Q201 -12 200 0Q201 12 197 23Q184 19 168 8Z
            M119 -24C126 -43 144 -40 155 -25Q157 -18 149 -11Z
            M120 23C126 42 140 47 149 36Q152 24 142 14ZM64 30Q72 46 92 49Q92 38 76 30Z""",
            SALMON_TINT,
        ),
        rays(((171, -8), (171, 8)), [(197, -22), (200, 0), (197, 22)], 6),
        rays(((119, -23), (148, -11)), [(127, -35), (141, -36), (153, -27), (154, -18)]),
        rays(((120, 23), (142, 14)), [(131, 40), (144, 40), (149, 26)]),
        rays(((65, 30), (75, 30)), [(91, 48), (88, 39)]),
    ],
    [
        wash("M-2 -40H200V40H-2Z", SALMON_TINT),
        wash("M-2 -40H200V6Q90 34 -2 8Z", SALMON, 0.4),
        wash("M-2 -40H200V-3Q90 -2 -2 2Z", SALMON, 0.5),
        line("M56 -15C95 -20 130 -2 172 0", SALMON_TINT, 1.8),
    ],
    [
        path("M47 -20L59 -13L55 -10L62 -5Q58 16 42 26M0 5L25 16Q31 13 28 7L5 2"),
        path("M40 -8l5 4l-3 2l5 4l-4 2l3 5l-5 1l1 5l-7 3M24 -17l7 -3M35 -23l8 -2", opacity=0.5),
        eye(26, -7, 5.6),
        path("M60 6Q82 -2 100 8Q102 24 82 28Q68 26 58 16Z", SALMON_TINT),
        rays(((60, 6), (58, 16)), [(96, 6), (98, 18), (86, 27), (72, 25)]),
    ],
)


def limb(joints: list[Point], widths: list[float]) -> str:
    """Tapering, thorny segments from joint to joint. A width of zero makes a bare, sharp tip."""
    segments = []
    for (start, end), (root, tip) in zip(pairwise(joints), pairwise(widths), strict=True):
        length = dist(start, end)
        across = ((end[1] - start[1]) / length / 2, (start[0] - end[0]) / length / 2)
        thorns = int(length / 8) if tip else 0
        # Each edge is a list of (share of the way along, width there).
        edge = [(0.0, 0.75 * root), (0.08, root)]
        for n in range(thorns):
            share = (n + 0.6) / (thorns + 0.3)
            width = root + share * (tip - root)
            edge += [(share - 1.2 / length, width), (share + 1.4 / length, width + 4)]
            edge += [(share + 1.2 / length, width)]
        edge += [(0.96, tip), (1.0, 0.7 * tip)]
        other = [
            (1.0, -0.7 * tip),
            (0.95, -tip),
            (0.4, -0.6 * root - 0.5 * tip),
            (0.0, -0.8 * root),
        ]
        outline = []
        for share, width in edge + other:
            x, y = between(start, end, share)
            outline.append((x + width * across[0], y + width * across[1]))
        segments.append(through(outline) + "Z")
    return "".join(segments)


def shell(d: str) -> str:
    return path(d, SALMON, fill_opacity=0.6)


def king_crab() -> Shape:
    """A red king crab: three pairs of walking legs, and two claws, of which the right is larger."""
    legs = [
        limb([(20, 0), (64, -22), (85, -27), (111, -16), (126, 1)], [11, 10, 8, 5.5, 0]),
        limb([(22, 10), (71, 7), (92, 14), (112, 37), (117, 60)], [11, 10, 8, 5.5, 0]),
        limb([(17, 19), (57, 37), (71, 53), (74, 81), (64, 100)], [11, 10, 8, 5.5, 0]),
        limb([(14, -10), (38, -31), (41, -47)], [9, 10, 10]),
    ]
    claw = """M5 2C10 -6 5 -17 -3 -22C-8 -27 -15 -29 -20 -28C-14 -25 -11 -22 -9 -18
        C-13 -21 -17 -22 -21 -21C-15 -17 -12 -11 -10 -6Q-5 4 5 2Z"""
    rim = [(0, -39), (2.5, -28), (6, -31), (7, -25), (12, -28), (12, -21), (18, -22), (17, -15)]
    rim += [(24, -14), (22, -8), (29, -6), (26, -1), (33, 3), (29, 6), (34, 12), (28, 14)]
    rim += [(31, 21), (24, 21), (24, 28), (18, 25), (15, 31), (10, 27), (5, 29)]
    carapace = through(rim + [(-x, y) for x, y in reversed(rim)]) + "Z"
    thorns = [(4, -17), (7, -10), (4, -4), (4, 7), (4, 13), (4, 20), (15, -5), (14, 6), (22, 4)]
    thorns += [(21, 12), (13, 16), (18, 20)]
    half = group(
        path("".join(legs), SALMON_TINT, stroke="none"),
        shell("".join(legs)),
        path("M6 -28Q9 -42 17 -50"),
        disc(4.5, -32, 1.5, INK),
        id=f"{OWN}-crab-side",
    )
    claws = [
        group(wash(claw, SALMON_TINT), shell(claw), transform=moves)
        for moves in ("translate(41 -46) scale(1.1)", "translate(-41 -46) scale(-.8 .85)")
    ]
    cones = "".join(
        f"M{number(side * x - 1.5)} {y + 1}l1.5 -3.6l1.5 3.6" for x, y in thorns for side in (-1, 1)
    )
    drawn = group(
        half,
        tag("use", href=f"#{OWN}-crab-side", transform="scale(-1 1)"),
        *claws,
        wash(carapace, SALMON_TINT),
        path(carapace, SALMON, fill_opacity=0.75),
        path("M-15 -14Q-10 1 0 1Q10 1 15 -14M-8 0Q-11 12 -7 24M8 0Q11 12 7 24", opacity=0.55),
        path(cones, SALMON_TINT, stroke_opacity=0.6),
        stroke=INK,
    )
    return Shape("crab", [drawn])


CRAB = king_crab()
