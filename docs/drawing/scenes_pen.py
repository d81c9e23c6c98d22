"""The strokes with which the book's scenes are drawn."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import atan2, degrees, dist
from random import Random

from svg import INK, Value, document, number, tag

# An id must be unique on a page of several pictures. This stands for the picture's name.
OWN = "@"

Point = tuple[float, float]


def group(*parts: str, **attributes: Value) -> str:
    return tag("g", "\n" + "\n".join(parts) + "\n", **attributes)


def path(d: str, fill: str = "none", /, **attributes: Value) -> str:
    return tag("path", d=" ".join(d.split()), fill=fill, **attributes)


def wash(d: str, colour: str, opacity: float = 1) -> str:
    """Flat colour without an outline."""
    return path(d, colour, stroke="none", opacity=opacity)


def line(d: str, colour: str = INK, width: float = 1, **attributes: Value) -> str:
    return path(d, stroke=colour, stroke_width=width, **attributes)


def box(x: float, y: float, width: float, height: float, fill: str, **attributes: Value) -> str:
    return tag("rect", x=x, y=y, width=width, height=height, fill=fill, **attributes)


def disc(x: float, y: float, radius: float, fill: str, **attributes: Value) -> str:
    return tag("circle", cx=x, cy=y, r=radius, fill=fill, **attributes)


def through(points: Iterable[Point]) -> str:
    """The path data of straight lines through these points."""
    return "M" + " ".join(f"{number(x)} {number(y)}" for x, y in points)


def dots(points: Iterable[Point], colour: str, size: float, **attributes: Value) -> str:
    return line("".join(through([point]) + "h.1" for point in points), colour, size, **attributes)


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def scatter(count: int, aspect: float = 1) -> list[Point]:
    """Random points of the unit square that do not bunch when it is drawn `aspect` times as wide.

    Each is the loneliest of a few candidates. The seed is fixed, so a picture never changes.
    """
    random = Random(1).random
    points = [(0.5 * aspect, 0.5)]
    while len(points) < count:
        candidates = [(aspect * random(), random()) for _ in range(25)]
        points.append(max(candidates, key=lambda new: min(dist(new, old) for old in points)))
    return [(x / aspect, y) for x, y in points]


def text(
    x: float, y: float, words: str, colour: str = INK, anchor: str = "start", **attributes: Value
) -> str:
    """One line, which may hold markup such as `italic` gives."""
    return tag("text", words, x=x, y=y, fill=colour, text_anchor=anchor, **attributes)


def heading(x: float, y: float, words: str, colour: str = INK, anchor: str = "start") -> str:
    return text(x, y, words, colour, anchor, font_size=16, font_weight=600)


def italic(symbol: str) -> str:
    return tag("tspan", symbol, font_style="italic")


def arrow(start: Point, bend: Point, end: Point, colour: str = INK, width: float = 1.5) -> str:
    """A curve that is pulled towards `bend`, with a head at `end`."""
    angle = degrees(atan2(end[1] - bend[1], end[0] - bend[0]))
    turned = f"translate({through([end])[1:]}) rotate({angle:.0f}) scale({0.55 + 0.3 * width:.2f})"
    shaft = line(f"{through([start])}Q{through([bend, end])[1:]}", colour, width)
    return shaft + path("M3 0L-6 -4L-4 0L-6 4Z", colour, transform=turned)


@dataclass(frozen=True)
class Shape:
    """An animal or a boat, which a picture defines once and may place many times."""

    name: str
    parts: list[str]

    def at(
        self,
        x: float,
        y: float,
        scale: float,
        turn: float = 0,
        mirror: bool = False,
        pen: float = 0.8,
        **attributes: Value,
    ) -> str:
        """Place the shape's origin at (x, y). Its outlines are `pen` wide at any scale."""
        moves = f"translate({number(x)} {number(y)})" + (f" rotate({turn:.0f})" if turn else "")
        moves += f" scale({number(-scale if mirror else scale, 3)} {number(scale, 3)})"
        link = f"#{OWN}-{self.name}"
        return tag("use", href=link, transform=moves, stroke_width=pen / scale, **attributes)


def picture(name: str, height: int, shapes: list[Shape], *parts: str) -> str:
    """A whole SVG file."""
    defined = "\n".join(group(*shape.parts, id=f"{OWN}-{shape.name}") for shape in shapes)
    drawn = group(*parts, stroke_linecap="round", stroke_linejoin="round")
    return document(height, tag("defs", f"\n{defined}\n"), drawn).replace(OWN, name)
