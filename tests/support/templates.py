"""The book's data folders, each with the loaders that its README names."""

import re
from dataclasses import fields, is_dataclass
from importlib import import_module

import numpy as np
import pandas as pd

from eumetric import data_dir
from eumetric.tables.templates import table_folders

LOADER = re.compile(r"`(?:eumetric\.)?([\w.]+)\.(\w+)\(folder\)`")
FOLDERS = [name for name in table_folders() if any(data_dir(name).glob("*.csv"))]


def loaders(name):
    """Each function that the folder's README writes as `module.function(folder)`."""
    named = dict.fromkeys(LOADER.findall((data_dir(name) / "README.md").read_text("utf-8")))
    return [getattr(import_module(f"eumetric.{module}"), function) for module, function in named]


def loaded(name, folder, **options):
    """All that the loaders of the templates `name` read from a folder, to compare exactly."""
    return [plain(load(folder, **options)) for load in loaders(name)]


def plain(value):
    """Records, tables and arrays as lists and dictionaries, in which a blank equals a blank."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, pd.DataFrame | pd.Series):
        return plain(pd.DataFrame(value).to_dict("split"))
    if isinstance(value, np.ndarray):
        return plain(value.tolist())
    if hasattr(value, "items"):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return "blank" if isinstance(value, float) and np.isnan(value) else value
