"""What a notebook's file keeps of a run: a picture of each figure, and text for nbval."""

import base64
import io
import re

import nbclient
import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from PIL import Image, ImageColor
from support import ROOT
from support.books import write_notebook

from eumetric.book import COLOURS
from eumetric.book.live import FINGERPRINT, WIDGET
from eumetric.book.pictures import with_drawings
from eumetric.book.refresh import notebooks, refresh

NOTEBOOKS = notebooks(ROOT / "chapters")
MARKUP = '</p><b title="x">R&D</b>'
FIGURES = f"""import pandas as pd
from eumetric.book import COLOURS, Axis, Slider, bars, explore, show_figure, subplots

def model(share):
    return {{"caption": {MARKUP!r}, "bar": pd.DataFrame({{"name": [""], "share": [share]}})}}

axes = Axis("share", "Share", (0, 1)), Axis("name", "", [""])
charts = bars("bar", *axes), bars("bar", *axes, color=COLOURS[1])
explore(model, *charts, alt_text={MARKUP!r}, share=Slider({MARKUP!r}, [0.1, 0.5, 1], start=0.5))

figure, panel = subplots()
panel.bar([0], [1])
show_figure(figure, {MARKUP!r}, alt_text={MARKUP!r})"""
each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}"
)


def code_cells(path):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]


def holding(mime, cells):
    return [one for cell in cells for one in cell.outputs if mime in one.get("data", ())]


def png(output):
    return base64.b64decode(output.data["image/png"])


def pixels(output):
    return np.asarray(Image.open(io.BytesIO(png(output))).convert("RGBA"), dtype=int)


def painted(image, colour):
    return np.abs(image[..., :3] - ImageColor.getrgb(colour)).max(axis=-1) < 8


@pytest.fixture(scope="module")
def refreshed(tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "figures.ipynb"
    write_notebook(path, FIGURES)
    refresh(path)
    return path


@each_notebook
def test_stores_no_error_and_no_widget(path):
    for output in (output for cell in code_cells(path) for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert WIDGET not in output.get("data", ())


@each_notebook
def test_stores_a_described_picture_of_every_figure(path):
    for cell in code_cells(path):
        pictures = holding("image/png", [cell])
        assert len(pictures) >= len(re.findall(r"^(explore|show_figure)\(", cell.source, re.M))
        assert all(picture.metadata["image/png"]["alt"] for picture in pictures)
        assert all({"image/png", "text/html"} & {*one.data} for one in holding(FINGERPRINT, [cell]))


def test_the_stored_pictures_are_small():
    sizes = [len(png(one)) for path in NOTEBOOKS for one in holding("image/png", code_cells(path))]
    assert np.mean(sizes) < 15_000
    assert max(sizes) < 60_000


def test_a_picture_has_each_chart_in_order_with_the_slider_at_its_start(refreshed):
    image = pixels(holding("image/png", code_cells(refreshed))[0])
    upper, lower = (painted(image, colour) for colour in COLOURS[:2])
    assert upper.nonzero()[0].max() < lower.nonzero()[0].min()
    for bar in (upper, lower):
        assert bar.any(axis=0).mean() == pytest.approx(0.5, abs=0.05)


def test_a_picture_brings_its_own_white_page(refreshed):
    slider_figure, still = map(pixels, holding("image/png", code_cells(refreshed)))
    for image in (slider_figure, still):
        assert image[..., 3].min() == image[0].min() == 255


def test_the_text_around_a_picture_stays_text_and_has_no_fingerprint(refreshed):
    cells = code_cells(refreshed)
    html = [one.data["text/html"] for one in holding("text/html", cells)]
    soup = BeautifulSoup("".join(html), "html.parser")
    assert soup.b is None
    assert soup.text.count(MARKUP) == 5  # two captions, two descriptions and a slider
    assert f"Run the notebook to move this figure. {MARKUP}: 0.5." in soup.text
    assert {one.data["text/plain"] for one in holding("text/plain", cells)} == {"", MARKUP}


def test_a_second_refresh_changes_no_byte(refreshed):
    first = refreshed.read_bytes()
    refresh(refreshed)
    assert refreshed.read_bytes() == first


def test_a_chart_that_the_kernel_cannot_draw_costs_a_warning_and_not_the_run(tmp_path):
    """In a plain headless run, which keeps the widgets as well as the pictures."""
    broken = "explore(model, charts[0].transform_filter('('), alt_text='', share=Slider('', [0,1]))"
    write_notebook(tmp_path / "broken.ipynb", f"{FIGURES}\n{broken}")
    cells = nbclient.execute(nbformat.read(tmp_path / "broken.ipynb", as_version=4)).cells[1:]
    assert len(holding(WIDGET, cells)) == len(holding("image/png", cells)) == 2
    assert "could not draw a picture" in "".join(one.get("text", "") for one in cells[0].outputs)


def test_a_drawing_that_cannot_be_attached_stays_a_link(tmp_path):
    (tmp_path / "pictures").mkdir()
    (tmp_path / "pictures/latin.svg").write_bytes("<svg>é</svg>".encode("latin-1"))
    (tmp_path / "pictures/cut.svg").write_text("<svg")
    prose = " ".join(f"![](pictures/{name}.svg)" for name in ("latin", "cut", "absent"))
    write_notebook(tmp_path / "own.ipynb", "", prose)
    download = with_drawings((tmp_path / "own.ipynb").read_bytes(), tmp_path)
    assert nbformat.reads(download.decode(), 4).cells[0].source == prose
