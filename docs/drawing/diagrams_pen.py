"""The marks that the diagrams share: text, arrows, animals, a calendar and streams of fish.

A stream is as wide as its fish are many, and time runs from left to right. Each fate has one look.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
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
    Value,
    document,
    lettering,
    number,
    tag,
)

MONTH_LETTERS = "JFMAMJJASOND"


class Look(NamedTuple):
    """A fill, and the colour of its outline and label."""

    fill: str
    ink: str


ALIVE, DIED = Look(DEEP, BLUE), Look(PANEL, MUTED)
CAUGHT, SHAKEN = Look(SALMON, SALMON), Look(SALMON_TINT, SALMON)
SPAWNING, HOMING = Look(GREEN, GREEN), Look(GREEN_TINT, GREEN)

# Each is 100 wide and centred on 0. The fish and the boat face right.
CRAB_HALF = (
    "M0-19L4-13Q15-11 17 2Q18 16 0 18M15-1L31-13 45-7 50 5M16 5L34 1 45 12 46 25"
    "M13 12L28 14 35 26 32 37M11-9L21-21 13-30M13-30L6-31M13-30L10-36"
)
SHAPES = {
    "fish": (
        '<path d="M50 1Q42-8 24-11Q14-13 7-12.5L-2-20-8-11Q-16-10-23-7.5L-28-10-28-6-36-4'
        "-50-13Q-45 0-50 12L-36 4-29 5.5-27 12-17 9Q-12 10.5-7 11L-7 17 2 12Q14 12.5 24 11"
        'L21 17 31 9.5Q43 7 50 1Z"/>'
        f'<path d="M33-6Q28 1 33 7" fill="none" stroke="{PAPER}" stroke-width="1.2"/>'
        f'<circle cx="40" cy="-1.5" r="1.6" fill="{PAPER}" stroke="none"/>'
    ),
    "crab": (
        '<g stroke-width="3.4" stroke-linecap="round" stroke-linejoin="round">'
        '<path d="M0-19L4-13Q15-11 17 2Q18 16 0 18Q-18 16-17 2Q-15-11-4-13Z"/>'
        f'<path d="{CRAB_HALF}" fill="none"/>'
        f'<path d="{CRAB_HALF}" fill="none" transform="scale(-1 1)"/></g>'
    ),
    "boat": (
        '<path d="M-48-9H14L50-17Q45-5 36 4H-44ZM6-9V-28H26L31-12Z" stroke="none"/>'
        '<path d="M13-28V-48M13-42L-26-24V-9M8-40H18" fill="none" stroke-width="1.6"/>'
        f'<path d="M11-24h5v5h-5zM19-24h5l1.5 5H19z" fill="{PAPER}" stroke="none"/>'
    ),
}


def through(x: ArrayLike, y: ArrayLike) -> str:
    """The points of a path, to follow its M or L."""
    return " ".join(
        f"{number(a)},{number(b)}" for a, b in zip(*np.broadcast_arrays(x, y), strict=True)
    )


class Sheet:
    """One drawing."""

    def __init__(self, name: str, height: int) -> None:
        self.name, self.height = name, height
        self.marks: list[str] = []
        self.shapes: dict[str, str] = {}

    def svg(self) -> str:
        """The finished file."""
        shapes = [f'<g id="{self.name}-{name}">{shape}</g>' for name, shape in self.shapes.items()]
        defined = ["<defs>", *shapes, "</defs>"] if shapes else []
        return document(self.height, *defined, *self.marks)

    def add(self, element: str, inside: str = "", **attributes: Value) -> None:
        """Any element."""
        self.marks.append(tag(element, inside, **attributes))

    def text(
        self,
        x: float,
        y: float,
        words: str,
        colour: str = INK,
        anchor: str | None = None,
        *,
        bold: bool = False,
        italic: bool = False,
    ) -> None:
        """Words, with `y` the baseline of their first line."""
        style = {
            "fill": None if colour == INK else colour,
            "font_weight": "600" if bold else None,
            "font_style": "italic" if italic else None,
        }
        self.marks.append(lettering(x, y, words, anchor, **style))

    def heading(self, words: str, note: str = "") -> None:
        """What the drawing follows, and a note on where its numbers come from."""
        self.add("text", words, x=16, y=27, font_size=17, font_weight="600")
        if note:
            self.text(464, 27, note, MUTED, "end", italic=True)

    def box(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        """A flat rectangle."""
        self.add("rect", x=x, y=y, width=width, height=height, fill=fill)

    def dot(self, x: float, y: float, colour: str = INK, radius: float = 3.5) -> None:
        """A point, ringed so that it shows on anything."""
        self.add("circle", cx=x, cy=y, r=radius, fill=colour, stroke=PAPER)

    def line(self, d: str, colour: str = INK, width: float = 1, dash: str | None = None) -> None:
        """An open path."""
        self.add("path", d=d, fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dash)

    def area(self, d: str, look: Look) -> None:
        """A closed path, with a fine outline."""
        self.add(
            "path", d=d, fill=look.fill, stroke=look.ink, stroke_width=0.8, stroke_linejoin="round"
        )

    def arrow(self, d: str, colour: str = INK, width: float = 1.4) -> None:
        """A path with a head, which reaches 5 pixels past its end."""
        head = f"head-{colour[1:]}"
        self.shapes[f"{head}-shape"] = (
            f'<marker id="{self.name}-{head}" markerUnits="userSpaceOnUse" markerWidth="10" '
            'markerHeight="10" refX="5" refY="5" orient="auto">'
            f'<path d="M0 .5L10 5 0 9.5 2 5Z" fill="{colour}"/></marker>'
        )
        end = f"url(#{self.name}-{head})"
        self.add("path", d=d, fill="none", stroke=colour, stroke_width=width, marker_end=end)

    def figure(self, shape: str, x: float, y: float, width: float, colour: str) -> None:
        """A fish, crab or boat."""
        self.shapes[shape] = SHAPES[shape]
        place = f"translate({number(x)} {number(y)}) scale({width / 100:.2f})"
        self.add("use", href=f"#{self.name}-{shape}", transform=place, fill=colour, stroke=colour)

    def calendar(
        self, left: float, right: float, top: float, labels: Sequence[str] = MONTH_LETTERS
    ) -> None:
        """A strip of months or years, 22 pixels high."""
        step = (right - left) / len(labels)
        for i, label in enumerate(labels):
            self.box(left + i * step + 0.5, top, step - 1, 22, LAND)
            self.text(left + (i + 0.5) * step, top + 16, label, INK, "middle")

    def band(self, x: ArrayLike, top: ArrayLike, bottom: ArrayLike, look: Look) -> None:
        """The area between two curves."""
        x, top, bottom = np.broadcast_arrays(x, top, bottom)
        self.area(f"M{through(x, top)} {through(x[::-1], bottom[::-1])}Z", look)

    def stream(
        self, x: ArrayLike, top: float, fates: Sequence[tuple[Look, ArrayLike]], spread: float
    ) -> list[float]:
        """Stack each fate's width so far, and fan the others out from the living.

        Neighbours end `spread` pixels apart. Returns the height of each one's middle at its end.
        """
        x, looks = np.asarray(x), [look for look, _ in fates]
        widths = np.array([width for _, width in fates])
        edges = top + widths.cumsum(axis=0) - widths
        starts = np.maximum((widths > 0).argmax(axis=1) - 1, 0)
        gaps = [spread * np.clip((x - x[i]) / (x[-1] - x[i]), 0, 1) ** 2 for i in starts]
        living, middles = looks.index(ALIVE), []
        for i, (look, width, start) in enumerate(zip(looks, widths, starts, strict=True)):
            edge = edges[i] - sum(gaps[i:living]) + sum(gaps[living + 1 : i + 1])
            if width.any():
                self.band(x[start:], edge[start:], (edge + width)[start:], look)
            middles.append(edge[-1] + width[-1] / 2)
        return middles

    def branch(self, x: float, edge: float, width: float, end: float, look: Look) -> float:
        """Fish that leave a stream at one stroke, by its `edge`, and turn up or down to `end`.

        Returns how far across the point of the branch is.
        """
        way, inner = np.sign(end - edge), 8
        outer, down = inner + width, int(way > 0)
        point, shoulder = x + inner + width / 2, end - way * min(4 + width / 4, 12)
        self.area(
            f"M{number(x)} {number(edge)}a{inner} {inner} 0 0 {down} {inner} {number(way * inner)}"
            f"V{number(shoulder)}L{number(point)} {number(end)} "
            f"{number(x + outer)} {number(shoulder)}"
            f"V{number(edge + way * inner)}A{number(outer)} {number(outer)} 0 0 {1 - down} "
            f"{number(x)} {number(edge - way * width)}Z",
            look,
        )
        return point


def whole(parts: ArrayLike) -> list[int]:
    """Round to whole numbers that keep their sum, by the largest remainders."""
    parts = np.asarray(parts, dtype=float)
    rounded = np.floor(parts)
    rounded[np.argsort(rounded - parts)[: round(parts.sum() - rounded.sum())]] += 1
    return [int(part) for part in rounded]
