"""Imports run one way."""

import ast
import subprocess
import sys

import pytest

from eumetric._core.paths import PACKAGE

MODELS = ["troll", "bycatch", "crab", "coast", "seasons"]
JUPYTER_STACK = {"matplotlib", "altair", "ipywidgets", "IPython", "sympy", "sphinx", "distributed"}


def imported_by(model):
    for path in (PACKAGE / model).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("model", MODELS)
def test_a_model_imports_no_other_model_and_nothing_above_it(model):
    ours = {name.split(".")[1] for name in imported_by(model) if name.startswith("eumetric.")}
    assert ours & {*MODELS, "book", "replication"} <= {model}


def test_the_models_import_without_the_jupyter_stack():
    code = f"import sys; from eumetric import {', '.join(MODELS)}; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not JUPYTER_STACK & set(loaded.stdout.split())
