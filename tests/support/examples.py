"""Find and run the examples on the library's pages."""

import io
import os
import re
from contextlib import redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

from bs4 import BeautifulSoup

from eumetric.book import entries, pages
from eumetric.book.style import BUILDING

from . import ROOT

API = ROOT / "chapters/reference/api.md"
PAGES = [API, *pages.markdown_pages(API.with_suffix(""))]
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)\n```$)?", re.M | re.S)


class Example(NamedTuple):
    entries: list
    code: str
    result: str


def examples(text):
    """A page's entries and code. An example belongs to the directive that it directly follows."""
    found, blocks = [], [block for block in pages.BLOCK.finditer(text) if block["name"] == "api"]
    following = {block.end() + len("\n\n"): entries.named(block["argument"]) for block in blocks}
    for example in EXAMPLE.finditer(text):
        found.append(Example(following.pop(example.start(), []), example[1], example[2] or ""))
    return found + [Example(without, "", "") for without in following.values()]


def shown(code):
    """What the code prints, with the caption of each figure and table; and its variables."""
    variables = {"__name__": "example"}
    with (
        redirect_stdout(io.StringIO()) as printed,
        patch.dict(os.environ, {BUILDING: "1"}),
        patch("IPython.core.interactiveshell.InteractiveShell.initialized", return_value=True),
        patch("IPython.core.interactiveshell.InteractiveShell.instance"),
        patch("IPython.core.display_functions.publish_display_data", _print_caption),
    ):
        exec(code, variables)
    return "\n".join(line.rstrip() for line in printed.getvalue().splitlines()), variables


def _print_caption(data, **_):
    html = BeautifulSoup(data["text/html"], "html.parser")
    if html.select(".eumetric-explore"):  # its caption is drawn by a script
        print(data["text/plain"].splitlines()[0])
    else:
        print((html.find("figcaption") or html).text)
