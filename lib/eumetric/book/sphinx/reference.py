"""Citations, and the directives of the reference pages."""

import csv
import posixpath
import re
from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from eumetric._core.paths import data_dir

CITATION = re.compile(r"\[([^\[\]]*)\]\([^()\s]*bibliography\.md#([\w-]+)\)")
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


def cite(text: str) -> str:
    def cited(link: re.Match[str]) -> str:
        words, key = link.groups()
        # An author and year become the citation. Any other words stay, and it follows them.
        names_it = re.search(r"(\d{4}\w?|n\.d\.)\)?$", words)
        return f"{{cite:t}}`{key}`" if names_it else f"{words} {{cite:p}}`{key}`"

    return CITATION.sub(cited, text)
