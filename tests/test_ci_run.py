"""Which skips `.ci/run` excuses. A stand-in for make runs pytest on a few small tests."""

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

def test_another():
    {}
"""


def ci_run(folder, another, *, originals):
    clone, tools = folder / "clone", folder / "tools"
    script = shutil.copytree(ROOT / ".ci", clone / ".ci") / "run"
    (clone / "test_small.py").write_text(TESTS.format(another))
    if originals:
        reference = re.search(r"^reference=(\S+)", script.read_text(), re.MULTILINE)[1]
        (clone / reference / "crisp").mkdir(parents=True)
    tools.mkdir()
    pytest_alone = f'PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 "{sys.executable}" -m pytest -ra'
    for name, command in {"make": pytest_alone, "chromium": "", "gfortran": ""}.items():
        (tools / name).write_text(f"#!/bin/sh\n{command}\n")
        (tools / name).chmod(0o755)
    environment = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(["bash", script], env=environment, capture_output=True, text=True)


def test_a_lone_clone_passes_and_says_what_it_left_out(tmp_path):
    result = ci_run(tmp_path, "pass", originals=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert re.search(r"Left out 12 .*\n  test_small.py: needs EUMETRIC_CRISP_DIR", result.stdout)
    assert re.search(r"Left out 1 .*\n  test_small.py: needs EUMETRIC_YIELDS_F", result.stdout)


def test_with_the_originals_everything_runs(tmp_path):
    result = ci_run(tmp_path, "pass", originals=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "15 passed" in result.stdout
    assert "Left out" not in result.stdout


@pytest.mark.parametrize(
    ("originals", "reason"),
    [(False, "needs Chromium"), (True, "needs Chromium"), (True, "needs EUMETRIC_CRISP_DIR")],
)
def test_any_other_skip_fails(tmp_path, originals, reason):
    result = ci_run(tmp_path, f"pytest.skip({reason!r})", originals=originals)
    assert result.returncode == 1
    assert "without excuse: 1." in result.stderr


def test_a_failing_test_fails(tmp_path):
    assert ci_run(tmp_path, "assert False", originals=False).returncode == 1
