"""Write the book's scenes of fish and boats: `python docs/drawing/scenes.py`."""

from crab_history import crab_boom_and_bust
from scenes_openers import harbour, many_fishes, survey_and_model, unseen_stock
from scenes_salmon import chinook_life, fork_and_total_length, keep_or_release, trawl_bycatch
from svg import store

SCENES = [
    unseen_stock,
    chinook_life,
    fork_and_total_length,
    keep_or_release,
    crab_boom_and_bust,
    survey_and_model,
    many_fishes,
    harbour,
    trawl_bycatch,
]

if __name__ == "__main__":
    for scene in SCENES:
        store(scene.__name__, scene())
