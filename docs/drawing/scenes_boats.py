"""The boats of the book's scenes, and their surroundings.

Each boat heads right and is about 200 units long. Its origin is on the waterline, under the stern.
"""

from scenes_pen import Point, Shape, box, disc, dots, group, line, path, through, wash
from svg import BLUE, DEEP, GREEN, INK, LAND, MUTED, PAPER, SALMON, SEA, SILVER


def windows(x: float, y: float, count: int, width: float, height: float) -> str:
    panes = (f"M{x + n * (width + 2):g} {y}h{width}v{height}h-{width}Z" for n in range(count))
    return wash("".join(panes), INK, 0.8)


def boat(name: str, *parts: str) -> Shape:
    return Shape(name, [group(*parts, stroke=INK)])


def pots() -> str:
    """A stack of square steel pots, covered in netting."""
    stack = [
        (8 + 17 * n, -22 - 8 * tier) for tier, row in enumerate((6, 6, 5, 4)) for n in range(row)
    ]
    frames = "".join(f"M{x} {y}h17v8h-17Z" for x, y in stack)
    netting = "".join(
        f"M{x} {y}l4.2 8l4.3 -8l4.2 8l4.3 -8m0 8l-4.3 -8l-4.2 8l-4.3 -8l-4.2 8" for x, y in stack
    )
    return path(frames, LAND) + path(netting, stroke_opacity=0.28)


TROLLER = boat(
    "troller",
    # The two poles, and the stays that hold them to the mast.
    path("M104 -112L58 -176M104 -112L146 -178M104 -112L197 -41M104 -100L44 -65V-19", opacity=0.5),
    line("M100 -20L54 -190M108 -20L149 -190", INK, 1.9),
    line("M104 -20V-122M94 -102H114M104 -42L42 -66", INK, 2.3),
    path("M104 -122l-12 3l12 4", SALMON),
    # Wheelhouse, hatch, and the troller in the cockpit.
    path("M92 -16V-40H118V-54H152L155 -20Z", PAPER),
    path("M115 -54h41v-3h-41ZM89 -40h29v-2.5h-29Z", GREEN),
    windows(122, -50, 3, 8, 10),
    path("M155 -35h18l3 10h-21ZM128 -57v-6h12v6M56 -16v-9h24v9", PAPER),
    disc(105, -30, 4.5, PAPER, stroke=SALMON, stroke_width=2.6),
    path("M20 -18l1 -13q4 -4 8 0l1 13Z", SALMON),
    disc(25, -37, 3.4, LAND),
    path("M2 -23C50 -13 130 -15 200 -42C197 -26 192 -10 184 0H14Q4 -9 2 -23Z", PAPER),
    path("M2 -23C50 -13 130 -15 200 -42L199 -36C130 -10 50 -8 3.5 -18Z", GREEN),
    path("M7 -10C60 -3 130 -5 195 -24", opacity=0.3),
    path("M10 -4H187L184 0H14Z", SALMON),
)

TRAWLER = boat(
    "trawler",
    path("M14 -52L64 -58L136 -78L196 -34", opacity=0.45),
    # The gantries over the stern ramp, and the drum that winds the net.
    path("M8 -14L11 -52H18L23 -14H18L14.5 -45L12 -14ZM59 -14L62 -58H66L69 -14Z", SALMON),
    line("M63 -26L32 -44M136 -54V-80M130 -70H142M132 -63H146", INK, 1.4),
    disc(42, -21, 8, GREEN),
    disc(42, -21, 3, PAPER),
    path("M86 -26L88 -50H98L101 -26Z", BLUE),
    wash("M87.6 -45H98.6L99.1 -41H87.3Z", PAPER),
    path("M78 -14V-32H106V-43H118V-54H152L155 -51L152 -43H157L162 -20Z", PAPER),
    path("M106 -43H152M106 -32H159"),
    windows(122, -51.5, 5, 4.2, 5),
    windows(112, -39.5, 8, 3, 3.2),
    path("M84 -27h18q-1 5 -5 5h-8q-4 0 -5 -5Z", SALMON),
    path("M0 -9L9 -17H104L114 -25Q165 -26 202 -34Q192 -16 184 0H4Z", BLUE),
    line("M10 -13H106L116 -21Q165 -22 196 -29", PAPER, 1.2),
    dots([(120 + 8 * n, -15) for n in range(7)], PAPER, 2.2),
    path("M2.7 -3H185.5L184 0H4Z", SALMON),
)

CRABBER = boat(
    "crabber",
    pots(),
    path("M146 -94L198 -41", opacity=0.45),
    # The crane that stacks the pots, and the mast with its floodlights.
    line("M117 -16V-50L96 -72L70 -66", SALMON, 3),
    path("M70 -66V-54q-3 2 0 4"),
    line("M146 -58V-96M138 -58L146 -84M137 -84H155M141 -72H158", INK, 1.6),
    path("M135 -89h5v5h-5ZM152 -89h5v5h-5Z", LAND),
    path("M124 -20V-44H131V-59H166L169 -56L165 -44H169L172 -26Z", PAPER),
    path("M131 -44H165"),
    windows(135, -55, 4, 5.6, 6.5),
    dots([(134 + 9 * n, -38) for n in range(4)], INK, 3),
    path("M1 -16H108Q116 -16 122 -28Q165 -30 202 -42Q192 -18 180 0H5Z", MUTED),
    line("M4 -12H110Q118 -12 124 -24Q165 -26 196 -36", PAPER, 1.3),
    path("M4.3 -3H182L180 0H5Z", SALMON),
    group(*(disc(x, -18, 3.4, SALMON) for x in (95, 102, 109))),
)

SKIFF = boat(
    "skiff",
    # The angler, with a rod bent over the stern.
    line("M66 -48Q30 -125 -22 -112", INK, 2.2),
    path("M-22 -112L-42 0", opacity=0.6),
    path("M70 -22L72 -58Q82 -69 93 -58L97 -22Z", GREEN),
    line("M79 -55L72 -43L63 -52", INK, 5),
    disc(81, -73, 8, LAND),
    path("M67 -76H93L89 -79Q82 -90 73 -79Z", SALMON),
    path("M-4 0V-27H4V0Z", MUTED),
    box(-11, -44, 23, 18, SILVER, rx=5),
    box(120, -36, 28, 14, DEEP, rx=2),
    path("M6 -24Q120 -22 200 -36Q190 -12 168 0H10Z", PAPER),
    path("M6 -24Q120 -22 200 -36L197 -30Q120 -16 7 -18Z", SALMON),
    path("M9 -9Q120 -7 188 -17", opacity=0.35),
)


def water(top: float, bottom: float, colour: str = SEA) -> str:
    """The sea in section, under a rippled surface."""
    ripples = f"M0 {top}q6 2.5 12 0" + "t12 0" * 39
    return wash(f"{ripples}V{bottom}H0Z", colour) + line(ripples, BLUE, 0.9)


def conifers(*feet: Point) -> str:
    tree = "m-1 0v-3h-5l4 -6h-2.5l3.5 -6h-2l3 -7l3 7h-2l3.5 6h-2.5l4 6h-5v3Z"
    return wash("".join(through([foot]) + tree for foot in feet), GREEN, 0.8)


def gulls(*places: Point) -> str:
    return line("".join(through([at]) + "q4 -4 7 1q3 -5 7 -2" for at in places), MUTED)
