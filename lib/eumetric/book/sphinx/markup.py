"""Turn plain notebooks and tables into book markup.

The notebooks hold no MyST, so that they read well in any Jupyter. Cell tags mark the boxes, and
an ordinary link to the bibliography marks a citation; docs/contributing.md lists them.
"""

import csv
import posixpath
import re
from itertools import groupby
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxDirective

from eumetric._core.paths import data_dir

CITATION = re.compile(r"\[([^\[\]]*)\]\([^()\s]*bibliography\.md#([\w-]+)\)")
HEADING = re.compile(r"\*\*(.+?)\.?\*\*\s*", re.DOTALL)
NUMBER_AND_UNIT = re.compile(r"(?<=\d) (?=(?:in|cm|mm|kg|g|lb)\b)")
BOXES = {"aims": "note aims", "predict": "tip", "aside": "seealso"}
FENCE = "`````"
LINK = re.compile(r"(?<=\]\()[^)]+(?=\))")
SOURCES = {
    "paper": "A slip of the paper",
    "program": "A slip of the program",
    "scan": "Damage in the scan",
    "unresolved": "Unresolved",
}


class Lessons(SphinxDirective):
    """The aims, prerequisites and time of each notebook in the chapter folder that is named."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        chapter = f"/chapters/{self.arguments[0]}"
        entries = []
        for path in sorted(Path(f"{self.env.srcdir}{chapter}").glob("[0-9]*.ipynb")):
            self.env.note_dependency(str(path))
            cells = nbformat.read(path, as_version=4).cells
            title = cells[0].source.splitlines()[0].removeprefix("# ")
            aims = next(cell.source for cell in cells if "aims" in cell.metadata.get("tags", ()))
            aims = " ".join(aims.split("\n\n", 1)[1].split()).replace("You will learn", "Learn")
            aims = LINK.sub(lambda link: posixpath.normpath(f"{chapter}/{link[0]}"), aims)
            entries.append(f"[{title}]({chapter}/{path.name})\n: {aims}\n")
        if not entries:
            raise self.error(f"{chapter} has no numbered notebooks")
        return self.parse_text_to_nodes("\n".join(entries))


class Errata(SphinxDirective):
    """The `errata.csv` of the paper that is named, as plain text."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        path = data_dir(self.arguments[0]) / "errata.csv"
        self.env.note_dependency(str(path))
        listing = nodes.definition_list()
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                text = nodes.paragraph()
                text += nodes.emphasis(text=f"{SOURCES[row['source']]}.")
                text += nodes.Text(f" {row['problem']} ")
                text += nodes.emphasis(text="Effect.")
                text += nodes.Text(f" {row['effect']}")
                term = nodes.term(text=row["where"])
                listing += nodes.definition_list_item("", term, nodes.definition("", text))
        return [listing]


def expand_source(app: Sphinx, docname: str, source: list[str]) -> None:
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        source[0] = _cite(source[0])
        return
    notebook = nbformat.reads(source[0], as_version=4)
    notebook.cells = expand_cells(notebook.cells, docname)
    source[0] = nbformat.writes(notebook)


def expand_cells(cells: list[NotebookNode], docname: str) -> list[NotebookNode]:
    """Wrap tagged cells in directives, and each run of solution cells in one folded solution."""
    expanded, exercises = [], 0
    stem = re.sub(r"\W|_", "-", docname.removeprefix("chapters/"))
    for is_solution, run in groupby(cells, key=lambda cell: "solution" in _tags(cell)):
        if is_solution:
            start = _directive("solution-start", f"{stem}-{exercises}", ":class: dropdown")
            expanded.append(new_markdown_cell(start))
        for cell in run:
            if cell.cell_type == "markdown":
                exercises += "exercise" in _tags(cell)
                cell.source = _markdown(cell, f"{stem}-{exercises}")
            expanded.append(cell)
        if is_solution:
            expanded.append(new_markdown_cell(_directive("solution-end")))
    return expanded


def _markdown(cell: NotebookNode, label: str) -> str:
    text, tags = NUMBER_AND_UNIT.sub("\N{NO-BREAK SPACE}", _cite(cell.source)), _tags(cell)
    kind = next((tag for tag in ("exercise", *BOXES) if tag in tags), None)
    if kind is None:
        return text.removeprefix("**Solution.**").lstrip()
    heading = HEADING.match(text)
    if heading is None:
        raise ExtensionError(f"{label}: a cell tagged {kind} must start with a title in bold")
    title, body = heading[1], text[heading.end() :]
    if kind == "exercise":
        return _directive("exercise", title.removeprefix("Exercise: "), f":label: {label}", body)
    return _directive("admonition", title, f":class: {BOXES[kind]}", body)


def _directive(name: str, argument: str = "", option: str = "", body: str = "") -> str:
    return "\n".join(
        filter(None, [f"{FENCE}{{{name}}} {argument}", option, body and f"\n{body}", FENCE])
    )


def _cite(text: str) -> str:
    def cited(link: re.Match[str]) -> str:
        words, key = link.groups()
        # An author and year become the citation. Any other words stay, and it follows them.
        names_it = re.search(r"(\d{4}\w?|n\.d\.)\)?$", words)
        return f"{{cite:t}}`{key}`" if names_it else f"{words} {{cite:p}}`{key}`"

    return CITATION.sub(cited, text)


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])
