"""The code of every released notebook and doc still runs, and draws no unexplained warning."""

import json
import os
import shutil
import tomllib
from pathlib import Path

import pytest
from support.books import run_forked

import eumetric
from released import FROZEN

HERE = Path(__file__).parent
NOTEBOOKS = sorted(FROZEN.glob("notebooks/*/*.py"))
# The chapters that are not named after their model, so that `-k troll` finds them.
MODELS = {"size_limits": "-troll"}


def run(script, folder):
    """The library's warnings, from a fresh process that works in this folder."""
    report = folder / "warnings.json"
    code = f"""import runpy, sys
sys.argv[1:] = {[str(script), str(report)]!r}
runpy.run_path({str(HERE / "runner.py")!r}, run_name="__main__")"""
    done = run_forked(folder, code, EUMETRIC_BOOK="")
    if done.returncode:
        pytest.fail(done.stderr, pytrace=False)
    return json.loads(report.read_text("utf-8"))


def excuses(chapter):
    return tomllib.loads((HERE / f"warnings/{chapter}.toml").read_text("utf-8")).get("warning", [])


def complaints(drawn, excused):
    def covers(excuse, warning):
        return excuse["cell"] == warning["cell"] and excuse["says"] in warning["message"]

    found = [
        f"cell {warning['cell']} warns: {warning['message']}"
        for warning in drawn
        if not any(covers(excuse, warning) for excuse in excused)
    ]
    found += [
        f"cell {excuse['cell']} does not warn: {excuse['says']}"
        for excuse in excused
        if not any(covers(excuse, warning) for warning in drawn)
    ]
    return list(dict.fromkeys(found))


def label(script):
    return f"{script.parent.name}/{script.stem}{MODELS.get(script.parent.name, '')}"


@pytest.mark.parametrize("script", NOTEBOOKS, ids=label)
def test_notebook(script, tmp_path):
    excused = [each for each in excuses(script.parent.name) if each["notebook"] == script.stem]
    found = complaints(run(script, tmp_path), excused)
    assert not found, "\n".join(found)


@pytest.mark.parametrize("chapter", sorted({script.parent.name for script in NOTEBOOKS}))
def test_each_listed_warning_has_a_notebook_and_a_reason(chapter):
    for excuse in excuses(chapter):
        assert (FROZEN / f"notebooks/{chapter}/{excuse['notebook']}.py").exists()
        assert excuse["says"].strip() and excuse["reason"].strip()


def run_snippet(name, folder, setup=""):
    """Run a doc's code, after the setting up that its prose takes for granted."""
    script = folder / "snippet.py"
    code = (FROZEN / f"snippets/{name}.py").read_text("utf-8")
    script.write_text(f"# %% 0\n{setup}\n{code}", "utf-8")
    return run(script, folder)


@pytest.mark.parametrize("name", ["README", "chapters_reference_api"])
def test_troll_snippet(name, tmp_path):
    eumetric.copy_tables("invented_stock", tmp_path / "my_stock")
    assert run_snippet(name, tmp_path) == []


def test_bycatch_and_tables_snippets(tmp_path):
    eumetric.copy_tables("major1983", tmp_path / "mine")
    (tmp_path / "ages.csv").write_text("age,share\n3,0.4\n4,0.6\n")
    assert run_snippet("docs_tables", tmp_path, "folder = '.'") == []
    assert (tmp_path / "cells.csv").exists()


@pytest.mark.skipif(
    not os.environ.get("EUMETRIC_CRISP_DIR"),
    reason="needs CRiSP Harvest's inputs/ in the folder EUMETRIC_CRISP_DIR",
)
@pytest.mark.parametrize("name", ["docs_crisp", "chapters_coastwide_05_risk"])
def test_coast_snippet(name, tmp_path):
    folder = shutil.copytree(
        Path(os.environ["EUMETRIC_CRISP_DIR"], "inputs"),
        tmp_path / "run",
        copy_function=shutil.copyfile,
    )
    # The real files miss some of their goals, and the release said so too.
    setup = "import warnings\nfrom eumetric import coast\n"
    setup += "warnings.simplefilter('ignore', coast.TargetWarning)"
    assert run_snippet(name, folder, setup) == []


def test_the_runner_reports_an_error(tmp_path):
    (tmp_path / "lesson.py").write_text("# %% 1\nx = 1\n# %% 2\nassert x == 2, 'wrong sum'\n")
    with pytest.raises(pytest.fail.Exception, match=r"(?s)line 4.*wrong sum"):
        run(tmp_path / "lesson.py", tmp_path)


def test_the_runner_reports_only_the_librarys_warnings(tmp_path):
    (tmp_path / "lesson.py").write_text(
        "# %% 1\nimport warnings\nwarnings.warn('mine')\n"
        "# %% 2\nexec(\"warn('odd units', stacklevel=2)\", "
        "{'__name__': 'eumetric.model', 'warn': warnings.warn})\n"
    )
    drawn = run(tmp_path / "lesson.py", tmp_path)
    assert complaints(drawn, []) == ["cell 2 warns: odd units"]
    assert complaints(drawn, [{"cell": 2, "says": "units"}]) == []
    assert complaints([], [{"cell": 2, "says": "units"}]) == ["cell 2 does not warn: units"]
