"""Whether a notebook is being run for the built book, or live by a reader."""

import os

BUILDING = "EUMETRIC_BOOK"


def building_book() -> bool:
    return bool(os.environ.get(BUILDING))
