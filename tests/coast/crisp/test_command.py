"""`eumetric crisp`: the files that it writes, and those that it does not."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eumetric import coast, data_dir, tables
from eumetric.__main__ import main

EXPECTED = Path(__file__).with_name("expected")
TIDY = {"stocks", "fisheries", "exploitation", "ages", "catches", "problems"}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "new" / "out"


@pytest.fixture
def crisp(tmp_path, out):
    """Run the command on a copy of the invented files, in which some text has been changed."""
    folder = shutil.copytree(data_dir("invented_crisp"), tmp_path / "mine")

    def run(name="ceilings", *options, changes=()):
        for old, new in changes:
            paths = [path for path in folder.rglob("*.*") if old in path.read_text()]
            assert paths, old
            for path in paths:
                path.write_text(path.read_text().replace(old, new))
        return main(["crisp", str(folder / f"{name}.opt"), str(out), *options])

    return run


def texts(folder):
    return {path.name: path.read_text() for path in folder.glob("*") if path.suffix != ".csv"}


@pytest.mark.parametrize("name", ["ceilings", "river_separate", "river_joint"])
def test_the_reports_are_the_originals_to_the_character(crisp, out, name, capsys):
    assert crisp(name) == 0
    assert texts(out) == texts(EXPECTED / name)
    assert {path.stem for path in out.glob("*.csv")} == TIDY
    theirs = pd.read_csv(EXPECTED / name / "escapement.csv")
    pd.testing.assert_frame_equal(pd.read_csv(out / "stocks.csv"), theirs, rtol=1e-9)
    said = capsys.readouterr().err
    assert "100%" in said and "not written" not in said
    assert ("as in the original, mortality code" in said) == (name != "ceilings")


@pytest.mark.parametrize(("code", "column"), [(1, "deaths"), (2, "catch"), (3, "incidental")])
def test_the_other_mortality_codes(crisp, out, code, column):
    crisp(changes=[("11                    ,", f"{code} MRW ,")])
    theirs = pd.read_csv(EXPECTED / "ceilings/stock_mortality.csv").query("stock == 'MRW'")[column]
    ours = np.loadtxt(out / "outMRW.prn", skiprows=1)[:, 1:]
    np.testing.assert_array_equal(ours.ravel(), theirs.round())
    assert not (out / "outQUP.prn").exists()


@pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")
@pytest.mark.parametrize(("options", "seed"), [((), 86420), (("--seed", "0"), 0)])
def test_games_are_those_of_the_library(crisp, out, capsys, options, seed):
    assert crisp("monte", "--games", "3", *options) == 0
    said = capsys.readouterr()
    assert f"--seed {seed}." in said.out and "3/3" in said.err
    assert "not written: the Monte Carlo report escapement_quantiles" in said.err
    games = coast.monte_carlo(coast.read_crisp(data_dir("invented_crisp") / "monte.opt"), 3, seed)
    stocks = pd.read_csv(out / "games_escapement.csv").query("stock == 'TVH'")
    wide = stocks.pivot(index="game", columns="year", values="escapement")
    np.testing.assert_allclose(wide, games.escapement_of("TVH"), rtol=1e-14)
    catch = pd.read_csv(out / "games_catch.csv").catch
    np.testing.assert_allclose(catch, games.catch.ravel(), rtol=1e-14)


def test_a_warning_is_one_plain_line(crisp, capsys):
    assert crisp("river_separate") == 0
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "warning" in line.lower()]
    assert line.startswith("eumetric: warning: ") and "the run is below the goal" in line
    assert line.endswith("The table of problems has the list.")


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("11                    ,", "7 ,", "the mortality tables, since there is no code 7"),
        ("11                    ,", "1 QUP XYZ ,", "the mortality table of 'XYZ'"),
        ("5                     , Quillon S", "9", "the abundance index of fishery 9"),
        ("1                     , QUP", "9", "the brood table of stock 9"),
        ("MRW", "CAT", "a stock's 'outCAT.prn'"),
        ("MRW", "../W", "'out../W.prn'"),
    ],
)
def test_a_report_that_is_not_written_is_named(crisp, out, capsys, old, new, says):
    assert crisp(changes=[(old, new)]) == 0
    assert f"eumetric: not written: {says}" in capsys.readouterr().err
    assert texts(out)["outcat.prn"] == texts(EXPECTED / "ceilings")["outcat.prn"]


@pytest.mark.parametrize("prefix", ["../out", r"C:\runs\out"])
def test_a_prefix_cannot_leave_the_folder(crisp, out, prefix):
    crisp(changes=[("out                   ,", f"{prefix} ,")])
    assert list(out.parent.iterdir()) == [out]
    assert texts(out) == texts(EXPECTED / "ceilings")


def test_a_name_that_looks_like_a_formula_stays_text(crisp, out):
    crisp(changes=[("Outer T", "=Outer T")])
    assert texts(out)["outcoh.prn"].startswith("\"'=Outer T")
    assert pd.read_csv(out / "fisheries.csv").fishery[0] == "'=Outer T"


@pytest.mark.parametrize("mine", ["out", "out/outrt.prn", "out/games_catch.csv"])
def test_nothing_is_written_if_a_file_is_in_the_way(crisp, out, capsys, mine):
    path = out.parent / mine
    path.parent.mkdir(parents=True)
    path.write_text("mine")
    assert crisp("monte", "--games", "2") == 2
    assert f"{path} already exists" in capsys.readouterr().err
    assert [found for found in out.parent.rglob("*") if found.is_file()] == [path]
    assert path.read_text() == "mine"


def test_a_failure_partway_leaves_no_files(crisp, out, monkeypatch):
    def fill_the_disk(frame, path, write=tables.write_csv):
        if path.stem == "ages":
            raise OSError("No space left on device")
        return write(frame, path)

    monkeypatch.setattr(tables, "write_csv", fill_the_disk)
    assert crisp() == 2
    assert not list(out.iterdir())


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["missing"], "there is no such file"),
        (["monte", "--games", "0"], "games must be"),
        (["monte", "--games", "9" * 400], "games must be"),
        (["monte", "--games", "1000000"], "over the limit of 111,111"),
        (["monte", "--games", "2", "--seed", "-1"], "seed must be"),
        (["monte", "--seed", "1"], "give --games too"),
    ],
)
def test_a_refused_request_exits_with_2_and_makes_no_folder(crisp, out, capsys, arguments, says):
    assert crisp(*arguments) == 2
    assert says in capsys.readouterr().err
    assert not out.parent.exists()
