"""Draw the book's five real maps, from Natural Earth's public-domain coastlines.

The coastlines are not in the repository. Fetch them with npm, in a folder outside it:

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz

Then, after `pip install pyproj shapely`:

    python docs/drawing/maps.py FOLDER/package/land-10m.json

Positions are degrees north and east. After a place come the pixels across and down to its name.
"""

import argparse
from pathlib import Path

import numpy as np
from maps_sheet import Sheet, read_shores
from maps_style import CRAB, SPORT_BOAT, TRAWLER, TROLLER
from svg import BLUE, GREEN, SALMON, SALMON_TINT, lettering, store


def north_pacific(shores: list[np.ndarray]) -> Sheet:
    sheet = Sheet("north_pacific", shores, (55.2, -146.5), 5400, 360)
    sheet.coast()
    sheet.ticks("left", [40])
    sheet.ticks("bottom", [-160, -145, -130])
    sheet.region("ALASKA", 65.3, -150.5)
    sheet.region("CANADA", 62, -113)
    sheet.region("RUSSIA", 65.5, 171)
    sheet.region("Oregon", 43.4, -119.4)
    sheet.water("North Pacific Ocean", 43.8, -153.5, size=19)
    # The coastwide study has no one place, so a line follows its coast, well offshore.
    sheet.arrow((57.5, -141.5), (50.5, -137), (43.6, -127), colour=SALMON, both_ends=True)
    for number, (study, water, north, east, dx, dy) in enumerate(
        [
            ("Size limits", "Southeast Alaska", 57.3, -135.8, 18, -27),
            ("Bycatch", "Bering Sea", 58, -177.5, 0, 24),
            ("King crab", "Bristol Bay", 57.2, -161.5, 14, 38),
            ("Coastwide", "Alaska to Oregon", 50.6, -135, -17, 8),
            ("Seasons", "Georgia\nStrait", 49.3, -123.8, 20, -22),
        ],
        start=1,
    ):
        x, y = sheet.project(north, east) + np.array([dx, dy + 5])
        anchor = "middle" if abs(dx) < 15 else "start" if dx > 0 else "end"
        sheet.add(
            lettering(x, y, study, anchor, fill=SALMON, font_weight=700, font_size=16),
            lettering(x, y + 17, water, anchor),
        )
        sheet.badge(str(number), north, east)
    sheet.scale_bar(1000, 24, 322)
    return sheet


def troll_grounds(shores: list[np.ndarray]) -> Sheet:
    sheet = Sheet("troll_grounds", shores, (57.15, -135.6), 760, 440)
    sheet.coast()
    sheet.ticks("left", [55, 57, 59])
    sheet.ticks("bottom", [-138, -135])
    sheet.region("BRITISH\nCOLUMBIA", 57.95, -131)
    sheet.region("Southeast Alaska", 55.6, -134.8, turn=55)
    sheet.water("Gulf of Alaska", 56.4, -139, size=19)
    sheet.water("Dixon Entrance", 54.45, -132.6)
    sheet.beside("Icy Strait", 58.27, -135.7, 54, -40, fill=BLUE, font_style="italic")
    for place in [
        ("Yakutat", 59.55, -139.73, 20, -2),
        ("Juneau", 58.30, -134.42, 20, 2),
        ("Cape Spencer", 58.21, -136.66, 8, -104),
        ("Sitka", 57.05, -135.33, -32, 26),
    ]:
        sheet.place(*place)
    # Funk's text names the grounds of these three logbook areas.
    sheet.badge("1", 58.2, -139.1)
    sheet.note("Fairweather\nouter banks", 57.87, -139.9)
    sheet.badge("2+3", 58.45, -137.85)
    sheet.note("Fairweather\ninner bank", 58.82, -139.6)
    sheet.beside("Clarence\nStrait", 55.2, -131.87, 12, -104, fill=SALMON, font_weight=600)
    sheet.badge("9", 55.2, -131.87)
    # For this one his Table 5 gives only the state's district, 113, which is the coast off Sitka.
    sheet.badge("5+6", 57.2, -136.4, solid=False)
    sheet.picture(TROLLER, 55.25, -137.6, 1.15)
    sheet.scale_bar(100, 24, 416)
    sheet.locator(422, 58)
    return sheet


