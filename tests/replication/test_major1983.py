"""Which of Major's rows test the model, and what the model itself has for Tables 4 and 5."""

import numpy as np
import pytest
from support.evidence import mislabelled

from eumetric import scorecard
from eumetric.bycatch import model
from eumetric.replication import summary
from eumetric.replication.major1983 import PAPER, own_cells


@pytest.fixture(scope="module")
def card():
    return scorecard("major1983")


def broken(name, equation):
    return lambda patch: patch.setattr(model, name, equation)


def test_only_the_rows_of_the_model_move_when_it_is_broken():
    assert not mislabelled(
        "major1983",
        broken("growth_rate", lambda w_sea, w_coast, dt: (w_coast / w_sea - 1) / dt),
        broken("maturity", lambda p, m, dt: p / p.sum(axis=0) * np.ones_like(m)),
        broken("survival", lambda m, dt: 1 / (1 + m * dt)),
        broken("gain", lambda g, dt: 1 + g * dt),
    )


def test_the_counts(card):
    assert summary(card).loc["major1983"].to_dict() == {
        "model": 121,
        "reproduced": 121,
        "calibrated": 0,
        "missed": 0,
        "side": 553,
        "side_reproduced": 526,
        "not_computed": 13,
    }
    assert not (card.status == "calibrated").any()


def test_the_claim_and_the_notes_give_the_models_own_cells(card):
    rows = card.set_index("id").join(own_cells().rename("own"), how="inner")
    matches = (rows.own - rows.printed).abs() <= rows.tolerance
    assert f"match {matches.sum()} of their {len(rows)} entries" in PAPER.claim
    noted = rows.note.str.extract(r"own cell gives (\S+)$", expand=False).astype(float)
    assert ((noted - rows.own).abs() / rows.tolerance).round(9).max() <= 0.1
    assert noted.notna().all()
    assert 36 < (rows.own - rows.computed).filter(like="t4_n").abs().max() <= 37


def test_the_models_own_cells_add_up_to_the_printed_result():
    own = own_cells()
    weights, exponents = (own.filter(like=column).to_numpy() for column in ("t4_p", "t5_x"))
    assert weights @ np.exp(exponents) == pytest.approx(2.36, abs=0.005)
    assert own.filter(like="t4_kg").sum() == pytest.approx(279_908, abs=0.5)
