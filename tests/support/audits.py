"""Hold the numbers on a paper's audit page to their computed values."""

from eumetric.book import check_prose

from . import ROOT


def check_audit(paper, claims):
    """Like `check_prose`, for phrases that must stand in chapters/reference/audit/PAPER.md."""
    page = ROOT / f"chapters/reference/audit/{paper}.md"
    text = " ".join(page.read_text("utf-8").split())
    assert [phrase for phrase in claims if phrase not in text] == []
    check_prose(claims)
