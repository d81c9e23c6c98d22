import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from support import ROOT, toc_pages
from support.lessons import LESSONS, PROJECTS, cells, exercises, tagged

import eumetric
from eumetric import troll
from eumetric.__main__ import main


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("option", "text"), [("--help", "scorecard"), ("--version", eumetric.__version__)]
)
def test_help_and_version(capsys, option, text):
    with pytest.raises(SystemExit, match="0"):
        main([option])
    assert text in capsys.readouterr().out


def test_copy_writes_every_page_and_table(tmp_path):
    assert main(["copy", str(tmp_path / "my book")]) == 0
    for page in toc_pages():
        (copied,) = (tmp_path / "my book").glob(f"{page}.*")
        assert copied.read_bytes() == (ROOT / page).with_suffix(copied.suffix).read_bytes()
    assert troll.read_stock(tmp_path / "my book/data/funk1983") == troll.funk_1983()


@pytest.mark.parametrize("mine", ["_toc.yml", "data/funk1983/groups.csv", "chapters"])
def test_copy_writes_nothing_if_a_file_is_in_the_way(tmp_path, capsys, mine):
    (tmp_path / mine).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / mine).write_text("mine")
    before = snapshot(tmp_path)
    assert main(["copy", str(tmp_path)]) == 2
    assert f"{tmp_path / mine} already exists" in capsys.readouterr().err
    assert snapshot(tmp_path) == before


def test_a_students_copy_has_the_exercises_and_none_of_the_answers(tmp_path):
    main(["copy", str(tmp_path), "--without-solutions"])
    for path in [*LESSONS, *PROJECTS]:
        notebook = nbformat.read(tmp_path / path.relative_to(ROOT), as_version=4)
        nbformat.validate(notebook)
        kept = exercises(notebook.cells)
        sources = [cell.source for cell in notebook.cells]
        assert kept.keys() == exercises(cells(path)).keys()
        assert sources.count("# Your answer") == sum(
            not tagged(own, "stub") for own in kept.values()
        )
        assert not {cell.source for cell in tagged(cells(path), "solution")} & set(sources)
        assert not any("check_prose(" in source for source in sources)


def test_tables_are_templates_that_load(tmp_path, capsys):
    assert main(["tables", "funk1983", str(tmp_path)]) == 0
    assert troll.read_stock(tmp_path) == troll.funk_1983()
    assert main(["tables", "funk1983", str(tmp_path)]) == 2
    assert main(["tables", "../chapters", str(tmp_path / "other")]) == 2
    assert "must be one of" in capsys.readouterr().err


def test_scorecard_fails_when_a_target_does(tmp_path):
    def run():
        command = [sys.executable, "-m", "eumetric", "scorecard"]
        environment = os.environ | {"EUMETRIC_DATA": str(tmp_path)}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    groups = shutil.copytree(eumetric.data_dir("funk1983"), tmp_path / "funk1983") / "groups.csv"
    sound = run()
    assert sound.returncode == 0
    model = eumetric.scorecard("funk1983").query("evidence == 'model'")
    title, _, first, *_ = sound.stdout.splitlines()
    assert title == "Results of the models"
    reproduced = (model.status == "reproduces").sum()
    assert first.split()[:3] == ["funk1983", str(len(model)), str(reproduced)]

    groups.write_text(groups.read_text().replace(",0.018\n", ",0.019\n"))
    broken = run()
    assert broken.returncode == 1
    assert "ypr_barbed" in broken.stderr
