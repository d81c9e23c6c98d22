"""Helpers that several test files, and the benchmarks, share."""

from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
SITE = ROOT / "_build" / "html"


def toc_pages():
    """Every page of the book, in reading order, as its path without a suffix."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    chapters = [chapter for part in toc["parts"] for chapter in part["chapters"]]
    entries = [entry for chapter in chapters for entry in (chapter, *chapter.get("sections", ()))]
    return [toc["root"], *(entry["file"] for entry in entries)]
