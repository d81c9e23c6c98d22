"""What Funk's rows of the scorecard rest on, and how many there are of each kind."""

import numpy as np
import pandas as pd
import pytest
from support.evidence import mislabelled

from eumetric import data_dir, scorecard
from eumetric.replication import papers, summary
from eumetric.troll import model

CARD = scorecard("funk1983").set_index("id", drop=False)


def wrapped(name, change):
    """A break that passes the result of one equation, and then its arguments, to `change`."""
    sound = getattr(model, name)
    return lambda patch: patch.setattr(model, name, lambda *a: change(sound(*a), *a))


BREAKS = [
    wrapped("natural_hazard", lambda hazard, *_: 30 * hazard),
    wrapped("exposure", lambda months, *_: 0.1 * months),
    wrapped("hooking_integral", lambda integral, *_: 3 * integral),
    wrapped("selectivity", lambda s, *_: 4 * s),
    wrapped("worth", lambda worth, stock, group, *_: worth * (1 if group.name == "4" else 1e-12)),
    wrapped("worth", lambda worth, *_: np.ones_like(worth)),
]


@pytest.mark.filterwarnings("ignore:the best limit is the")  # A broken model peaks off the grid.
def test_the_models_rows_move_when_it_is_broken_and_no_others_do():
    assert mislabelled("funk1983", *BREAKS) == []


def test_the_counts():
    assert summary(CARD).loc["funk1983"].to_dict() == {
        "model": 90,
        "reproduced": 69,
        "calibrated": 2,
        "missed": 19,
        "side": 99,
        "side_reproduced": 81,
        "not_computed": 8,
    }


def test_the_calibrated_rows():
    calibrated = CARD.index[CARD.status == "calibrated"]
    assert list(calibrated) == ["headline_abstract_limit", "headline_value_gain"]


def test_the_claim_counts_the_passes_that_miss_the_printed_digit():
    printed = pd.read_csv(data_dir("funk1983") / "published.csv", dtype=str).set_index("id").printed
    half_a_digit = 0.5 / 10 ** printed.str.partition(".")[2].str.len()
    misses = (CARD.computed - CARD.printed).abs() > half_a_digit
    count = (misses & (CARD.status == "reproduces")).sum()
    assert f"apart from {count} that" in papers()["funk1983"].claim
