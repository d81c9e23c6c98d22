"""A pytest plugin: the kernels that nbval starts check the prose, and no other kernel does.

As in a build, they are forked, if there is more than one to start.
"""

import os
import sys
from contextlib import ExitStack

import pytest

from eumetric._core.lessons import CHECKING

FORKING = pytest.StashKey[bool]()


def start_forking(session):
    notebooks = {item.path for item in session.items if item.path.suffix == ".ipynb"}
    if sys.platform != "linux" or len(notebooks) == 1:
        return False
    from eumetric.book.kernels import forked_kernels  # slow to import

    stack = ExitStack()
    stack.enter_context(forked_kernels())
    session.config.add_cleanup(stack.close)
    return True


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if item.path.suffix == ".ipynb":
        os.environ[CHECKING] = "1"
        if FORKING not in item.session.stash:
            item.session.stash[FORKING] = start_forking(item.session)
    else:
        os.environ.pop(CHECKING, None)