def bering_sea(shores: list[np.ndarray]) -> Sheet:
    sheet = Sheet("bering_sea", shores, (58.6, -168), 2200, 420)
    # Major gives the corridor two meridians and no ends, so it fades out to north and south.
    norths = np.array([53.5, 63.5])
    outline = np.vstack([sheet.project(norths, -180), sheet.project(norths[::-1], -175)])
    stops = "".join(
        f'<stop offset="{offset}" stop-color="{SALMON_TINT}" stop-opacity="{opacity}"/>'
        for offset, opacity in [(0.03, 0), (0.25, 1), (0.75, 1), (0.97, 0)]
    )
    points = " ".join(f"{value:.1f}" for value in outline.ravel())
    sheet.add(
        f'<linearGradient id="bering_sea-fade" x2="0" y2="1">{stops}</linearGradient>',
        f'<polygon points="{points}" fill="url(#bering_sea-fade)"/>',
    )
    sheet.coast()
    sheet.ticks("left", [55, 60])
    sheet.ticks("bottom", [-180, -175, -165])
    sheet.region("ALASKA", 64.6, -156)
    sheet.region("RUSSIA", 65.2, 172.8)
    sheet.region("Aleutian Islands", 51.75, -168.6, turn=-17)
    sheet.water("Bering Sea", 55.3, -170.6, size=21)
    sheet.water("Pacific Ocean", 53, -156.5)
    sheet.picture(TRAWLER, 59.3, -177.6)
    sheet.note("Trawl bycatch,\nhere and\neastwards", 58.3, -177.5)
    sheet.arrow((59.9, -172.8), (61, -168.5), (62.3, -166), colour=GREEN)
    sheet.arrow((59.2, -172.8), (58.2, -166), (59.5, -162.9), colour=GREEN)
    sheet.arrow((58.5, -172.8), (57.4, -164), (58.15, -158.8), colour=GREEN)
    for mouth in [
        ("Yukon", 62.6, -164.85, 10, 0),
        ("Kuskokwim", 60.1, -162.35, 6, -17),
        ("Bristol Bay", 58.75, -158.55, 0, -19),
    ]:
        sheet.place(*mouth, fill=GREEN, font_weight=600)
    sheet.scale_bar(400, 366, 392)
    return sheet


def bristol_bay(shores: list[np.ndarray]) -> Sheet:
    sheet = Sheet("bristol_bay", shores, (57, -161.3), 1260, 370)
    sheet.coast()
    sheet.ticks("left", [55, 58])
    sheet.ticks("bottom", [-165, -160])
    sheet.region("ALASKA", 60.4, -157.5)
    sheet.region("Alaska Peninsula", 55.8, -157.15, turn=-36)
    sheet.region("Pribilof\nIslands", 56.1, -169.8)
    sheet.region("Kodiak\nIsland", 56.15, -153)
    sheet.water("Bering Sea", 58.2, -166.3, size=21)
    sheet.water("Bristol Bay", 57.95, -159.6)
    sheet.water("Pacific Ocean", 53.9, -160.5)
    for place in [
        ("Dutch Harbor", 53.89, -166.54, -8, -16),
        ("Dillingham", 59.04, -158.46, 4, -13),
    ]:
        sheet.place(*place)
    sheet.picture(CRAB, 57.05, -163, 0.8)
    sheet.note("Red king crab", 56.05, -163.8)
    sheet.scale_bar(200, 384, 346)
    sheet.locator(56, 56)
    return sheet


def georgia_strait(shores: list[np.ndarray]) -> Sheet:
    sheet = Sheet("georgia_strait", shores, (49.25, -124.15), 320, 450)
    sheet.coast()
    sheet.ticks("right", [49])
    sheet.ticks("left", [49])
    sheet.ticks("bottom", [-126, -125])
    sheet.region("BRITISH\nCOLUMBIA", 49.85, -122.65)
    sheet.region("VANCOUVER\nISLAND", 48.88, -124.3)
    sheet.region("WASHINGTON", 47.99, -123.8)
    sheet.water("Georgia Strait", 49.27, -123.8, turn=33, size=16)
    sheet.water("Juan de Fuca Strait", 48.33, -124.05, turn=19)
    sheet.water("Pacific\nOcean", 48.55, -125.7, size=19)
    for place in [
        ("Campbell River", 50.02, -125.24, -7, 2),
        ("Nanaimo", 49.17, -123.94, -6, 7),
        ("Vancouver", 49.28, -123.12, 12, 2),
        ("Victoria", 48.43, -123.37, -8, -10),
    ]:
        sheet.place(*place)
    sheet.place("Fraser River", 49.11, -123.19, 16, -4, fill=GREEN, font_weight=600)
    sheet.picture(TROLLER, 49.8, -124.87, 0.55)
    sheet.picture(SPORT_BOAT, 48.99, -123.3, 0.55)
    sheet.scale_bar(50, 24, 396)
    sheet.locator(422, 58)
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the real maps into chapters/pictures.")
    parser.add_argument("atlas", type=Path, help="land-10m.json, from npm's world-atlas 2.0.2")
    shores = read_shores(parser.parse_args().atlas)
    for draw in (north_pacific, troll_grounds, bering_sea, bristol_bay, georgia_strait):
        sheet = draw(shores)
        store(sheet.name, sheet.svg())


if __name__ == "__main__":
    main()
