"""Imports run one way, and every model has the same rooms."""

import ast
import re
import subprocess
import sys

import pytest

from eumetric._core import old_names
from eumetric._core.paths import PACKAGE

MODELS = ["troll", "bycatch", "crab", "coast", "seasons", "assessment"]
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


@pytest.mark.parametrize("model", MODELS)
def test_a_model_has_the_common_rooms_and_typesets_its_equations(model):
    rooms = {path.stem for path in (PACKAGE / model).glob("*.py")}
    assert {"model", "records", "results", "loading"} <= rooms
    source = (PACKAGE / model / "model.py").read_text("utf-8")
    assert ".. math::" in ast.get_docstring(ast.parse(source))


def test_retired_modules_are_gone_and_the_library_does_without_them():
    retired = {
        f"{package}.{module}"
        for package, modules in old_names.MODULES.items()
        for module in modules.split()
    }
    files = {
        re.sub(r"(/__init__)?\.py$", "", path.relative_to(PACKAGE.parent).as_posix()).replace(
            "/", "."
        )
        for path in PACKAGE.rglob("*.py")
    }
    assert not retired & files
    assert not retired & {name.rpartition(".")[0] for name in imported_by("")}
