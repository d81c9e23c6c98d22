"""Boil results down to a few lines each, and compare today's with the lines recorded."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

SAMPLES = 5
RTOL = 1e-9
ROUNDING = 1e-12  # of a column's largest sample: a zero may come out as a trace


def summarise(results):
    return {name: _summary(result) for name, result in results.items()}


def _summary(result):
    if isinstance(result, pd.DataFrame):
        columns = {str(name): _digest(result[name]) for name in result}
        levels = range(result.index.nlevels)
        index = {
            str(result.index.names[k]): _digest(result.index.get_level_values(k)) for k in levels
        }
        return {"index": index, "columns": columns}
    return {"values": _digest(result)}


def _digest(values):
    """The shape, a few evenly spaced values and, for numbers, two sums that every value moves.

    The second sum weights each value by its place, so that a change of order shows.
    """
    array = np.asarray(list(values.values()) if isinstance(values, Mapping) else values)
    flat = array.ravel()
    places = np.unique(np.linspace(0, flat.size - 1, min(SAMPLES, flat.size)).astype(int))
    shape = "x".join(map(str, array.shape))
    if array.dtype.kind not in "biuf":
        return [shape, *("" if pd.isna(item) else str(item) for item in flat[places])]
    numbers = flat[places].astype(float).tolist()
    if flat.size > SAMPLES:
        sizes = np.abs(np.nan_to_num(flat.astype(float), nan=0, posinf=0, neginf=0))
        numbers += [sizes.mean(), (sizes * np.linspace(0, 2, flat.size)).mean()]
    return [shape, *(float(f"{x:.13g}") if np.isfinite(x) else str(x) for x in numbers)]


def _agree(old, new):
    scale = max((abs(x) for x in old if isinstance(x, float)), default=0)

    def close(a, b):
        if isinstance(a, str) or isinstance(b, str):
            return a == b
        return abs(a - b) <= RTOL * abs(a) + ROUNDING * scale

    return len(old) == len(new) and all(map(close, old, new))


def missing_columns(released, frame):
    """An objection, unless the released columns are all there, in the same relative order."""
    kept = [str(name) for name in frame.columns if str(name) in released]
    if kept != list(released):
        yield f"the columns were {list(released)}, and are {list(frame.columns)}"


def differences(recorded, result):
    """How a result departs from its recorded summary.

    A table may have gained columns, and a Series may have gained named entries at its end.
    """
    if isinstance(result, pd.Series) and "values" in recorded:
        released = int(recorded["values"][0])
        if all(isinstance(label, str) for label in result.index[released:]):
            result = result.iloc[:released]
    today = _summary(result)
    if today.keys() != recorded.keys():
        yield f"has become a {type(result).__name__}"
    elif "values" in recorded:
        if not _agree(recorded["values"], today["values"]):
            yield f"was {recorded['values']}, and is {today['values']}"
    else:
        yield from missing_columns(recorded["columns"], result)
        for part in ("index", "columns"):
            for name, old in recorded[part].items():
                if not _agree(old, new := today[part].get(name, [])):
                    yield f"{name} in the {part} was {old}, and is {new or 'gone'}"
