"""Citations, and the site's form of the reference pages, which are stored as plain Markdown."""

import re
from pathlib import Path
from textwrap import indent

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from eumetric import InputError
from eumetric._core.paths import data_dir
from eumetric.book import pages

CITATION = re.compile(r"\[([^\[\]]*)\]\([^()\s]*bibliography\.md#([\w-]+)\)")
TERMS = re.compile(rf"(?:{pages.TERM.pattern}\n*)+", re.MULTILINE)


def setup(app: Sphinx) -> None:
    app.add_directive("lessons", Lessons)
    app.add_directive("errata", Errata)
    app.connect("source-read", restore_directives, priority=400)  # before the citations are read
    app.connect("doctree-read", anchor_terms)


def restore_directives(app: Sphinx, docname: str, source: list[str]) -> None:
    """Run each directive in place of its plain text, so that the site is never out of date."""
    page = Path(app.env.doc2path(docname))
    if page.suffix != ".md":
        return
    # Tildes, because the first line of a fence of backticks may hold no inline code.
    source[0] = pages.BLOCK.sub(r"~~~\g<directive>\n~~~", source[0])
    if page.stem == "glossary":
        source[0] = TERMS.sub(_glossary, source[0])


def _glossary(terms: re.Match[str]) -> str:
    entries = [
        f"{entry['term']}\n{indent(entry['meaning'], '  ')}\n"
        for entry in pages.TERM.finditer(terms[0])
    ]
    return "```{glossary}\n" + "\n".join(entries) + "```\n\n"


def anchor_terms(app: Sphinx, doctree: nodes.document) -> None:
    """Give each term the anchor that it has in JupyterLab, and let links find it like a heading."""
    for glossary in doctree.findall(addnodes.glossary):
        headings = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
        for term in glossary.findall(nodes.term):
            anchor = pages.anchor(term.astext())
            term["ids"].insert(0, anchor)
            headings[anchor] = (term.line, anchor, term.astext())


class Lessons(SphinxDirective):
    """The aims, prerequisites and time of each notebook in the chapter folder that is named."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        chapter = Path(self.env.srcdir, "chapters", self.arguments[0])
        try:
            lessons = pages.lessons(chapter, Path(self.env.doc2path(self.env.docname)))
        except InputError as error:
            raise self.error(str(error)) from error
        entries = []
        for path, link, aims in lessons:
            self.env.note_dependency(str(path))
            entries.append(f"{link}\n: {cite(aims)}\n")
        return self.parse_text_to_nodes("\n".join(entries))


class Errata(SphinxDirective):
    """The `errata.csv` of the paper that is named, as plain text: all of it, or one rank."""

    required_arguments = 1
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        path = data_dir(self.arguments[0]) / "errata.csv"
        self.env.note_dependency(str(path))
        listing = nodes.definition_list()
        for where, source, problem, effect in pages.errata(path, *self.arguments[1:]):
            text = nodes.paragraph()
            text += nodes.emphasis(text=f"{source}.")
            text += nodes.Text(f" {problem} ")
            text += nodes.emphasis(text="Effect.")
            text += nodes.Text(f" {effect}")
            term = nodes.term(text=where)
            listing += nodes.definition_list_item("", term, nodes.definition("", text))
        return [listing]


def cite(text: str) -> str:
    def cited(link: re.Match[str]) -> str:
        words, key = link.groups()
        # An author and year become the citation. Any other words stay, and it follows them.
        names_it = re.search(r"(\d{4}\w?|n\.d\.)\)?$", words)
        return f"{{cite:t}}`{key}`" if names_it else f"{words} {{cite:p}}`{key}`"

    return CITATION.sub(cited, text)
