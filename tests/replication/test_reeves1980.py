"""Which of Reeves and Marasco's rows test the simulator, and how many agree."""

from support.evidence import mislabelled

from eumetric import scorecard
from eumetric.crab import model
from eumetric.replication import summary


def scaled(name, times):
    def plant(patch):
        sound = getattr(model, name)
        patch.setattr(model, name, lambda *arguments: times * sound(*arguments))

    return plant


def test_breaking_the_model_moves_its_rows_and_no_others():
    equations = ("mean_survival", "weight_lb", "share_mated", "price", "size_premium")
    assert mislabelled("reeves1980", *(scaled(name, 0.97) for name in equations)) == []


def test_the_counts():
    card = scorecard("reeves1980")
    assert summary(card).loc["reeves1980"].to_dict() == {
        "model": 474,
        "reproduced": 342,
        "calibrated": 128,
        "missed": 4,
        "side": 67,
        "side_reproduced": 62,
        "not_computed": 22,
    }
    assert (card.status == "calibrated").sum() == 128
