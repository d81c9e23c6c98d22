"""How a calculation refuses or doubts its input, and how it names the place."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from os import PathLike

# A warning points at the user's own line: the first that is in none of these.
NOT_THE_USER = {"eumetric", "dataclasses", "functools", "contextlib", "numpy", "pandas", "scipy"}
_place: ContextVar[str] = ContextVar("place", default="")


class InputError(ValueError):
    """An argument or a table is unusable. The message says where, and what would be accepted."""

    placed = False


class ConvergenceError(RuntimeError):
    """A solver could not meet its target."""


class InputWarning(UserWarning):
    """An input is possible but implausible. The message says what was probably meant.

    It marks a likely slip of units, a setting with no effect, an optimum on an edge, or a run that
    has not settled. The result is still that of the input as it was given.
    """


def warn(doubt: str, kind: type[InputWarning] = InputWarning) -> None:
    """Warn of an implausible input, at the line of the user's code that gave it."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in NOT_THE_USER:
        frame, level = frame.f_back, level + 1
    warnings.warn(": ".join(filter(None, [_place.get(), doubt])), kind, stacklevel=level)


def place(path: str | PathLike[str], sheet: str = "", row: object = None, column: str = "") -> str:
    """A place in a user's files, in the one form that every message gives it."""
    parts = [
        str(path),
        f"sheet {sheet!r}" if sheet else "",
        "" if row is None else f"row {row}",
        f"column {column!r}" if column else "",
    ]
    return ", ".join(filter(None, parts))


def error_at(
    path: str | PathLike[str],
    problem: str,
    *,
    sheet: str = "",
    row: object = None,
    column: str = "",
) -> InputError:
    """An InputError, to raise, that names its place."""
    error = InputError(f"{place(path, sheet, row, column)}: {problem}")
    error.placed = True
    return error


@contextmanager
def errors_in(folder: str | PathLike[str]) -> Iterator[None]:
    """Name a folder, or any other place, in each error and warning that has no nearer place."""
    token = _place.set(str(folder))
    try:
        yield
    except InputError as problem:
        raise (problem if problem.placed else error_at(folder, str(problem))) from None
    finally:
        _place.reset(token)
