"""Every released name that has moved or changed. Programs that use them keep working."""

import importlib
import pkgutil
import sys
from collections.abc import Callable, Collection
from functools import partial, wraps
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType
from typing import Any, TypeVar

import pandas as pd

Renamed = TypeVar("Renamed", bound=Callable[..., Any])

# Columns and settings of users' tables.
COLUMNS = {
    "handling_mortality": "release_mortality",
    "shaker_mortality": "release_mortality",
    "dollars": "price_usd",
    "terminal_price_per_lb": "terminal_price_usd_per_lb",
}
# Arguments, fields, and the columns of results.
WORDS = COLUMNS | {
    "hooking": "release_mortality",
    "hooking_before": "release_mortality_before",
    "hooking_after": "release_mortality_after",
    "handling_deaths": "release_deaths",
    "price": "price_usd",
    "value_dollars": "value_usd",
    "value": "value_usd",
    "landed_value": "landed_value_usd",
    "shadow_cost": "shadow_cost_usd",
}
FUNCTIONS = {
    "eumetric.troll": {
        "yield_per_recruit": "yield_per_recruit_kg",
        "value_per_recruit": "value_per_recruit_usd",
    },
    "eumetric.crab": {"yield_per_recruit": "yield_per_recruit_lb"},
}
# Rows of the scorecard that a released `published.csv` holds as targets, but whose test was too
# weak. A copy of that file takes these statuses, so that the user's copy of the book still builds.
WITHDRAWN_TARGETS = {"s61-near-zero": "input-lost"}
# What was in one of these is now in another module of the same package, or of `_core`.
MODULES = {
    "eumetric": "age_lists checks cli confidence copying errors paper_tables paths quotients units",
    "eumetric.book": "mode prose script states surfaces",
    "eumetric.bycatch": "cells loss maturity stock",
    "eumetric.coast": "backwards ceilings engine fields fisheries gear harvest life management "
    "non_retention problems production river river_goals run shakers sizes stocks",
    "eumetric.crab": "economics effort equilibrium estimates plan season simulation stock",
    "eumetric.recruitment": "curves fitting",
    "eumetric.replication": "paper",
    "eumetric.replication.funk1983": "side_studies surfaces",
    "eumetric.replication.reeves1980": "appendices calibration options",
    "eumetric.replication.staley1978": "inputs policies predictions size_trials",
    "eumetric.seasons": "adjoint calibration dynamics fishery problem reconstruction rivals search "
    "simulation sizes",
    "eumetric.tables": "columns folders options",
    "eumetric.troll": "advice closures covariance gear hazards hooking prices stock survival tags "
    "yields",
}


def kept(renamed: Renamed) -> Renamed:
    """Let a function or a record take the old names of its arguments, and a record give them."""
    if isinstance(renamed, type):
        maker = "__new__" if issubclass(renamed, tuple) else "__init__"
        setattr(renamed, maker, kept(getattr(renamed, maker)))
        for old, new in getattr(renamed, maker).old_arguments.items():
            setattr(renamed, old, property(attrgetter(new), doc=":meta private:"))
        return renamed
    takes = renamed.__annotations__
    old_arguments = {old: new for old, new in WORDS.items() if new in takes and old not in takes}

    @wraps(renamed)
    def call(*arguments: object, **keywords: object) -> object:
        for old in old_arguments.keys() & keywords.keys():
            # `dataclasses.replace` passes a record's present value under the new name as well.
            if old_arguments[old] in keywords and renamed.__name__ != "__init__":
                raise TypeError(f"{old} is the old name of {old_arguments[old]}; give only one")
            keywords[old_arguments[old]] = keywords.pop(old)
        return renamed(*arguments, **keywords)

    call.old_arguments = old_arguments  # type: ignore[attr-defined]
    return call  # type: ignore[return-value]


def among(columns: Collection[str]) -> dict[str, str]:
    """The old names of a table's columns, each with its new one."""
    return {old: new for old, new in COLUMNS.items() if new in columns and old not in columns}


def with_old_columns(table: pd.DataFrame, old: str) -> pd.DataFrame:
    """A result with a renamed column in its old place under its `old` name, and again at the end.

    The name may follow a prefix, as in troll_value_dollars.
    """
    new = WORDS[old]
    renamed = {name: name.removesuffix(new) + old for name in table if name.endswith(new)}
    return pd.concat([table.rename(columns=renamed), table[list(renamed)]], axis=1)


def served(package: str) -> Callable[[str], Any]:
    """A package's `__getattr__`, which finds its old functions and modules."""

    def find(name: str) -> object:
        if new := FUNCTIONS.get(package, {}).get(name):
            return getattr(sys.modules[package], new)
        if name == "__path__" and package in MODULES:  # It has become a single module.
            return []
        if name in MODULES.get(package, "").split():
            return importlib.import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


class OldModules:
    """Python's last resort for an import: an empty module that looks its names up elsewhere."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, module = name.rpartition(".")
        return ModuleSpec(name, self) if module in MODULES.get(package, "").split() else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an ordinary one."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_search, module.__name__)


def _search(old_module: str, name: str) -> object:
    package = old_module.rpartition(".")[0]
    if name == "__all__":  # `import *` gives the public names of the whole package.
        return getattr(sys.modules[package], name)
    new = FUNCTIONS.get(package, {}).get(name, name)
    homes = ["eumetric._core", package] if package == "eumetric" else [package, "eumetric._core"]
    for home in [] if name.startswith("__") else map(importlib.import_module, homes):
        inner = (found.name for found in pkgutil.iter_modules(home.__path__, f"{home.__name__}."))
        for module in map(importlib.import_module, [home.__name__, *inner]):
            if new in vars(module) and not isinstance(vars(module)[new], ModuleType):
                return vars(module)[new]
    raise AttributeError(f"module {old_module!r} has no attribute {name!r}")


sys.meta_path.append(OldModules())  # type: ignore[arg-type]
