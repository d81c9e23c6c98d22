"""Break a scratch copy of the project, and see that nbval and the build notice."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from support import ROOT

from eumetric.book.sphinx.execution import fingerprint

PRINT_YIELD = """from eumetric import troll
print(f"yield is {troll.yield_per_recruit(troll.funk_1983(), 26, 0.055, 0.15):.3f} kg")"""


@pytest.fixture
def project(tmp_path):
    for folder in ("lib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


def run(project, *command):
    environment = os.environ | {"PYTHONPATH": str(project / "lib")}
    return subprocess.run(
        [sys.executable, *command], cwd=project, env=environment, capture_output=True, text=True
    )


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def make_book(project, code):
    """A one-page book with the real configuration."""
    shutil.copy(ROOT / "_config.yml", project)
    (project / "_toc.yml").write_text("format: jb-book\nroot: page\n")
    (project / "chapters/reference").mkdir(parents=True)
    shutil.copy(ROOT / "chapters/reference/references.bib", project / "chapters/reference")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_markdown_cell("# Page"), new_code_cell(code)]
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}), project / "page.ipynb"
    )


def build(project):
    main = "from jupyter_book.cli.main import main; main()"
    return run(project, "-c", main, "build", ".", "-W", "-n", "--keep-going")


def test_a_tenth_of_a_percent_in_a_constant_fails_nbval(project):
    notebook = shutil.copy(ROOT / "chapters/size_limits/01_survival.ipynb", project)
    nbval = ["-m", "pytest", "--nbval", "--nbval-current-env", notebook]
    assert run(project, *nbval).returncode == 0

    edit(project / "data/funk1983/groups.csv", ",0.015\n", ",0.015015\n")

    result = run(project, *nbval)
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


def test_a_raising_cell_fails_the_build_the_second_time_too(project):
    make_book(project, "1 / 0")
    for _ in range(2):
        result = build(project)
        assert result.returncode != 0
        assert "ZeroDivisionError" in result.stdout + result.stderr


def test_an_edit_in_lib_or_data_changes_the_built_page(project):
    def built_page():
        result = build(project)
        assert result.returncode == 0, result.stdout + result.stderr
        return (project / "_build/html/page.html").read_text("utf-8")

    make_book(project, PRINT_YIELD)
    assert "yield is 2.033 kg" in built_page()
    edit(project / "lib/eumetric/troll/yields.py", "return total[()]", "return 2 * total[()]")
    assert "yield is 4.067 kg" in built_page()
    edit(project / "data/funk1983/groups.csv", ",0.018\n", ",0.019\n")
    assert "yield is 4.033 kg" in built_page()


@pytest.mark.parametrize("name", ["groups.csv", "groups.tsv", "groups.xlsx"])
def test_an_edit_to_a_table_in_any_format_renames_the_cache(tmp_path, monkeypatch, name):
    monkeypatch.setenv("EUMETRIC_DATA", str(tmp_path))
    (tmp_path / name).write_text("before")
    before = fingerprint()
    (tmp_path / name).write_text("after")
    assert fingerprint() != before
