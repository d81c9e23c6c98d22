"""The Markdown pages as a plain viewer shows them, and the command that writes parts of them."""

import re
from functools import cache
from urllib.parse import urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from nbformat.v4 import new_markdown_cell, new_notebook
from support import ROOT

from eumetric._core.copying import copy_book
from eumetric.book import pages
from eumetric.book.refresh import notebooks

PAGES = pages.markdown_pages(ROOT / "chapters")
MYST = re.compile(r"\{[\w:-]+\}(?:<code>|`)|language-\{|(?:^|<p>)(?::|%|\(.+\)=|\+\+\+)", re.M)
ERRATA = "where,source,problem,effect\nTable 1,paper,{},None.\n"


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}")


def plainly(text):
    """The HTML of a viewer that knows no MyST."""
    html = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text)
    return re.sub(r"<!--.*?-->", "", html, flags=re.DOTALL)


@cache
def shown(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = nbformat.reads(text, as_version=4).cells
        text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return BeautifulSoup(plainly(text), "html.parser")


def anchors(path):
    return [tag["id"] for tag in shown(path).select("a[id]")]


@each(PAGES)
def test_page_is_up_to_date(path):
    is_fresh = pages.written(path) == path.read_text("utf-8")
    assert is_fresh, "run python -m eumetric.book.pages"


@each(PAGES)
def test_no_directive_shows_raw(path):
    assert MYST.findall(plainly(path.read_text("utf-8"))) == []


@pytest.mark.parametrize(
    "myst",
    ["```{note}\nA\n```", ":::{note}\nA\n:::", "A {term}`b`", "(a)=\n# B", "A\n: b", "% a"],
)
def test_raw_myst_would_be_found(myst):
    assert MYST.search(plainly(myst))


@each(PAGES + notebooks(ROOT / "chapters"))
def test_links_reach_their_file_and_anchor_without_sphinx(path):
    broken = []
    for link in (urlsplit(tag["href"]) for tag in shown(path).select("a[href]")):
        target = (path.parent / link.path).resolve() if link.path else path
        if link.scheme or ".md" not in (path.suffix, target.suffix):
            continue
        # JupyterLab spells a heading's anchor otherwise than the site, so only an <a id> will do.
        needs_anchor = link.fragment and target.suffix == ".md"
        if not target.is_file() or (needs_anchor and link.fragment not in anchors(target)):
            broken.append(link.geturl())
    assert broken == []


def test_the_errata_page_has_every_row_once_and_the_gravest_first():
    page = (ROOT / "chapters/reference/errata.md").read_text("utf-8")
    listed = re.findall(r"\{errata\} (\S+) (\w+)", page)
    assert [rank for _, rank in listed] == sorted(
        (rank for _, rank in listed), key=pages.RANKS.index
    )
    for path in ROOT.glob("data/*/errata.csv"):
        ranks = [rank for paper, rank in listed if paper == path.parent.name]
        rows = [row for rank in ranks for row in pages.errata(path, rank)]
        assert rows == pages.errata(path)


def test_a_teachers_copy_has_the_same_errata(tmp_path):
    copy_book(tmp_path)
    for path in ROOT.glob("data/*/errata.csv"):
        assert pages.errata(tmp_path / path.relative_to(ROOT)) == pages.errata(path)


def test_every_entry_of_the_glossary_has_an_anchor_of_its_own():
    glossary = ROOT / "chapters/reference/glossary.md"
    _, *entries = shown(glossary).select("p")
    assert [entry.text for entry in entries if len(entry.select("a[id]")) != 1] == []
    assert len(set(anchors(glossary))) == len(entries)
    assert {"adult-equivalents", "popes-approximation", "f01"} <= set(anchors(glossary))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*"a1 _*`$\\[]()<>&~!;", "<b>", "&lt;", "<!--", "\n# "])))
def test_words_from_a_table_stay_text(pieces):
    words = f"A{''.join(pieces)}z"
    page = BeautifulSoup(plainly(pages.as_text(words)), "html.parser")
    assert page.text.split() == words.split()
    assert {tag.name for tag in page.find_all()} <= {"p", "span"}


@pytest.fixture
def page(tmp_path, monkeypatch):
    """An empty reference page, in a book with one lesson and one erratum."""
    monkeypatch.setenv("EUMETRIC_DATA", str(tmp_path / "data"))
    for folder in ("data/pike", "chapters/lakes", "chapters/reference"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "data/pike/errata.csv").write_text(ERRATA.format("A sum is wrong."))
    aims = "**In this notebook**\n\n**You will learn to** count.\n\nSee [A](a.md), [B](https://b)."
    cells = [new_markdown_cell("# Pike"), new_markdown_cell(aims, metadata={"tags": ["aims"]})]
    nbformat.write(new_notebook(cells=cells), tmp_path / "chapters/lakes/01_pike.ipynb")
    return tmp_path / "chapters/reference/page.md"


def test_a_directive_gains_its_text_and_the_text_follows_its_source(page, tmp_path):
    page.write_text("Before.\n\n```{errata} pike\n```\n\nAfter.\n")
    pages.main([str(tmp_path)])
    first = page.read_text()
    text = BeautifulSoup(plainly(first), "html.parser").text
    assert " ".join(text.split()) == (
        "Before. Table 1 A slip of the paper. A sum is wrong. Effect. None. After."
    )
    assert pages.written(page) == first

    (tmp_path / "data/pike/errata.csv").write_text(ERRATA.format("A sign is wrong."))
    assert pages.written(page) == first.replace("A sum", "A sign")


def test_a_lessons_links_are_moved_to_the_page(page):
    page.write_text("```{lessons} lakes\n```\n")
    assert (
        "**[Pike](../lakes/01_pike.ipynb)**\\\n"
        "**Learn to** count. See [A](../lakes/a.md), [B](https://b).\n"
    ) in pages.written(page)


def test_the_api_lists_what_the_site_does(page):
    rst = ".. automodule:: eumetric.catch\n   :exclude-members: solve_f, survivors"
    page.write_text(f"```{{eval-rst}}\n{rst}\n```\n")
    names = set(re.findall(r"^- `(\w+)`: \w", pages.written(page), re.MULTILINE))
    assert {"baranov", "solve_f_from_start"} <= names
    assert not names & {"solve_f", "survivors", "InputError"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<!-- {errata} pike -->\n\nMine.\n\n```{errata} pike\n```\n", "must end with the line"),
        ("```{lessons} rivers\n```\n", "rivers has no numbered notebooks"),
        ("```{errata} perch\n```\n", "perch.errata.csv"),
        ("```{errata} pike advice\n```\n", "changes None is not one of advice"),
        ("```{bibliography}\n```\n", "references.bib"),
    ],
)
def test_a_page_that_cannot_be_written_is_left_alone(page, text, cause):
    page.write_text(text)
    with pytest.raises(SystemExit, match=cause):
        pages.main([str(page)])
    assert page.read_text() == text
