"""One position of the sliders, as the JSON that the drawing script takes."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from eumetric.errors import InputError


def split(result: Mapping[str, Any]) -> tuple[str, dict[str, pd.DataFrame]]:
    """The caption and the named tables that an explored function returned."""
    tables = dict(result)
    caption = tables.pop("caption", None)
    if not isinstance(caption, str) or not all(
        isinstance(t, pd.DataFrame) for t in tables.values()
    ):
        raise InputError("an explored function must return a dict of DataFrames and a 'caption'")
    return caption, tables


def encode(result: Mapping[str, Any]) -> dict[str, Any]:
    """A state, with each table as columns of five significant figures."""
    caption, tables = split(result)
    data = {
        name: {str(column): _shorten(values.tolist()) for column, values in table.items()}
        for name, table in tables.items()
    }
    return {"caption": caption, "data": data}


def summary(result: Mapping[str, Any]) -> str:
    """The caption and the size of every drawn column, so that nbval notices a changed curve."""
    caption, tables = split(result)
    sizes = [
        f"{name}.{column} {values[np.isfinite(values)].abs().mean():.4g}"
        for name, table in tables.items()
        for column, values in table.select_dtypes("float").items()
    ]
    return f"{caption}\n  (mean magnitudes: {', '.join(sizes)})"


def to_json(value: object) -> str:
    """Compact JSON that cannot close the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _shorten(value: object) -> object:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        short = float(f"{value:.5g}")
        return int(short) if short.is_integer() and abs(short) < 1e15 else short
    if isinstance(value, list | np.ndarray):
        return tuple(map(_shorten, value))
    return None if value is pd.NA else value
