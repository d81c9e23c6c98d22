"""What the JupyterLite build refuses, and its stand-in for rpds. None of this needs Pyodide."""

import json
import shutil
from hashlib import sha256

import pytest
from support.books import run

from eumetric import InputError
from eumetric.book import lite
from eumetric.book.lite import rpds, runtime

VALIDATE = """import altair as alt, rpds
print(rpds.__file__)
for mark in ("line", "scribble"):
    try:
        alt.Chart.from_dict({"data": {"name": "t"}, "mark": {"type": mark}})
        print(mark, "passes")
    except Exception as error:
        print(type(error).__name__, error)
"""


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/index.html").write_text("the site")
    return tmp_path / "site"


def made_up_pyodide(folder, version="0.27.7", without=None, damaged=None):
    names = [name for name in (*runtime.FOR_THE_KERNEL, *runtime.COMPILED) if name != without]
    folder.mkdir()
    for name in (*runtime.INTERPRETER, *names):
        (folder / name).write_text("cut short" if name == damaged else "whole")
    checksum = sha256(b"whole").hexdigest()
    packages = {name: {"file_name": name, "sha256": checksum, "depends": []} for name in names}
    lock = {"info": {"version": version}, "packages": packages}
    (folder / runtime.LOCK).write_text(json.dumps(lock))
    return str(folder)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"version": "0.28.1"}, "holds Pyodide 0.28.1, and the kernel needs 0.27"),
        ({"without": "scipy"}, "lacks the package scipy"),
        ({"damaged": "numpy"}, "numpy in .* is damaged"),
    ],
)
def test_an_unfit_pyodide_is_refused_and_the_last_output_kept(tmp_path, site, fault, message):
    earlier = tmp_path / "output" / lite.MARK
    earlier.parent.mkdir(parents=True)
    earlier.write_text("earlier")
    with pytest.raises(InputError, match=message):
        lite.build(site, tmp_path / "output", made_up_pyodide(tmp_path / "pyodide", **fault))
    assert earlier.read_text() == "earlier"


def test_a_folder_that_is_no_pyodide_is_named(tmp_path, site):
    with pytest.raises(InputError, match=r"cannot read pyodide-lock\.json from .* Set PYODIDE"):
        lite.build(site, tmp_path / "output", str(site))
    (site / runtime.LOCK).write_text("<html>")
    with pytest.raises(InputError, match="is not that of a Pyodide"):
        lite.build(site, tmp_path / "output", str(site))
    assert not (tmp_path / "output").exists()


@pytest.mark.parametrize(
    ("source", "output", "message"),
    [
        ("mine", "output", "is not a built site"),
        ("site", "mine", "is not an earlier output"),
        ("site", "site", "overlaps the site"),
        ("site", "site/inside", "overlaps the site"),
        ("site", ".", "overlaps the site"),
    ],
)
def test_no_folder_of_the_users_is_replaced(tmp_path, site, source, output, message):
    (tmp_path / "mine").mkdir()
    with pytest.raises(InputError, match=message):
        lite.build(tmp_path / source, tmp_path / output, str(site))


def test_altair_judges_charts_alike_with_rpds_and_with_its_stand_in(tmp_path):
    real_file, real = run(tmp_path, "-c", VALIDATE).stdout.split("\n", 1)
    shutil.copy(rpds.__file__, tmp_path)
    our_file, ours = run(tmp_path, "-c", VALIDATE).stdout.split("\n", 1)
    assert our_file != real_file
    assert ours == real
    assert ours.startswith("line passes\n") and "scribble passes" not in ours
