"""What spares a kernel its start-up: it is forked, and finds Vega already bundled."""

import os
import sys

import pytest
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from eumetric.book import style
from eumetric.book.kernels import forked_kernels

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked only on Linux")
SURROUNDINGS = """import os, sys, matplotlib, pandas, helper
print(helper.K, os.getcwd(), os.environ["STOCK"], sys.path, sorted(dir()))
print(matplotlib.get_backend(), pandas.get_option("display.max_columns"))"""


def printed(code, folder, **variables):
    notebook = new_notebook(cells=[new_code_cell(code)])
    NotebookClient(notebook).execute(cwd=str(folder), env=os.environ | variables)
    return "".join(output.text for output in notebook.cells[0].outputs)


@pytest.fixture(scope="module", autouse=True)
def forking():
    with forked_kernels():
        yield


def test_it_has_the_surroundings_of_a_new_kernel(tmp_path):
    code = f"import sys; print('sympy' in sys.modules)\n{SURROUNDINGS}"
    (tmp_path / "helper.py").write_text("K = 5")
    forked = printed(code, tmp_path, STOCK="cod").splitlines()
    (tmp_path / "matplotlibrc").touch()  # which only a new kernel could read
    new = printed(code, tmp_path, STOCK="cod").splitlines()
    assert (forked[0], new[0]) == ("True", "False")
    assert forked[1:] == new[1:]


def test_kernels_share_neither_changes_nor_random_numbers(tmp_path):
    code = "import numpy as np; print(np.pi, np.random.random()); np.pi = 3"
    first, second = (printed(code, tmp_path).split() for _ in range(2))
    assert first[0] == second[0] == "3.141592653589793"
    assert first[1] != second[1]


def test_a_kernel_that_dies_is_noticed(tmp_path):
    with pytest.raises(DeadKernelError):
        printed("import os; os._exit(1)", tmp_path)


def test_vega_is_bundled_once_for_all_kernels_and_needs_no_cache(tmp_path, monkeypatch):
    bundles = iter(["first", "second"])
    monkeypatch.setattr(style, "_bundle_vega", lambda: next(bundles))
    in_a_new_kernel = style.vega_script.__wrapped__
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert in_a_new_kernel() == in_a_new_kernel() == "first"
    (tmp_path / "no_folder").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "no_folder"))
    assert in_a_new_kernel() == "second"
