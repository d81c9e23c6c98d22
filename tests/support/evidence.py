"""Prove a paper's `evidence` column, by breaking its core model and seeing which rows move."""

import numpy as np
import pytest

from eumetric import scorecard


def mislabelled(paper, *breaks):
    """The ids of the rows whose evidence is wrong. Each break is given a MonkeyPatch, in turn."""
    sound = scorecard(paper)
    moved = np.zeros(len(sound), bool)
    for plant in breaks:
        with pytest.MonkeyPatch.context() as patch:
            plant(patch)
            broken = scorecard(paper)
        moved |= ~np.isclose(broken.computed, sound.computed, rtol=1e-7, atol=1e-12, equal_nan=True)
    return sound.id[moved != (sound.evidence == "model")].tolist()
