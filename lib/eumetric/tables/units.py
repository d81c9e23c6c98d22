"""Units as people write them in a cell, and whether one disagrees with its column."""

import re

from eumetric._core.fields import Column, Number

SPELLINGS = {
    "mm": r"mm|millimet(re|er)s?",
    "cm": r"cm|centimet(re|er)s?",
    "in": r"in|inch|inches",
    "g": r"g|grams?|grammes?",
    "kg": r"kgs?|kilos?|kilograms?",
    "lb": r"lbs?|pounds?",
    "t": r"t|mt|tonnes?|tons?",
    "year": r"y|yrs?|years?|yearly|annual",
    "month": r"mo|months?|monthly",
    "fish": r"fish",
    "thousands": r"thousands?|1000s",
    "millions": r"millions?",
}
# Words and signs around a unit, as in "per year", "1/yr", "year^-1" and "g from mm".
FILLER = re.compile(r"\b(a|per|from|and|none|no unit|of fish)\b|^1\s*/|[-−]1\b|⁻¹|[-–/,;.^()]")


def words(text: str) -> list[str]:
    """The words of a cell without its filler, and with each unit in its one spelling."""
    return [
        next((unit for unit, forms in SPELLINGS.items() if re.fullmatch(forms, word)), word)
        for word in FILLER.sub(" ", text.casefold()).split()
    ]


def disagrees(cell: str, name: str, column: Column) -> bool:
    """Whether a cell holds just a unit, and the column is known to be in another."""
    found = words(cell)
    if not isinstance(column, Number) or len(found) != 1 or found[0] not in SPELLINGS:
        return False
    # The first word of a name is what it measures, as in t_max.
    own = SPELLINGS.keys() & words(" ".join([*name.split("_")[1:], column.unit]))
    return bool(own) and found[0] not in own
