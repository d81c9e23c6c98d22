"""The book's Sphinx extension. It gives each page its scripts and styles, from the site itself."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.fileutil import copy_asset
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle, PersonStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from eumetric._core.lessons import CHECKING, students_copy
from eumetric.book.pictures import with_drawings
from eumetric.book.sphinx import api, execution, figures, markup, reference
from eumetric.book.style import BUILDING, STATIC, drawing_script

LOGO = STATIC / "eumetric.svg"
START = 'document.querySelectorAll(".eumetric-explore").forEach(mountStored);'


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ[BUILDING] = os.environ[CHECKING] = "1"  # the kernels inherit them
    execution.setup(app)
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", RoundBrackets)
    reference.setup(app)
    figures.setup(app)
    api.setup(app)
    app.connect("config-inited", add_static_files)
    app.connect("builder-inited", write_static_files)
    app.connect("autodoc-skip-member", skip_member)
    app.connect("source-read", markup.expand_source)
    app.connect("html-page-context", link_page)
    app.connect("build-finished", offer_students_copies)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Cite as the papers do, with the year in round brackets."""

    person: PersonStyle = field(default_factory=lambda: PersonStyle(other=" and others"))
    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))


def add_static_files(app: Sphinx, config: Config) -> None:
    app.add_css_file("eumetric/explore.css")
    for name in ("fonts", "theme", "book", "print"):
        app.add_css_file(f"eumetric/{name}.css", priority=900)
    app.add_js_file("eumetric/frame.js", loading_method="defer")
    config.html_favicon = config.html_favicon or str(LOGO)
    if not config.html_logo:
        config.html_logo = str(LOGO)
        # The theme drops the title when there is a logo, and ours has no words.
        config.html_theme_options.setdefault("logo", {"text": config.html_title, "alt_text": ""})


def write_static_files(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    # In a folder of their own, ours cannot replace a teacher's files of the same names.
    copy_asset(STATIC, static / "eumetric")
    (static / "explore.js").write_text(f"(()=>{{{drawing_script()}\n{START}}})();", "utf-8")


def link_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    # jupyter-book always loads thebe, which we do not use and which throws on every page.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]
    if 'class="eumetric-explore"' in context.get("body", ""):
        app.add_js_file("explore.js", loading_method="defer")
    if "body" in context:
        # docutils gives a bibliography's entries a withdrawn role, which screen readers skip.
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
        # Inside a formula's box, the stop after it cannot fall to the next line alone.
        context["body"] = re.sub(r"(\\\))</span>([.,;:?)]+)", r"\1\2</span>", context["body"])


def offer_students_copies(app: Sphinx, *_: object) -> None:
    """Sphinx puts each page's source on the site as it is, with every solution."""
    offered = Path(app.outdir, "_sources")
    for download in offered.rglob("*.ipynb"):
        source = Path(app.srcdir, download.relative_to(offered))
        copy = students_copy((source if source.exists() else download).read_bytes())
        download.write_bytes(with_drawings(copy, source.parent))


def skip_member(app: Sphinx, what: str, name: str, member: object, *_: object) -> bool | None:
    """Leave out a named tuple's fields, whose only docstring is "Alias for field number 0"."""
    return True if (member.__doc__ or "").startswith("Alias for field number") else None
