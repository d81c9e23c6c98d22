"""The package works away from the checkout."""

import os
import subprocess
import sys
import zipfile

from support import ROOT


def test_a_wheel_carries_the_book_and_a_students_copy_builds(tmp_path):
    def run(*command, cwd=tmp_path):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
        result = subprocess.run(
            [sys.executable, *command], cwd=cwd, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    run("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    assert str(tmp_path) in run("-c", "import eumetric; print(eumetric.data_dir())")

    run("-m", "eumetric", "copy", "book", "--without-solutions")
    # One lesson stands for the rest, which `make book` has already built.
    (tmp_path / "book/_toc.yml").write_text(
        "format: jb-book\nroot: chapters/size_limits/01_survival"
    )
    run("-c", "from jupyter_book.cli.main import main; main()", "build", "book")

    page = (tmp_path / "book/_build/html/chapters/size_limits/01_survival.html").read_text("utf-8")
    assert 'class="eumetric-explore"' in page
    assert "Count the dead" in page
    assert "Solution to" not in page
