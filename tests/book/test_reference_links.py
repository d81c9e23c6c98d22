"""A citation or a glossary link takes the reader to its entry, in JupyterLab and on the site."""

import shutil

import pytest
from book.test_jupyterlab import lab  # noqa: F401
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from support import ROOT, browser
from support.books import built_page, make_book, write_notebook

from eumetric.book import pages

LINKS = """# Links

[Staley (1978)](chapters/reference/bibliography.md#staley1978) counts
[shakers](chapters/reference/glossary.md#shaker)."""
GLOSSARY = """# Glossary

**Adjoint**: A backward pass.

**Shaker**: An undersized salmon,
shaken off the hook.

The end.
"""
DIRECTIVES = """# Reference

```{bibliography}
:all:
:style: plain
```

```{errata} major1983
```
"""


@pytest.fixture(scope="module")
def open_in_lab(chromium, lab):  # noqa: F811
    shutil.copytree(ROOT / "chapters", lab.folder / "chapters")
    write_notebook(lab.folder / "links.ipynb", "", LINKS)
    return lambda path: browser.visit(
        chromium, lab.address, f"lab/tree/{path}?token={lab.token}&reset"
    )


@pytest.mark.parametrize(
    ("notebook", "link", "entry"),
    [
        ("chapters/seasons/03_lagrange.ipynb", "Staley (1978)", "An optimization model of British"),
        ("links.ipynb", "shakers", "An undersized salmon"),
    ],
)
def test_a_link_opens_at_its_entry_in_jupyterlab(open_in_lab, notebook, link, entry):
    with open_in_lab(notebook) as (page, _):
        # JupyterLab takes over a link a moment after showing it, and then gives it this address.
        page.locator(".jp-Notebook a[href*='/files/']", has_text=link).first.click()
        preview = page.locator(".jp-MarkdownViewer")
        expect(preview.locator("p", has_text=entry)).to_be_in_viewport(timeout=browser.PATIENCE_MS)
        expect(preview.locator("h1")).not_to_be_in_viewport()
        for machinery in (":all:", "<!--", "eumetric.book.pages", "**"):
            assert machinery not in preview.inner_text()


def test_the_site_shows_each_entry_once_and_links_to_it(tmp_path):
    reference = {"glossary": GLOSSARY, "bibliography": DIRECTIVES}
    markdown = {f"chapters/reference/{name}": text for name, text in reference.items()}
    make_book(tmp_path, {"page": LINKS, **markdown})
    pages.main([str(tmp_path / "chapters")])
    with (tmp_path / "chapters/reference/bibliography.md").open("a") as page:
        page.write("\n```{errata} funk1983\n```\n")  # a bare directive, as in released copies

    def follow(link):
        path, anchor = link["href"].split("#")
        html = (tmp_path / "_build/html" / path).read_text("utf-8")
        article = BeautifulSoup(html, "html.parser").article
        return article, article.find(id=anchor)

    citation, term = BeautifulSoup(built_page(tmp_path), "html.parser").select("article p a")
    article, work = follow(citation)
    assert "An optimization model" in work.text
    assert article.text.count("An optimization model") == article.text.count("Introduction") == 1
    assert "Kappa of group 5" in article.text
    article, entry = follow(term)
    assert entry.find_next("dd").text.split()[-4:] == ["shaken", "off", "the", "hook."]
    assert article.find(id="term-Shaker")
    assert article.find_all("p")[-1].text == "The end."
