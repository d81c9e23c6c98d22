"""Turn plain notebooks into book markup.

The notebooks hold no MyST, so that they read well in any Jupyter. Cell tags mark the boxes, and
an ordinary link to the bibliography marks a citation; docs/contributing.md lists them.
"""

import re
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from eumetric.book.sphinx.reference import cite

HEADING = re.compile(r"\*\*(.+?)\.?\*\*\s*", re.DOTALL)
NUMBER_AND_UNIT = re.compile(r"(?<=\d) (?=(?:in|cm|mm|kg|g|lb)\b)")
BOXES = {"aims": "note aims", "predict": "tip", "aside": "seealso"}
FENCE = "`````"


def expand_source(app: Sphinx, docname: str, source: list[str]) -> None:
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        source[0] = cite(source[0])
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
    text, tags = NUMBER_AND_UNIT.sub("\N{NO-BREAK SPACE}", cite(cell.source)), _tags(cell)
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


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])
