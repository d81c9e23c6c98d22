"""Every released name can still be imported, and called as it was."""

import functools
import importlib
import json
from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import pytest

from released import FROZEN
from released.interface import objections

MODULES = json.loads((FROZEN / "names.json").read_text("utf-8"))


@pytest.mark.parametrize("module", MODULES)
def test_names_and_arguments(module):
    today = importlib.import_module(module)
    entries = MODULES[module]["names"]
    found = [why for name, entry in entries.items() for why in objections(entry, today, name)]
    assert not found, "\n".join(found)


@pytest.mark.parametrize("module", [name for name in MODULES if "__all__" in MODULES[name]])
def test_import_star(module):
    imported = {}
    exec(f"from {module} import *", imported)
    assert set(MODULES[module]["__all__"]) - set(imported) == set()


def test_import_star_from_a_module_that_has_moved():
    imported = {}
    exec("from eumetric.troll.yields import *; from eumetric.errors import *", imported)
    assert {"yield_per_recruit", "InputError"} <= set(imported)


def renamed(function, **old_arguments):
    wrapper = functools.wraps(function)(lambda: None)
    wrapper.old_arguments = old_arguments
    return wrapper


def judge(entry, **names):
    return "; ".join(objections(entry, SimpleNamespace(**names), "run"))


RUN = {"call": ["stock", "f", "m=0.2", "*", "years=10"]}


@pytest.mark.parametrize(
    ("function", "objection"),
    [
        (lambda f, stock, m=0.2, *, years=10: 0, "stock has left position 1"),
        (lambda stock, f, new=1, m=0.2, *, years=10: 0, "m has left position 3"),
        (lambda stock, f, *, m=0.2, years=10: 0, "m has left position 3"),
        (lambda stock, f, m=0.2, *, years=10, new: 0, "new argument new is required"),
        (lambda stock, f, m=0.2: 0, "years is gone"),
        (lambda stock, f, m=0.3, *, years=10: 0, "default of m was 0.2, and is 0.3"),
        (lambda stock, f, m, *, years=10: 0, "default of m was 0.2, and is gone"),
        (lambda stock, /, f, m=0.2, *, years=10: 0, "stock cannot be given by name"),
        (lambda stock, rate, m=0.2, *, years=10: 0, "f is gone"),
        (renamed(lambda stock, m=0.2, rate=0, *, years=10: 0, f="rate"), "f has left position 2"),
    ],
)
def test_the_checker_objects_to_a_broken_call(function, objection):
    assert objection in judge(RUN, run=function)


@pytest.mark.parametrize(
    "function",
    [
        lambda stock, f, m=0.2, new=1, *, newer=2, years=10.0: 0,
        lambda stock, f=0.1, m=None, years=10: 0,
        renamed(lambda stock, rate, m=0.2, *, span=10: 0, f="rate", years="span"),
    ],
)
def test_the_checker_allows_what_breaks_no_call(function):
    assert judge(RUN, run=function) == ""


def test_the_checker_objects_to_a_removed_name_field_or_method():
    @dataclass
    class Record:
        kept: int

    entry = {"bases": [], "attributes": ["kept", "lost"], "methods": {"grow": ["self"]}}
    assert judge(entry) == "run is gone"
    assert judge(entry, run=Record) == "run: lost is gone; run: grow is gone"


def test_the_checker_objects_to_a_longer_tuple():
    class Best(NamedTuple):
        limit: float
        new: float = 0

    assert "does not unpack" in judge({"call": ["limit"], "bases": ["tuple"]}, run=Best)
