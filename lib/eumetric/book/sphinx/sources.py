"""A page for each file of the library that an entry links to.

They do without the theme, whose frame takes longer to write than the code does.
"""

import keyword
from functools import cache
from html import escape
from pathlib import Path
from typing import ClassVar

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexer import RegexLexer
from pygments.token import Comment, Keyword, Name, String, Text
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from eumetric._core.paths import PACKAGE
from eumetric.book.sphinx import repository

# The script follows the reader's choice of light or dark, which the theme keeps as "mode".
PAGE = """<!DOCTYPE html>
<html lang="en" class="api-source-page" data-theme="light">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name} · {book}</title>
<link rel="icon" href="{icon}">
<link rel="stylesheet" href="{static}pygments.css">
<link rel="stylesheet" href="{static}eumetric/theme.css">
<link rel="stylesheet" href="{static}eumetric/api.css">
<script>
const mode = localStorage.getItem("mode") || "auto";
if (mode === "dark" || (mode === "auto" && matchMedia("(prefers-color-scheme: dark)").matches))
  document.documentElement.dataset.theme = "dark";
</script>
</head>
<body>
<header><nav>{links}</nav></header>
<main><article><h1>{name}</h1>{code}</article></main>
</body>
</html>
"""


class QuickPython(RegexLexer):
    """Comments, strings, keywords and definitions. Pygments' own lexer would cost seconds more."""

    tokens: ClassVar = {
        "root": [
            (r"#.*", Comment),
            (r'(?s)""".*?"""', String),
            (r"""(["'])(\\.|.)*?\1""", String),
            (r"(?<=\bdef )\w+|(?<=\bclass )\w+", Name.Function),
            (rf"({'|'.join(keyword.kwlist)})\b", Keyword),
            (r"""\w+|[^\w#"']+""", Text),
        ]
    }


def shown_name(path: Path) -> str:
    """A file of the library, as eumetric/troll/model.py."""
    return path.resolve().relative_to(PACKAGE.parent).as_posix()


def link(docname: str, path: Path, words: str, line: int | None = None) -> nodes.reference:
    """A link from a page to a file of the library, which `write_pages` then puts on the site."""
    name = shown_name(path)
    address = relative_uri(docname, _page_of(name)) + (f"#L-{line}" if line else "")
    return nodes.reference(
        "", words, refuri=address, internal=True, classes=["api-source"], library_file=name
    )


def write_pages(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    names = {each.get("library_file") for each in doctree.findall(nodes.reference)} - {None}
    for name in names if app.builder.format == "html" else ():
        page = Path(app.outdir, _page_of(name))
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(_html(app, name, docname), "utf-8")


def _page_of(name: str) -> str:
    return f"_modules/{name.removesuffix('.py')}.html"


def _html(app: Sphinx, name: str, docname: str) -> str:
    def address(target: str) -> str:
        return relative_uri(_page_of(name), target)

    path, book, icon = PACKAGE.parent / name, app.config.html_title, app.config.html_favicon
    links = {
        book: address(app.builder.get_target_uri(app.config.root_doc)),
        app.env.titles[docname].astext(): address(app.builder.get_target_uri(docname)),
        "This file in the repository": repository.address_of(app, path),
    }
    anchors = [f'<a href="{escape(to)}">{escape(words)}</a>' for words, to in links.items() if to]
    return PAGE.format(
        name=escape(name),
        book=escape(book),
        icon=escape(address(f"_static/{Path(icon).name}")) if icon else "data:,",
        static=address("_static/"),
        links=" ".join(anchors),
        code=_highlighted(path.read_text("utf-8")),
    )


@cache
def _highlighted(code: str) -> str:
    return highlight(code, QuickPython(stripnl=False), HtmlFormatter(linespans="L"))
