"""A pytest plugin: the kernels that nbval starts check the prose, and no other kernel does."""

import os

import pytest

from eumetric._core.lessons import CHECKING


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if item.path.suffix == ".ipynb":
        os.environ[CHECKING] = "1"
    else:
        os.environ.pop(CHECKING, None)
