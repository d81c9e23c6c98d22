"""What `.ci/run` excuses and refuses. A stand-in for make runs pytest on a few small tests."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT

TESTS = """import os, pytest

def test_passes():
    assert 1 + 1 == 2

@pytest.mark.parametrize("case", range(12))
@pytest.mark.skipif("EUMETRIC_CRISP_DIR" not in os.environ, reason="needs EUMETRIC_CRISP_DIR")
def test_against_crisp(case):
    assert os.path.isdir(os.environ["EUMETRIC_CRISP_DIR"])

def test_against_funk():
    if "EUMETRIC_YIELDS_F" not in os.environ:
        pytest.skip("needs EUMETRIC_YIELDS_F")

def test_on_public_data():
    if "EUMETRIC_PUBLIC_DATA" not in os.environ:
        pytest.skip("needs EUMETRIC_PUBLIC_DATA")
    assert os.path.isdir(os.environ["EUMETRIC_PUBLIC_DATA"])

def test_another():
    {}
"""
TOOLS = ["chromium", "firefox-esr", "soffice", "gfortran", "npm", "configurable-http-proxy"]
# Stands in for `python -m pip download ... --dest FOLDER NAME==VERSION`.
WRONG_DOWNLOAD = """while [ $# -gt 2 ]; do shift; done
echo changed > "$1/$(echo "$2" | sed 's/-/_/; s/==/-/')-py3-none-any.whl"
"""


def write_program(path, command):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{command}\n")
    path.chmod(0o755)


def ci_run(folder, another, *, originals, pyodide="at hand"):
    clone, tools = folder / "clone", folder / "tools"
    script = shutil.copytree(ROOT / ".ci", clone / ".ci") / "run"
    (clone / "test_small.py").write_text(TESTS.format(another))
    if originals:
        reference = re.search(r"^reference=(\S+)", script.read_text(), re.MULTILINE)[1]
        (clone / reference / "crisp").mkdir(parents=True)
        (clone / reference / "fitting/public").mkdir(parents=True)
    pytest_alone = f'PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 "{sys.executable}" -m pytest -ra'
    write_program(tools / "make", f'[ "$1" != test ] || {pytest_alone}')
    write_program(clone / ".venv/bin/python", WRONG_DOWNLOAD)
    for name in TOOLS:
        write_program(tools / name, "")
    environment = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}", "EUMETRIC_PYODIDE": pyodide}
    return subprocess.run(["bash", script], env=environment, capture_output=True, text=True)


def test_a_lone_clone_passes_and_says_what_it_left_out(tmp_path):
    result = ci_run(tmp_path, "pass", originals=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert re.search(r"Left out 12 .*\n  test_small.py: needs EUMETRIC_CRISP_DIR", result.stdout)
    assert re.search(r"Left out 1 .*\n  test_small.py: needs EUMETRIC_YIELDS_F", result.stdout)
    assert re.search(r"Left out 1 .*\n  test_small.py: needs EUMETRIC_PUBLIC_DATA", result.stdout)


def test_with_the_originals_everything_runs(tmp_path):
    result = ci_run(tmp_path, "pass", originals=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "16 passed" in result.stdout
    assert "Left out" not in result.stdout


@pytest.mark.parametrize(
    ("originals", "reason"),
    [
        (False, "needs Chromium"),
        (False, "needs EUMETRIC_PYODIDE"),
        (True, "needs Chromium"),
        (True, "needs EUMETRIC_CRISP_DIR"),
        (True, "needs EUMETRIC_PUBLIC_DATA"),
    ],
)
def test_any_other_skip_fails(tmp_path, originals, reason):
    result = ci_run(tmp_path, f"pytest.skip({reason!r})", originals=originals)
    assert result.returncode == 1
    assert "without excuse: 1." in result.stderr


def test_a_pyodide_with_another_checksum_stops_the_run_before_any_test(tmp_path):
    result = ci_run(tmp_path, "pass", originals=True, pyodide="")
    assert result.returncode == 1
    assert "checksum differs" in result.stderr
    assert "passed" not in result.stdout


def test_a_failing_test_fails(tmp_path):
    assert ci_run(tmp_path, "assert False", originals=False).returncode == 1
