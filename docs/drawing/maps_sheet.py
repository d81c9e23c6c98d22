"""A sheet of the atlas: a projected coast, and the marks and names that go on it."""

import json
import math
from pathlib import Path

import numpy as np
import pyproj
import shapely
from maps_style import framed
from svg import BLUE, DEEP, INK, LAND, MUTED, PAPER, SALMON, SEA, WIDTH, Value, lettering

STEPS = 5  # coasts are written in whole fifths of a pixel, which keeps the files small
MARGIN = 30  # the coast runs this far past the frame, so that its cut edge is not seen

Position = tuple[float, float]  # degrees north, degrees east


def read_shores(path: Path) -> list[np.ndarray]:
    """Return the outline of each land mass in a TopoJSON file, as longitudes and latitudes."""
    atlas = json.loads(path.read_text())
    scale, shift = atlas["transform"]["scale"], atlas["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in atlas["arcs"]]
    shores = [
        np.vstack([arcs[n] if n >= 0 else arcs[~n][::-1] for n in outline])
        for land in atlas["objects"]["land"]["geometries"]
        for outline, *_lakes in land["arcs"]
    ]
    return [shore for shore in shores if len(shore) > 3 and shore[:, 1].max() > 30]


def path_data(shape: shapely.Geometry, smallest: float) -> str:
    """Return a shape as an SVG path in `STEPS`, without islands of under `smallest` pixels."""
    rings = []
    for polygon in shapely.get_parts(shape):
        if polygon.area > smallest:
            for ring in shapely.get_rings(polygon):
                points = np.rint(shapely.get_coordinates(ring)[:-1] * STEPS).astype(int)
                moves = " ".join(map(str, np.diff(points, axis=0).ravel())).replace(" -", "-")
                rings.append(f"M{points[0, 0]} {points[0, 1]}l{moves}z")
    return "\n".join(rings)


class Sheet:
    """A map in Lambert's azimuthal equal-area projection. Each method draws over the last."""

    def __init__(
        self, name: str, shores: list[np.ndarray], centre: Position, width_km: float, height: int
    ) -> None:
        self.name, self.shores, self.height = name, shores, height
        self.projection = pyproj.Proj(proj="laea", lat_0=centre[0], lon_0=centre[1], units="km")
        self.pixels_per_km = WIDTH / width_km
        self.frame = shapely.box(0, 0, WIDTH, height)
        self.parts = [f'<rect width="{WIDTH}" height="{height}" fill="{SEA}"/>']

    def add(self, *elements: str) -> None:
        self.parts += elements

    def project(self, north: np.ndarray | float, east: np.ndarray | float) -> np.ndarray:
        """Return the x and y of a place, or a row for each of many."""
        longitudes, latitudes = np.broadcast_arrays(east, north)
        x_km, y_km = self.projection(longitudes, latitudes)
        offsets = np.stack([x_km, np.negative(y_km)], axis=-1) * self.pixels_per_km
        return offsets + np.array([WIDTH, self.height]) / 2

    def land(self, window: shapely.Geometry) -> shapely.Geometry:
        masses = [shapely.Polygon(self.project(s[:, 1], s[:, 0])) for s in self.shores]
        near = [mass.buffer(0) for mass in masses if mass.envelope.intersects(window)]
        land = shapely.union_all(shapely.intersection(near, window))
        return land.buffer(0.04).buffer(-0.04)  # closes the atlas's slit along 180°

    def coast(self) -> None:
        """Draw the land, with bands of darker water round it. They are not depths."""
        land = self.land(self.frame.buffer(MARGIN, join_style="mitre")).simplify(0.25)
        use = f'<use href="#{self.name}-land"'
        self.add(
            f'<defs><path id="{self.name}-land" d="{path_data(land, 0.5)}"/></defs>',
            f'<g transform="scale({1 / STEPS})" stroke-linejoin="round" fill="none">',
            *(
                f'{use} stroke="{DEEP}" stroke-width="{width * STEPS}" opacity="{opacity}"/>'
                for width, opacity in [(24, 0.22), (13, 0.32), (5, 0.6)]
            ),
            f'{use} fill="{LAND}" stroke="{MUTED}" stroke-width="{0.6 * STEPS}"/>',
            "</g>",
        )

    def ticks(self, edge: str, degrees: list[int]) -> None:
        """Mark parallels on the left or right edge, or meridians on the top or bottom."""
        side, (dx, dy), (text_x, text_y), anchor = {
            "left": ([(0, 0), (0, self.height)], (6, 0), (9, 5), "start"),
            "right": ([(WIDTH, 0), (WIDTH, self.height)], (-6, 0), (-9, 5), "end"),
            "top": ([(0, 0), (WIDTH, 0)], (0, 6), (0, 20), "middle"),
            "bottom": ([(0, self.height), (WIDTH, self.height)], (0, -6), (0, -10), "middle"),
        }[edge]
        for degree in degrees:
            if dx:
                line, label = self.project(degree, np.linspace(-220, -90, 500)), f"{degree}°N"
            else:
                line = self.project(np.linspace(20, 85, 500), degree)
                label = "180°" if degree == -180 else f"{-degree}°W"
            tick = shapely.LineString(line).intersection(shapely.LineString(side))
            self.add(
                f'<path d="M{tick.x:.1f} {tick.y:.1f}l{dx} {dy}" stroke="{MUTED}"/>',
                lettering(
                    tick.x + text_x, tick.y + text_y, label, anchor, fill=MUTED, font_size=14.5
                ),
            )

    def name_at(self, words: str, north: float, east: float, turn: int, **style: Value) -> None:
        x, y = self.project(north, east)
        if turn:
            style["transform"] = f"rotate({turn} {x:.1f} {y:.1f})"
        self.add(lettering(x, y + 5, words, "middle", **style))

    def water(self, words: str, north: float, east: float, turn: int = 0, size: int = 15) -> None:
        style = {"font_style": "italic", "font_size": size, "letter_spacing": (size - 15) / 4}
        self.name_at(words, north, east, turn, fill=BLUE, **style)

    def region(self, words: str, north: float, east: float, turn: int = 0) -> None:
        """Name a piece of land. Names in capitals are spaced out."""
        self.name_at(words, north, east, turn, fill=MUTED, letter_spacing=2 * words.isupper())

    def beside(
        self, words: str, north: float, east: float, dx: int, dy: int, **style: Value
    ) -> None:
        """Write beside a place, with a fine line to it if the words stand far off."""
        x, y = self.project(north, east)
        if math.hypot(dx, dy) > 24:
            self.add(
                f'<path d="M{x:.1f} {y:.1f}l{dx - 3 * np.sign(dx)} {dy}" stroke="{INK}" '
                'stroke-width="0.7"/>'
            )
        anchor = "start" if dx > 0 else "end" if dx < 0 else "middle"
        self.add(lettering(x + dx, y + dy + 5, words, anchor, **style))

    def place(
        self, words: str, north: float, east: float, dx: int, dy: int, **style: Value
    ) -> None:
        """Mark a town, a cape or a river's mouth with a dot, and name it."""
        x, y = self.project(north, east)
        key = words.split("\n")[0].lower().replace(" ", "-")
        self.beside(words, north, east, dx, dy, **style)
        self.add(
            f'<circle id="{self.name}-at-{key}" cx="{x:.1f}" cy="{y:.1f}" r="3.2" '
            f'fill="{style.get("fill", INK)}" stroke="{PAPER}"/>'
        )

    def badge(self, number: str, north: float, east: float, solid: bool = True) -> None:
        x, y = self.project(north, east)
        width = 15 + 8 * len(number)
        fill, ink = (SALMON, PAPER) if solid else (PAPER, SALMON)
        self.add(
            f'<rect x="{x - width / 2:.1f}" y="{y - 11.5:.1f}" width="{width}" height="23" '
            f'rx="11.5" fill="{fill}" stroke="{ink}" stroke-width="1.2"/>',
            lettering(x, y + 5, number, "middle", fill=ink, font_weight=700),
        )

    def note(self, words: str, north: float, east: float) -> None:
        """Write about the fishery, in the colour that every map keeps for it."""
        self.name_at(words, north, east, 0, fill=SALMON, font_weight=600)

    def arrow(self, *points: Position, colour: str, both_ends: bool = False) -> None:
        """Draw a dotted curve from the first point to the third, bent towards the second."""
        start, bend, end = (self.project(*point) for point in points)
        curve = "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*start, *bend, *end)
        self.add(
            f'<path d="{curve}" fill="none" stroke="{colour}" stroke-width="1.8" '
            'stroke-dasharray="0 4.5" stroke-linecap="round"/>'
        )
        for tip in [start, end] if both_ends else [end]:
            angle = math.degrees(math.atan2(*(tip - bend)[::-1]))
            self.add(
                f'<path d="M2 0l-9 3.5v-7z" fill="{colour}" '
                f'transform="translate({tip[0]:.1f} {tip[1]:.1f}) rotate({angle:.0f})"/>'
            )

    def picture(self, drawing: str, north: float, east: float, scale: float = 1) -> None:
        x, y = self.project(north, east)
        self.add(f'<g transform="translate({x:.1f} {y:.1f}) scale({scale})">{drawing}</g>')

    def scale_bar(self, km: int, x: int, y: int) -> None:
        length = km * self.pixels_per_km
        self.add(
            f'<rect id="{self.name}-scale" x="{x}" y="{y}" width="{length:.1f}" height="4" '
            f'fill="{PAPER}" stroke="{INK}" stroke-width="0.8"/>',
            f'<rect x="{x}" y="{y}" width="{length / 2:.1f}" height="4"/>',
            lettering(x + length / 2, y - 6, f"{km:,} km", "middle", font_size=14.5),
        )

    def locator(self, x: int, y: int, radius: int = 44) -> None:
        """Draw a round inset of the North Pacific, with this map's frame on it."""
        ocean = Sheet("", self.shores, (55, -152), 2900 * WIDTH / radius, WIDTH)
        middle = WIDTH / 2
        land = ocean.land(shapely.Point(middle, middle).buffer(radius))
        corners = shapely.get_coordinates(self.frame) - (middle, self.height / 2)
        x_km, y_km = (corners * (1, -1) / self.pixels_per_km).T
        east, north = self.projection(x_km, y_km, inverse=True)
        frame = shapely.Polygon(ocean.project(north, east))
        circle = f'<circle cx="{x}" cy="{y}" r="{radius}"'
        self.add(
            f'{circle} fill="{DEEP}" stroke="{PAPER}" stroke-width="6"/>',
            f'<g transform="translate({x - middle} {y - middle}) scale({1 / STEPS})" '
            'stroke-linejoin="round">',
            f'<path d="{path_data(land.simplify(0.3), 0.3)}" fill="{LAND}" stroke="{MUTED}" '
            'stroke-width="2"/>',
            f'<path d="{path_data(frame, 0)}" fill="none" stroke="{SALMON}" stroke-width="8"/>',
            "</g>",
            f'{circle} fill="none" stroke="{MUTED}" stroke-width="0.8"/>',
        )

    def svg(self) -> str:
        return framed(self.name, self.height, self.parts)
