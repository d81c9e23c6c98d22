"""Draw the coastwide chapter's invented coast: `python docs/drawing/maps_invented.py`.

The shore is made up for the picture. The dots come from a run of data/invented_coast.
"""

from maps_style import NET_BOAT, SPORT_BOAT, TROLLER, framed
from svg import BLUE, DEEP, GREEN, INK, LAND, MUTED, PAPER, SALMON, SEA, WIDTH, lettering, store

from eumetric import coast

HEIGHT = 560
YEAR = 2020  # that of the table in the chapter's first lesson
WHOLE_CATCH_RADIUS = 12.5
NEAR_HOME = 293  # the x of the two terminal nets

OCEAN_FISHERIES = {  # x, boat
    "North troll": (38, TROLLER),
    "South troll": (98, TROLLER),
    "Strait sport": (158, SPORT_BOAT),
    "Coast net": (218, NET_BOAT),
}
STOCKS = {  # y at sea, y near home, the way on from there, y at home
    "ALD": (140, 140, "c14 0 16-7 28-5s12 5 26 5", 140),
    "BIR": (176, 176, "c14 0 14 6 26 5s14-5 28-5", 176),
    "CED": (240, 256, "h14c22 0 18-20 40-20", 236),
    "DOG": (276, 276, "h24q8-5 15-1t15 1", 276),
    "ELM": (312, 296, "h14c22 0 18 20 40 20", 316),
    "FIR": (380, 396, "h10c22 0 16-20 32-20h12", 376),
    "GOR": (416, 416, "h54", 416),
    "HAZ": (452, 436, "h10c22 0 20 20 44 20", 456),
}
TERMINAL_FISHERIES = {"Bay net": 276, "River net": 416}  # y
DAM_X = 337
SHORE = (
    "M286-20C280 10 296 24 284 46S262 70 270 92 280 118 268 134 272 156 266 172 250 196 256 208"
    "C262 218 280 204 298 210S326 232 324 254 334 276 326 296 322 330 300 332 262 326 256 338"
    "C250 350 276 346 296 352S316 372 316 396 324 412 318 428 314 456 296 460 262 466 264 490"
    "L270 520H500V-20z"
)


def dot(x: float, y: float, share: float, colour: str, name: str = "") -> str:
    named = f' id="invented_coast-{name}"' if name else ""
    radius = WHOLE_CATCH_RADIUS * share**0.5
    return f'<circle{named} cx="{x}" cy="{y}" r="{radius:.1f}" fill="{colour}"/>'


def lane(x: int, top: int, bottom: int, width: int) -> str:
    return (
        f'<rect x="{x - width / 2}" y="{top}" width="{width}" height="{bottom - top}" '
        f'rx="{width / 2}" fill="{PAPER}" opacity="0.65"/>'
    )


def dam(x: int, y: int) -> str:
    return f'<path d="M{x} {y - 8}q3 8 0 16" fill="none" stroke="{INK}" stroke-width="3"/>'


def home(x: int, y: int, hatchery: bool) -> str:
    if hatchery:
        return f'<path d="M{x} {y + 6}v-8l7-6 7 6v8z" fill="{GREEN}"/>'
    return f'<path d="M{x + 16} {y}q-6-7-12-1l-4-3v8l4-3q6 6 12-1z" fill="{GREEN}"/>'


def scenery() -> list[str]:
    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="{SEA}"/>']
    for width, opacity in [(24, 0.22), (13, 0.32), (5, 0.6)]:
        parts.append(
            f'<path d="{SHORE}" fill="none" stroke="{DEEP}" stroke-width="{width}" '
            f'opacity="{opacity}"/>'
        )
    parts += [
        f'<path d="{SHORE}" fill="{LAND}" stroke="{MUTED}" stroke-width="0.6"/>',
        f'<clipPath id="invented_coast-land"><path d="{SHORE}"/></clipPath>',
        lettering(384, 54, "AN INVENTED\nCOAST", "middle", letter_spacing=2, font_weight=700),
        lettering(384, 92, "No real stock or fishery", "middle", fill=MUTED, font_style="italic"),
    ]
    for name, (x, boat) in OCEAN_FISHERIES.items():
        parts += [
            lane(x, 118, 474, 28),
            f'<g transform="translate({x} 62) scale(0.85)">{boat}</g>',
            lettering(x, 89, name.replace(" ", "\n"), "middle", fill=BLUE, font_weight=600),
        ]
    for name, y in TERMINAL_FISHERIES.items():
        parts += [
            lane(NEAR_HOME, y - 34, y + 34, 28),
            lettering(NEAR_HOME + 10, y - 41, name, "end", fill=SALMON, font_weight=600),
        ]
    return parts


def key() -> list[str]:
    return [
        f'<rect y="494" width="{WIDTH}" height="{HEIGHT - 494}" fill="{PAPER}"/>',
        f'<path d="M0 494H{WIDTH}" stroke="{MUTED}" stroke-width="0.8"/>',
        dot(22, 515, 0.1, BLUE),
        lettering(31, 520, "10%"),
        dot(78, 515, 0.5, BLUE),
        lettering(92, 520, "50% of a stock’s catch"),
        lettering(17, 546, "The Bay and River nets are terminal", fill=SALMON),
        home(312, 515, hatchery=False),
        lettering(334, 520, "Wild stock"),
        home(313, 541, hatchery=True),
        lettering(334, 546, "Hatchery"),
        dam(420, 541),
        lettering(429, 546, "Dams"),
    ]


def invented_coast() -> str:
    invented = coast.invented_coast().unmanaged()
    catches = coast.simulate(invented).catches.query(f"year == {YEAR}")
    parts = scenery()
    for stock in invented.stocks:
        at_sea, near_home, way_home, at_home = STOCKS[stock.code]
        route = f"M12 {at_sea}H236C258 {at_sea} 254 {near_home} 276 {near_home}"
        route += f"H{NEAR_HOME}{way_home}"
        parts += [
            f"<!-- {stock.name} -->",
            f'<path d="{route}" fill="none" stroke="{DEEP}" stroke-width="6" '
            'clip-path="url(#invented_coast-land)"/>',
            f'<path d="{route}" fill="none" stroke="{GREEN}"/>',
            home(347, at_home, stock.hatchery),
            lettering(367, at_home + 5, stock.name),
        ]
        if stock.dam_survival < 1:
            parts.append(dam(DAM_X, at_home))
        landed = catches[catches.stock == stock.code].groupby("fishery").catch.sum()
        for fishery, share in (landed[landed > 0] / landed.sum()).items():
            name = f"{stock.code}-{fishery.replace(' ', '_')}"
            if fishery in OCEAN_FISHERIES:
                parts.append(dot(OCEAN_FISHERIES[fishery][0], at_sea, share, BLUE, name))
            else:
                parts.append(dot(NEAR_HOME, near_home, share, SALMON, name))
    return framed("invented_coast", HEIGHT, parts + key())


if __name__ == "__main__":
    store("invented_coast", invented_coast())
