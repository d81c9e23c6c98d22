"""The released command lines, with their exit codes."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import entry_points

import nbformat
import pytest

import eumetric
from eumetric.cli import main
from released import FROZEN

TEMPLATES = sorted(path.name for path in (FROZEN / "tables").iterdir() if path.is_dir())


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)


def test_the_installed_command_runs(tmp_path):
    (command,) = entry_points(group="console_scripts", name="eumetric")
    assert command.load()(["tables", "funk1983", str(tmp_path)]) == 0


@pytest.mark.parametrize(
    ("arguments", "code"), [(["--help"], 0), (["copy", "-h"], 0), ([], 2), (["copy"], 2)]
)
def test_help_and_misuse(arguments, code):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == code


def test_version():
    done = python("-m", "eumetric", "--version")
    assert (done.returncode, done.stdout) == (0, f"eumetric {eumetric.__version__}\n")


@pytest.mark.parametrize("flags", [[], ["--without-solutions"]])
def test_copy(tmp_path, flags):
    assert main(["copy", str(tmp_path / "course"), *flags]) == 0
    assert {"_config.yml", "_toc.yml", "chapters", "data"} <= set(os.listdir(tmp_path / "course"))
    lessons = tmp_path.glob("course/chapters/*/*.ipynb")
    assert any('"solution"' in path.read_text("utf-8") for path in lessons) == (not flags)
    assert main(["copy", str(tmp_path / "course"), *flags]) == 2


@pytest.mark.parametrize("name", TEMPLATES)
def test_tables(tmp_path, name):
    assert main(["tables", name, str(tmp_path)]) == 0
    assert {"README.md", *os.listdir(FROZEN / "tables" / name)} <= set(os.listdir(tmp_path))
    assert main(["tables", name, str(tmp_path)]) == 2


def test_an_unknown_template_is_refused(tmp_path):
    assert python("-m", "eumetric", "tables", "no_such_model", tmp_path).returncode == 2


def test_scorecard_exits_with_1_only_when_a_target_fails(tmp_path):
    groups = shutil.copytree(eumetric.data_dir("funk1983"), tmp_path / "funk1983") / "groups.csv"
    environment = os.environ | {"EUMETRIC_DATA": str(tmp_path)}
    sound = python("-m", "eumetric", "scorecard", env=environment)
    assert sound.returncode == 0, sound.stderr
    assert "funk1983" in sound.stdout

    groups.write_text(groups.read_text().replace(",0.018", ",0.019"))
    broken = python("-m", "eumetric", "scorecard", env=environment)
    assert broken.returncode == 1
    assert "ypr_barbed" in broken.stderr


@pytest.mark.parametrize("arguments", [[], ["chapters/lesson.ipynb"]])
def test_refresh(tmp_path, arguments):
    path = tmp_path / "chapters/lesson.ipynb"
    path.parent.mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("6 * 7")]), path)
    done = python("-m", "eumetric.book.refresh", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert nbformat.read(path, as_version=4).cells[0].outputs[0].data["text/plain"] == "42"
