"""Check lists that have one entry for each age of a cohort: no blanks, and no age skipped."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError


def consecutive_ages(catch: ArrayLike, ages: ArrayLike | None) -> Array | None:
    """The ages of a cohort's catches, if the caller gave them or a Series carries them."""
    name = "ages"
    if ages is None:
        if not isinstance(catch, pd.Series):
            return None
        # A row of a wide table is labelled with text, such as "3" or "7+".
        labels = pd.to_numeric([str(label).rstrip("+") for label in catch.index], errors="coerce")
        if np.isnan(labels).any():
            return None
        # Row numbers count from 0, or are evenly spaced if the cohort came from a longer table.
        spacing = set(np.diff(labels))
        row_numbers = len(spacing) == 1 and (min(spacing) > 1 or labels[0] == 0)
        if row_numbers and catch.index.name is None:
            return None
        name, ages = "the index of catch", labels
    ages = filled(name, ages)
    gaps = np.flatnonzero(~np.isclose(np.diff(ages), 1))
    if gaps.size:
        before, after = ages[gaps[0] : gaps[0] + 2]
        raise InputError(
            f"{name} goes from {before:g} to {after:g}, but a cohort needs every age, youngest "
            "first; give 0 for an age at which none were caught"
            + ("" if name == "ages" else ", or pass ages= if the index is something else")
        )
    return ages


def filled(name: str, values: ArrayLike, ages: Array | None = None) -> Array:
    """A list of numbers with no blanks, and with one entry for each age if ages are given."""
    entries = np.asarray(values, dtype=object)
    if entries.ndim != 1 or not entries.size:
        raise InputError(
            f"{name} must be a list with one entry for each age; got shape {entries.shape}"
        )
    if ages is not None and entries.size != ages.size:
        raise InputError(f"{name} has {entries.size} entries, but there are {ages.size} ages")
    for position, entry in enumerate(entries):
        if pd.isna(entry) is True or (isinstance(entry, str) and not entry.strip()):
            place = f"index {position}" if ages is None else f"age {ages[position]:g}"
            raise InputError(
                f"{name} is blank at {place}; give a number there, or remove a trailing blank row"
            )
    return checks.numbers(name, values)
