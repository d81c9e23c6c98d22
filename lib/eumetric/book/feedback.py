"""`Check` tells a student whether an answer is right, and what is wrong if it is not."""

import sys
import traceback
from collections.abc import Mapping
from types import CodeType, TracebackType
from typing import Any, Self

import numpy as np
import pandas as pd

RIGHT = "Right."
WRONG = "Not yet."
BLANK = "Not answered yet. Replace each ... above with your own code, and run both cells."
NO_RETURN = "Does your function end with a return?"

# Words from one of Python's messages, and what they usually mean. The first to match is used.
PYTHON_SLIPS = {
    "NoneType": NO_RETURN,
    "for ^:": "A power is written with **, not ^.",
    "bitwise_xor": "A power is written with **, not ^.",
    "name 'ln' is not": "The natural logarithm is np.log.",
    "name 'log' is not": "The natural logarithm is np.log.",
    "name 'exp' is not": "The exponential is np.exp.",
    "name 'sqrt' is not": "The square root is np.sqrt.",
    "is not defined": "Have you run all the cells above?",
    "must have different signs": "The function that you search must cross zero between the bounds.",
}


class _Objection(Exception):
    """Ends a check at its first fault."""


class Check:
    """Use as `with Check() as check:`. It prints one verdict, and no error gets out of it.

    An answer that still holds `...` counts as not yet given. Any of the notebook's variables that
    the check sets gets its old value back.
    """

    def __enter__(self) -> Self:
        self._passed = 0
        self._variables = sys._getframe(1).f_globals
        self._before = dict(self._variables)
        return self

    def __exit__(self, _: object, error: BaseException | None, where: TracebackType | None) -> bool:
        self._variables.update(self._before)
        if isinstance(error, KeyboardInterrupt):
            return False
        if error is None and not self._passed:
            raise AssertionError("this check tests nothing: call `equal` or `that` inside it")
        print(RIGHT if error is None else _verdict(error, where))
        return True

    def equal(
        self,
        what: str,
        answer: object,
        expected: object,
        slips: Mapping[str, object] | None = None,
        tolerance: float = 1e-4,
    ) -> None:
        """Hold numbers, an array or a word to what is expected, which is never printed.

        `what` starts a sentence, such as "The catch at F = 0.5". `slips` maps advice to the value
        that a likely mistake gives. `tolerance` is relative.
        """
        self.answered(answer)
        if answer is None:
            raise _Objection(f"{WRONG} {what} is None. {NO_RETURN}")
        fault = _fault(answer, expected, tolerance)
        if fault:
            advice = _advice(answer, slips or {}, tolerance) or _advice(
                answer, _common_slips(expected), tolerance
            )
            raise _Objection(f"{WRONG} {what} {fault} {advice}".rstrip())
        self._passed += 1

    def that(self, holds: object, advice: str) -> None:
        """Give the advice unless the condition holds, in every element if it is an array."""
        self.answered(holds)
        if not np.all(np.asarray(holds)):
            raise _Objection(f"{WRONG} {advice}")
        self._passed += 1

    def answered(self, *answers: object) -> None:
        """Stop here if any of these is still blank."""
        if any(map(_is_blank, answers)):
            raise _Objection(BLANK)


def _is_blank(answer: object) -> bool:
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    elif isinstance(answer, pd.Series | pd.DataFrame | np.ndarray):
        cells = np.asarray(answer)
        answer = cells.tolist() if cells.dtype == object else None
    return any(map(_is_blank, answer)) if isinstance(answer, list | tuple) else answer is ...


def _common_slips(expected: object) -> dict[str, object]:
    if isinstance(expected, str):
        return {}
    right = expected if isinstance(expected, pd.Series) else np.asarray(expected, dtype=float)
    return {"Check its sign.": -right, "Is it a percentage, and not a share?": 100 * right}


def _advice(answer: object, slips: Mapping[str, object], tolerance: float) -> str:
    """The advice for the slip that gives this answer, or "" if none does."""
    # Two slips may give nearly the same value, so look for a close match first.
    for margin in (tolerance / 100, tolerance / 10, tolerance):
        for advice, slip in slips.items():
            if not _fault(answer, slip, margin):
                return advice
    return ""


def _fault(answer: Any, expected: Any, tolerance: float) -> str:  # noqa: ANN401
    """The end of a sentence that says how the answer is wrong, or "" if it is right."""
    if isinstance(expected, str):
        return "" if str(answer).strip().lower() == expected.lower() else f"is not {answer!r}."
    if isinstance(answer, Mapping) and isinstance(expected, pd.Series):
        answer = pd.Series(answer)
    both_labelled = isinstance(answer, pd.Series) and isinstance(expected, pd.Series)
    if both_labelled and answer.index.is_unique and set(answer.index) == set(expected.index):
        answer = answer.reindex(expected.index)
    wanted = np.asarray(expected, dtype=float)
    try:
        given = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        return f"should be {_size(wanted)}, but is of type {type(answer).__name__}."
    if given.shape != wanted.shape and not given.size == wanted.size == 1:
        return f"should be {_size(wanted)}, but is {_size(given)}."
    shape = wanted.shape
    given, wanted = given.ravel(), wanted.ravel()
    # Where nought is expected, rounding leaves a trace of the other values.
    trace = 1e-9 * (np.abs(wanted[np.isfinite(wanted)]).max(initial=0) or 1)
    misses = np.flatnonzero(~np.isclose(given, wanted, tolerance, trace, equal_nan=True))
    if not misses.size:
        return ""
    first = misses[0]
    place = f" in place {first + 1} of {given.size}" if given.size > 1 else ""
    if len(shape) == 2 and min(shape) > 1:
        place = f" in row {first // shape[1] + 1}, column {first % shape[1] + 1}"
    if np.isnan(given[first]):
        return f"is not a number{place}."
    side = "high" if given[first] > wanted[first] else "low"
    # The g format would write 357,780 as 3.5778e+05.
    style = ",.0f" if 1e4 <= abs(given[first]) < 1e12 else ",.5g"
    return f"is {given[first]:{style}}{place}, which is too {side}."


def _size(values: np.ndarray) -> str:
    return "one number" if values.size == 1 else f"{' by '.join(map(str, values.shape))} numbers"


def _verdict(error: BaseException, where: TracebackType | None) -> str:
    if isinstance(error, _Objection):
        return str(error)
    # The check's own frame comes first, and shares its variables with the student's functions.
    (own, _), *called = traceback.walk_tb(where)
    theirs = [(frame.f_code, line) for frame, line in called if frame.f_globals is own.f_globals]
    # Python's name for ... is Ellipsis.
    if "ellipsis" in str(error).lower() or any(_has_blank(code) for code, _ in theirs):
        return BLANK
    place = f" in {theirs[-1][0].co_name}, on line {theirs[-1][1]} of its cell" if theirs else ""
    advice = next((text for words, text in PYTHON_SLIPS.items() if words in str(error)), "")
    return f"{WRONG} Python stopped{place}, with {type(error).__name__}: {error}. {advice}".rstrip()


def _has_blank(code: object) -> bool:
    return any(map(_has_blank, code.co_consts)) if isinstance(code, CodeType) else code is ...
