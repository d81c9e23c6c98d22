"""Funk (1983): every printed number that the library can compute."""

from eumetric.replication.funk1983 import side_studies, surfaces
from eumetric.replication.paper import Paper, Rows
from eumetric.troll import funk_1983


def compute() -> Rows:
    stock = funk_1983()
    yield from surfaces.rows(stock)
    yield from side_studies.rows(stock)


PAPER = Paper(
    title="Funk (1983): size limits for troll-caught chinook",
    chapter=2,
    claim=(
        "To the printed digit, with nothing fitted. An optimum is the same node of the paper's "
        "grid; Tables 4 and 5 also allow for the rounding of their inputs."
    ),
    headlines=(
        "headline_abstract_limit",
        "headline_conclusion_gain",
        "headline_discussion_limit",
        "headline_discussion_gain",
        "headline_value_limit",
        "headline_value_gain",
        "range_low",
        "range_high",
        "t6_plus_clarence_gain_F0.2",
    ),
    compute=compute,
)
