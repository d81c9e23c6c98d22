"""What the manual's two worked examples test, and how much of the model they leave untested."""

import inspect

from support.evidence import mislabelled

from eumetric import scorecard
from eumetric.coast import model
from eumetric.replication import summary

PAPER = "crisp-theory"
SOUND_SHAKERS = model.shakers


def weight_stocks_by_squared_catch(patch):
    def shakers(n, catch, s, too_small, h):
        return SOUND_SHAKERS(n, catch**2, s, too_small, h)

    patch.setattr(model, "shakers", shakers)


def lose_every_other_equation(patch):
    def lost(*args, **kwargs):
        raise AssertionError("a printed number reached this equation")

    for name, function in inspect.getmembers(model, inspect.isfunction):
        if function.__module__ == model.__name__ and name != "shakers":
            patch.setattr(model, name, lost)


def test_the_rows_of_the_model_are_those_that_a_wrong_shaker_recipe_moves():
    assert mislabelled(PAPER, weight_stocks_by_squared_catch, lose_every_other_equation) == []


def test_no_printed_number_tests_any_other_equation(monkeypatch):
    sound = scorecard(PAPER)
    lose_every_other_equation(monkeypatch)
    assert scorecard(PAPER).computed.equals(sound.computed)


def test_the_counts():
    card = scorecard(PAPER)
    assert summary(card).loc[PAPER].to_dict() == {
        "model": 59,
        "reproduced": 59,
        "calibrated": 0,
        "missed": 0,
        "side": 56,
        "side_reproduced": 54,
        "not_computed": 0,
    }
    assert not (card.status == "calibrated").any()
