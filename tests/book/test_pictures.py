"""The drawings keep to the palette and have their place, and each chapter has its frame."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from support import ROOT, toc_pages
from support.lessons import NOTEBOOKS, cells

from eumetric.book.sphinx.figures import PALETTE
from eumetric.book.style import STATIC

CHAPTERS = ROOT / "chapters"
DRAWINGS = sorted(CHAPTERS.glob("pictures/*.svg"))
TEXTS = {path: path.read_text("utf-8") for path in CHAPTERS.glob("*/*.md")} | {
    path: "\n\n".join(cell.source for cell in cells(path, "markdown")) for path in NOTEBOOKS
}
SHOWN = re.compile(r"^!\[([^\]]{20,})\]\((?:\.\./)?pictures/(\w+\.svg)\)\n\n\*[^*]+\*$", re.M)
NUMBER = re.compile(r"\d+(?:[,.]\d+)*")
# A reader who sees these drawings gets the numbers from a scale bar, a sum and an axis.
UNLABELLED = {
    "georgia_strait.svg": {"200"},
    "coast_year.svg": {"24"},
    "crab_boom_and_bust.svg": {"1970", "1982"},
}
OPENINGS = sorted(CHAPTERS.glob("*/index.md"))


@pytest.mark.parametrize("path", DRAWINGS, ids=lambda path: path.stem)
def test_a_drawing_can_be_put_inside_a_page(path):
    for element in ElementTree.parse(path).iter():
        assert element.tag.partition("}")[2] not in ("style", "script", "image", "foreignObject")
        assert element.get("id", path.stem).startswith(path.stem) and not element.get("style")
        for paint in ("fill", "stroke", "stop-color"):
            colour = element.get(paint, "none")
            assert colour in (*PALETTE, "none") or colour.startswith("url(#")


def twins(name):
    return re.findall(rf"--eu-{name}: (#\w+);", (STATIC / "theme.css").read_text("utf-8"))


def test_the_theme_has_each_colour_and_a_dark_twin():
    for colour, name in PALETTE.items():
        light, dark = twins(name)
        assert light == colour != dark


def luminance(colour):
    """As WCAG defines it."""
    levels = np.array(to_rgb(colour))
    linear = np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize("ink", ["ink", "muted", "blue", "salmon", "green"])
@pytest.mark.parametrize("ground", ["paper", "panel", "sea", "land"])
def test_lettering_stands_out_in_both_themes(ink, ground):
    # The page audits leave out text inside an SVG.
    for pair in zip(twins(ink), twins(ground), strict=True):
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5


def test_every_drawing_is_shown_and_each_showing_is_described_and_captioned():
    shown = [name for text in TEXTS.values() for _, name in SHOWN.findall(text)]
    assert set(shown) == {path.name for path in DRAWINGS}
    assert len(shown) == sum(text.count(".svg") for text in TEXTS.values())


def test_the_numbers_in_an_alt_text_are_its_drawings():
    for alt_text, name in SHOWN.findall("\n".join(TEXTS.values())):
        labels = ElementTree.parse(CHAPTERS / "pictures" / name).findall(".//{*}text")
        drawn = NUMBER.findall(" ".join("".join(label.itertext()) for label in labels))
        assert set(NUMBER.findall(alt_text)) - set(drawn) <= UNLABELLED.get(name, set()), name


@pytest.mark.parametrize("opening", OPENINGS, ids=lambda path: path.parent.name)
def test_a_chapter_opens_on_a_picture_and_ends_with_what_to_read(opening):
    assert SHOWN.search(TEXTS[opening])
    if opening.parent.name != "projects":
        last = [page for page in toc_pages() if f"/{opening.parent.name}/" in page][-1]
        assert TEXTS[ROOT / f"{last}.md"].count("bibliography.md#") >= 3


def test_every_work_in_the_bibliography_is_cited_and_says_how_much_of_it_we_saw():
    works = (CHAPTERS / "reference/references.bib").read_text("utf-8").split("\n@")
    keys = [re.search(r"\{(\w+),", work)[1] for work in works]
    cited = re.findall(r"bibliography\.md#(\w+)", "".join(TEXTS.values()))
    assert set(keys) == set(cited)
    assert sum(bool(re.search(r"(?i)note = .*seen", work)) for work in works) >= 35
