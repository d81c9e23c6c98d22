"""Hold the numbers in a notebook's prose to the ones that it computes."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from eumetric.errors import InputError

NUMBER = re.compile(r"(?P<whole>[-−]?\d[\d,]*)(?:\.(?P<decimals>\d+))?(?P<percent>%)?")


def check_prose(claims: Mapping[str, ArrayLike]) -> None:
    """Assert that the first number in each phrase is its value, rounded: {"gains 8.1%": 0.0811}.

    The book's tests also require each phrase to stand in the notebook's text.
    """
    wrong = []
    for phrase, value in claims.items():
        found = NUMBER.search(phrase)
        if found is None:
            raise InputError(f"the phrase {phrase!r} has no number to check")
        decimals = found["decimals"] or ""
        quoted = float(f"{found['whole']}.{decimals}".replace(",", "").replace("−", "-"))
        computed = np.asarray(value).item() * (100 if found["percent"] else 1)
        if not abs(computed - quoted) <= 0.5000001 * 10 ** -len(decimals):
            wrong.append(f"the text says {phrase!r}, but the value is {computed:.6g}")
    if wrong:
        raise AssertionError("; ".join(wrong))
