"""Break a scratch copy of the project, and see that nbval and the build notice."""

import shutil

import pytest
from support import ROOT
from support.books import build, built_page, make_book, run, run_forked, write_notebook

from eumetric.book.refresh import refresh

DRIFTED = """from eumetric.book import check_prose, checking_prose
if checking_prose():
    check_prose({"gains 8.1%": 0.082})"""
PRINT_YIELD = """from eumetric import troll
print(f"yield is {troll.yield_per_recruit(troll.funk_1983(), 26, 0.055, 0.15):.3f} kg")"""
# Nothing but the curve depends on the slope.
CURVE = """import os
import pandas as pd
from eumetric.book import data, explore, Slider

def model(f):
    slope = float(os.environ.get("SLOPE", 1))
    return {"caption": "A line", "curve": pd.DataFrame({"x": [0, 1], "y": [0, slope * f]})}

chart = data("curve").mark_line(color=os.environ.get("INK", "black")).encode(x="x:Q", y="y:Q")
explore(model, chart, alt_text="A line", f=Slider("F", [1, 2, 3]))"""


@pytest.fixture
def project(tmp_path):
    for folder in ("lib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def nbval(project, *arguments, **variables):
    arguments = ["--nbval", "--nbval-current-env", *map(str, arguments)]
    return run_forked(
        project, f"import pytest, sys; sys.exit(pytest.main({arguments}))", **variables
    )


def test_a_tenth_of_a_percent_in_a_constant_fails_nbval(project):
    notebook = shutil.copy(ROOT / "chapters/size_limits/01_survival.ipynb", project)
    assert nbval(project, notebook).returncode == 0

    edit(project / "data/funk1983/groups.csv", ",0.015\n", ",0.015015\n")

    result = nbval(project, notebook)
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


def test_nbval_fails_on_a_tenth_of_a_percent_in_a_curve_and_not_on_other_pixels(tmp_path):
    write_notebook(tmp_path / "curve.ipynb", CURVE)
    refresh(tmp_path / "curve.ipynb")
    assert nbval(tmp_path, "curve.ipynb", INK="red").returncode == 0

    result = nbval(tmp_path, "curve.ipynb", SLOPE="1.001")
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


def test_a_raising_cell_fails_the_build_the_second_time_too(project):
    make_book(project, page="1 / 0")
    for _ in range(2):
        result = build(project)
        assert result.returncode != 0
        assert "ZeroDivisionError" in result.stdout + result.stderr


def test_an_edit_in_lib_or_data_changes_the_built_page(project):
    make_book(project, page=PRINT_YIELD)
    assert "yield is 2.033 kg" in built_page(project)
    edit(project / "data/funk1983/groups.csv", ",0.018\n", ",0.019\n")
    assert "yield is 2.016 kg" in built_page(project)
    with (project / "lib/eumetric/troll/__init__.py").open("a") as source:
        source.write("\nyield_per_recruit = lambda *_: 7\n")
    assert "yield is 7.000 kg" in built_page(project)


def test_a_drifted_number_fails_nbval_and_the_build_but_never_a_reader(tmp_path):
    make_book(tmp_path, page=DRIFTED)
    assert run(tmp_path, "-m", "jupyter", "execute", "--inplace", "page.ipynb").returncode == 0
    settings = ["-c", ROOT / "pyproject.toml", "-p", "no:cacheprovider"]
    for result in (nbval(tmp_path, *settings, "page.ipynb"), build(tmp_path)):
        assert result.returncode != 0
        assert "the value is 8.2" in result.stdout + result.stderr
