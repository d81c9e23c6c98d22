import gc
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collection_finish():
    """Or the garbage collector goes through every library and test, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def yields_program(tmp_path_factory):
    """Funk's own program, compiled."""
    source = os.environ.get("EUMETRIC_YIELDS_F")
    if not source or not shutil.which("gfortran"):
        pytest.skip("needs gfortran, and the path of Funk's listing in EUMETRIC_YIELDS_F")
    program = tmp_path_factory.mktemp("fortran") / "yields"
    subprocess.run(["gfortran", "-O2", "-std=legacy", "-o", program, Path(source)], check=True)
    return program


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data sets, which are not ours to ship."""
    folder = os.environ.get("EUMETRIC_PUBLIC_DATA")
    if not folder:
        pytest.skip("needs the folder of public data sets in EUMETRIC_PUBLIC_DATA")
    return Path(folder)
