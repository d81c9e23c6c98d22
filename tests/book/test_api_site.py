"""The library's entries on a small site: links to them, to their source, and to the repository."""

import shutil
from types import SimpleNamespace
from urllib.parse import urldefrag

import pytest
import yaml
from bs4 import BeautifulSoup
from pygments.token import Comment, Error, Keyword, Name, String
from sphinx.errors import ConfigError
from support import ROOT, browser
from support.books import built_page, make_book

from eumetric.book import pages
from eumetric.book.sphinx import repository, sources

ADDRESS = "https://gitlab.example.org/course/book"
LINKED = {
    "catch.baranov": "eumetric.catch.baranov",
    "troll.outcomes()": "eumetric.troll.outcomes",
    "funk.tag_counts('all', 'upper')": "eumetric.troll.funk.tag_counts",
    "Ricker.smsy": "eumetric.recruitment.Ricker.smsy",
    "eumetric.catch": "module-eumetric.catch",
    "data_dir": "eumetric.data_dir",
    "solve_f": "eumetric.catch.solve_f",  # the page's code calls it
}
# A word, a variable of the page, a function that it never calls, a column, a file, a sum, nothing.
PLAIN = [
    "catch",
    "survivors",
    "read_fish",
    "baranov",
    "catch.csv",
    "catch.baranov + 1",
    "troll.nothing",
]
PAGE = f"""# On `catch.baranov`

{" ".join(f"`{code}`" for code in [*LINKED, *PLAIN])} [`troll.outcomes`](api.md)

```python
survivors = catch.survivors(catch.solve_f(1, 2, 3), 1, 1)
table["baranov"] = catch.baranov(1, 1, 1)
```
"""
API = f"""# The library

<!-- {{api}} troll.CM_PER: Centimetres in a unit, such as `"in"`. -->
{pages.END}

```{{api}}
catch
catch.baranov
catch.solve_f
catch.survivors
data_dir
growth.read_fish
recruitment.Ricker
troll.outcomes
troll.funk.tag_counts
```
"""


def small_site(book, settings, **variables):
    make_book(book, {"page": PAGE, "api": API})
    config = yaml.safe_load((book / "_config.yml").read_text("utf-8"))
    del config["repository"]
    (book / "_config.yml").write_text(yaml.safe_dump(config | settings), "utf-8")
    built_page(book, **{repository.VARIABLE: ""} | variables)
    return book / "_build/html"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """With no `repository` at all, so that jupyter-book puts in its own."""
    return small_site(tmp_path_factory.mktemp("plain"), {})


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    book = tmp_path_factory.mktemp("published")
    shutil.copytree(ROOT / "lib", book / "lib")
    settings = {"repository": {"url": f"{ADDRESS}.git", "branch": "spring"}}
    return small_site(book, settings, EUMETRIC_DATA=str(ROOT / "data"))


def soup(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def test_code_that_names_an_entry_links_to_it_and_other_code_does_not(plain):
    article = soup(plain / "page.html").article
    links = {link.text: link["href"] for link in article.select("a.api-name")}
    assert links == {code: f"api.html#{anchor}" for code, anchor in LINKED.items()}
    assert set(LINKED.values()) <= {tag["id"] for tag in soup(plain / "api.html").select("[id]")}
    assert not article.select("a a")


def test_each_entry_links_to_the_line_that_defines_it(plain):
    lines = {}
    for link in soup(plain / "api.html").select("dt a.api-source"):
        path, anchor = urldefrag(link["href"])
        lines[link.find_parent("dt")["id"]] = soup(plain / path).find(id=anchor).text
    assert len(lines) == 9
    assert lines["eumetric.troll.outcomes"].startswith("def outcomes(")
    assert lines["eumetric.recruitment.Ricker"].startswith("class Ricker(")
    assert lines["eumetric.troll.CM_PER"].startswith("CM_PER")


def test_a_source_page_is_the_file_and_leads_back(plain):
    page = plain / "_modules/eumetric/catch.html"
    assert soup(page).pre.text == (ROOT / "lib/eumetric/catch.py").read_text("utf-8")
    targets = [(page.parent / link["href"]).resolve() for link in soup(page).select("a")]
    assert targets == [plain / "page.html", plain / "api.html"]


def test_the_quick_lexer_tells_code_from_strings_and_comments():
    code = 'def iffy():  # or "not"\n    """A # and\n    a \'."""\n    return "if \\" #", notes\n'
    kinds = (Comment, Error, Keyword, Name.Function, String)
    assert [(k, text) for k, text in sources.QuickPython().get_tokens(code) if k in kinds] == [
        (Keyword, "def"),
        (Name.Function, "iffy"),
        (Comment, '# or "not"'),
        (String, '"""A # and\n    a \'."""'),
        (Keyword, "return"),
        (String, '"if \\" #"'),
    ]


@pytest.mark.parametrize("path", ["api.html", "_modules/eumetric/troll/size_rules.html"])
def test_entries_and_source_work_on_a_phone(chromium, plain, path):
    with browser.serve(plain) as address:
        assert browser.audit(chromium, address, path) == []


def test_without_an_address_nothing_names_a_repository(plain):
    for page in plain.rglob("*.html"):
        assert "executablebooks" not in page.read_text("utf-8"), page
        assert not soup(page).select("a[href*='//git'], [class*='btn-source-']"), page


def test_with_an_address_the_frame_and_the_source_link_to_it(published):
    for name in ("page", "api"):
        page = soup(published / f"{name}.html")
        assert page.select_one(".btn-source-repository-button")["href"] == ADDRESS
        assert page.select(f"footer a[href='{ADDRESS}']")
    source = soup(published / "_modules/eumetric/catch.html")
    assert source.select("nav a")[-1]["href"] == f"{ADDRESS}/blob/spring/lib/eumetric/catch.py"


def configured(url):
    config = SimpleNamespace(html_theme_options={"repository_url": url}, html_context={})
    repository.configure(None, config)
    return config


def test_the_workflow_gives_its_own_address_unless_the_book_has_one(monkeypatch):
    workflow = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text("utf-8"))
    (step,) = [step for step in workflow["jobs"]["build"]["steps"] if "run" in step]
    assert step["env"][repository.VARIABLE] == "${{ github.server_url }}/${{ github.repository }}"
    monkeypatch.setenv(repository.VARIABLE, ADDRESS)
    for unset in ("", None, repository.NOT_OURS):
        assert configured(unset).html_theme_options["repository_url"] == ADDRESS
    assert configured(f"{ADDRESS}2/").html_theme_options["repository_url"] == f"{ADDRESS}2"


def test_no_button_points_at_jupyter_books_own_repository(monkeypatch):
    monkeypatch.delenv(repository.VARIABLE, raising=False)
    options = {"repository_url": repository.NOT_OURS, "use_issues_button": True}
    repository.configure(None, SimpleNamespace(html_theme_options=options))
    assert not any(options.values())


def test_an_installed_library_is_not_looked_for_in_the_books_repository(tmp_path):
    app = SimpleNamespace(config=configured(ADDRESS), srcdir=tmp_path)
    assert repository.address_of(app, ROOT / "lib/eumetric/catch.py") == ""


@pytest.mark.parametrize(
    "url",
    ["git@example.org:course/book.git", "https://me:word@example.org/a/b", "https://example.org"],
)
def test_an_address_that_is_not_a_repositorys_page_is_refused(url):
    with pytest.raises(ConfigError, match="https://HOST/OWNER/NAME"):
        configured(url)
