"""Turn plain notebooks into book markup.

The notebooks hold no MyST, so that they read well in any Jupyter. Cell tags mark the boxes, and
an ordinary link to the bibliography marks a citation; docs/contributing.md lists them.
"""

import re
from itertools import accumulate, groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from eumetric._core.lessons import SOLUTION_HEADING, tags
from eumetric.book.sphinx.reference import cite

TITLE = re.compile(r"(?:\*\*(.+?)\.?\*\*|### ([^\n]+))(?P<body>.*)", re.DOTALL)
FOLD = re.compile(r"<details>\s*<summary>(.+?)</summary>(?P<body>.*)</details>", re.DOTALL)
LEVEL = re.compile(r"^\*((?:Easy|Medium|Hard)[^*]*)\.\*")
SOLUTION_TITLE = re.compile(rf"^({SOLUTION_HEADING}|\*\*Solution\.\*\*)\s*")
NUMBER_AND_UNIT = re.compile(r"(?<=\d) (?=(?:in|cm|mm|kg|g|lb)\b)")
BOXES = {"aims": "note aims", "predict": "tip", "aside": "seealso"}
FOLDS = {"hint": "hint dropdown", "answer": "tip dropdown"}
FENCE = "`````"


def expand_source(app: Sphinx, docname: str, source: list[str]) -> None:
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        source[0] = cite(source[0])
        return
    notebook = nbformat.reads(source[0], as_version=4)
    notebook.cells = expand_cells(notebook.cells, docname)
    source[0] = nbformat.writes(notebook)


def expand_cells(cells: list[NotebookNode], docname: str) -> list[NotebookNode]:
    """Wrap tagged cells in directives: a box for each exercise, and one for its folded solution."""
    stem = re.sub(r"\W|_", "-", docname.removeprefix("chapters/"))
    numbers = accumulate("exercise" in tags(cell) for cell in cells)
    expanded, for_marks = [], False
    runs = groupby(zip(numbers, cells, strict=True), key=lambda pair: (pair[0], _part(pair[1])))
    for (number, part), pairs in runs:
        label = f"{stem}-{int(number)}"
        run = [_expand(cell, label) for _, cell in pairs]
        if part == "task" and "exercise" in tags(run[0]):
            for_marks = "marked" in tags(run[0])
            if run[0].source.startswith(FENCE):
                run.append(new_markdown_cell(_directive("exercise-end")))
        elif part == "solution" and for_marks:
            run = [_unseen(cell) for cell in run if cell.cell_type == "code"]
        elif part == "solution":
            start = new_markdown_cell(_directive("solution-start", label, ":class: dropdown"))
            run = [start, *run, new_markdown_cell(_directive("solution-end"))]
        expanded += [cell for cell in run if cell.source]
    return expanded


def _part(cell: NotebookNode) -> str:
    if "solution" in tags(cell):
        return "solution"
    return "task" if tags(cell) & {"exercise", "stub", "hint", "check"} else "lesson"


def _expand(cell: NotebookNode, label: str) -> NotebookNode:
    if cell.cell_type == "markdown":
        cell.source = _markdown(cell, label)
    # A page has no kernel in which to check an answer.
    return _unseen(cell) if "check" in tags(cell) else cell


def _unseen(cell: NotebookNode) -> NotebookNode:
    cell.metadata["tags"] = ["remove-cell"]
    return cell


def _markdown(cell: NotebookNode, label: str) -> str:
    text = NUMBER_AND_UNIT.sub("\N{NO-BREAK SPACE}", cite(cell.source))
    kind = next((tag for tag in ("exercise", *BOXES, *FOLDS) if tag in tags(cell)), None)
    if kind is None:
        return SOLUTION_TITLE.sub("", text)
    found = (FOLD if kind in FOLDS else TITLE).fullmatch(text.strip())
    if found is None:
        needs = "be one <details> with a <summary>" if kind in FOLDS else "start with a title"
        raise ExtensionError(f"{label}: a cell tagged {kind} must {needs}")
    title, body = next(filter(None, found.groups())), found["body"].strip()
    if kind == "exercise":
        body = LEVEL.sub(r'<span class="level">\1</span>', body)
        if title.startswith("Step ") and "marked" in tags(cell):  # a project numbers its own
            return f"### {title}\n\n{body}"
        title = title.removeprefix("Exercise: ")
        return _directive("exercise-start", title, f":label: {label}", body)
    return _directive("admonition", title, f":class: {(BOXES | FOLDS)[kind]}", body)


def _directive(name: str, argument: str = "", option: str = "", body: str = "") -> str:
    return "\n".join(
        filter(None, [f"{FENCE}{{{name}}} {argument}", option, body and f"\n{body}", FENCE])
    )
