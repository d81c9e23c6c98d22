"""Write the parts of the Markdown pages that come from elsewhere, so that they read in any viewer.

python -m eumetric.book.pages [PAGE_OR_FOLDER ...]

A directive is kept in a comment, and followed by plain text that says the same. JupyterLab shows
the text, and the site runs the directive. Each term of the glossary also gets its anchor.
"""

import csv
import importlib
import inspect
import os
import posixpath
import re
import sys
from pathlib import Path

import nbformat
from pybtex.backends import markdown
from pybtex.database import Entry, parse_file
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style

from eumetric import InputError
from eumetric._core.lessons import tags
from eumetric._core.paths import data_dir
from eumetric.book.entries import named, plain_text

END = "<!-- The text above is written by python -m eumetric.book.pages. Edit its source. -->"
NAMES = "lessons|errata|bibliography|api|eval-rst"
FENCED = re.compile(rf"^```(\{{(?:{NAMES})\}}.*?)\n```$", re.MULTILINE | re.DOTALL)
OPENING = re.compile(rf"^<!-- \{{(?:{NAMES})\}}", re.MULTILINE)
# The text may hold no comment, so a block that has lost its end cannot swallow the next.
BLOCK = re.compile(
    rf"^<!-- (?P<directive>\{{(?P<name>{NAMES})\}}(?P<argument>(?:(?!-->).)*?))\s-->"
    rf"(?:(?!<!--).)*{re.escape(END)}",
    re.MULTILINE | re.DOTALL,
)
TERM = re.compile(
    r'^(?:<a id="[^"]*"></a>)?\*\*(?P<term>[^*\n]+)\*\*: (?P<meaning>.+(?:\n.+)*)', re.MULTILINE
)
RELATIVE_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)]+(?=\))")
MARKUP = re.compile(r"[\\`*\[\]<>&~$]|(?<![^\W_])_|_(?![^\W_])")
RANKS = ("advice", "results", "nothing")
SOURCES = {
    "paper": "A slip of the paper",
    "program": "A slip of the program",
    "scan": "Damage in the scan",
    "unresolved": "Unresolved",
}


def written(page: Path) -> str:
    """What a page should hold, given the present state of its sources."""

    def block(found: re.Match[str]) -> str:
        directive = found["directive"]
        space = "\n" if "\n" in directive else " "
        plain = _plain_text(page, found["name"], found["argument"].strip())
        return f"<!-- {directive}{space}-->\n\n{plain}\n\n{END}"

    def term(found: re.Match[str]) -> str:
        return f'<a id="{anchor(found["term"])}"></a>**{found["term"]}**: {found["meaning"]}'

    text = FENCED.sub(lambda found: f"<!-- {found[1]} -->\n{END}", page.read_text("utf-8"))
    if len(OPENING.findall(text)) != len(BLOCK.findall(text)):
        raise InputError(f"{page}: the text under a directive must end with the line {END}")
    text = BLOCK.sub(block, text)
    return TERM.sub(term, text) if page.stem == "glossary" else text


def anchor(term: str) -> str:
    """A term in lower case, with hyphens for spaces and no other punctuation."""
    return re.sub(r"[^\w-]", "", term.lower().replace(" ", "-"))


def lessons(chapter: Path, page: Path) -> list[tuple[Path, str, str]]:
    """Each lesson's file, a link to it, and its aims, with links that work from the page."""
    folder = Path(os.path.relpath(chapter, page.parent)).as_posix()
    found = []
    for path in sorted(chapter.glob("[0-9]*.ipynb")):
        cells = nbformat.read(path, as_version=4).cells
        title = cells[0].source.splitlines()[0].removeprefix("# ")
        boxes = [cell.source for cell in cells if "aims" in tags(cell)]
        if not boxes:
            raise InputError(f"{path} has no cell tagged aims")
        aims = " ".join(boxes[0].partition("\n\n")[2].split()).replace("You will learn", "Learn")
        aims = RELATIVE_LINK.sub(lambda link: posixpath.normpath(f"{folder}/{link[0]}"), aims)
        found.append((path, f"[{title}]({folder}/{path.name})", aims))
    if not found:
        raise InputError(f"{chapter} has no numbered notebooks")
    return found


def errata(path: Path, changes: str | None = None) -> list[tuple[str, str, str, str]]:
    """The place, source, problem and effect of each row of an `errata.csv`, or those of a rank."""
    with path.open(encoding="utf-8-sig", newline="") as file:  # a copy's tables have a BOM
        rows = list(csv.DictReader(file))
    for row in rows:
        if row["source"] not in SOURCES:
            raise InputError(f"{path}: source {row['source']!r} is not one of {', '.join(SOURCES)}")
    if changes is not None:
        for rank in (changes, *(row.get("changes") for row in rows)):
            if rank not in RANKS:
                raise InputError(f"{path}: changes {rank!r} is not one of {', '.join(RANKS)}")
        rows = [row for row in rows if row["changes"] == changes]
    return [(row["where"], SOURCES[row["source"]], row["problem"], row["effect"]) for row in rows]


def as_text(words: str) -> str:
    """Markdown that shows these words as they are."""
    # MathJax ignores a backslash before a dollar, but never pairs two in separate elements.
    escaped = MARKUP.sub(lambda mark: f"\\{mark[0]}", re.sub(r"\s+", " ", words))
    return escaped.replace("\\$", "<span>&#36;</span>")


def _plain_text(page: Path, name: str, argument: str) -> str:
    if name == "lessons":
        found = lessons(page.resolve().parents[1] / argument, page.resolve())
        entries = [f"**{link}**\\\n{aims}" for _, link, aims in found]
    elif name == "errata":
        paper, _, rank = argument.partition(" ")
        rows = [map(as_text, row) for row in errata(data_dir(paper) / "errata.csv", rank or None)]
        entries = ["**{}**\\\n*{}.* {} *Effect.* {}".format(*row) for row in rows]
    elif name == "bibliography":
        entries = _works(page.with_name("references.bib"))
    elif name == "api":
        entries = [plain_text(entry) for entry in named(argument)]
    else:
        entries = _modules(argument)
    return "\n\n".join(entries)


class _Markdown(markdown.Backend):
    """pybtex's own Markdown puts a backslash before every stop and hyphen."""

    def format_str(self, text: str) -> str:
        return as_text(text)


def _works(path: Path) -> list[str]:
    try:
        works = parse_file(path, encoding="utf-8")
        formatted = Style().format_bibliography(works)
    except PybtexError as error:
        raise InputError(f"{path}: {error}") from error
    entries = sorted(
        (_author_and_year(works.entries[work.key]), work.key, work.text.render(_Markdown()))
        for work in formatted
    )
    return [f'<a id="{key}"></a>**{label}**\\\n{text}' for label, key, text in entries]


def _author_and_year(work: Entry) -> str:
    surnames = [
        Text.from_latex(" ".join(person.prelast_names + person.last_names)).render(_Markdown())
        for person in work.persons.get("author") or work.persons.get("editor", [])
    ]
    authors = " and ".join(surnames if len(surnames) <= 2 else [surnames[0], "others"])
    return f"{authors or as_text(work.key)} ({work.fields.get('year', 'n.d.')})"


def _modules(rst: str) -> list[str]:
    """For each `automodule`, a line on the module and a line on each name that the site lists."""
    entries = []
    for name, options in re.findall(r"automodule:: (\S+)((?:\n +:.*)*)", rst):
        if ":no-members:" in options:
            entries.append(f'`help("{name}")` prints the equations.')
            continue
        module = importlib.import_module(name)
        own = [n for n, value in vars(module).items() if getattr(value, "__module__", "") == name]
        excluded = " ".join(re.findall(r":exclude-members:(.*)", options)).replace(",", " ").split()
        members = [
            f"- `{member}`: {_summary(value)}"
            for member in getattr(module, "__all__", own)
            if not member.startswith("_") and member not in excluded
            if callable(value := getattr(module, member)) and value.__doc__
        ]
        entries += [f"`{name}`: {_summary(module)}", "\n".join(members)]
    return [entry for entry in entries if entry]


def _summary(documented: object) -> str:
    """A docstring's first paragraph, as Markdown."""
    paragraph = " ".join((inspect.getdoc(documented) or "").split("\n\n")[0].split())
    paragraph = re.sub(r":math:`([^`]+)`", r"$\1$", paragraph)
    return re.sub(r":\w+:`~?", "`", paragraph)


def markdown_pages(path: Path) -> list[Path]:
    """The page at this path, or all those under it, without JupyterLab's checkpoints."""
    found = sorted(path.rglob("*.md")) if path.is_dir() else [path]
    return [page for page in found if ".ipynb_checkpoints" not in page.parts]


def main(paths: list[str]) -> None:
    try:
        for page in (page for path in paths for page in markdown_pages(Path(path))):
            text = written(page)
            if text != page.read_text("utf-8"):
                page.write_text(text, "utf-8", newline="\n")
                print(page)
    except (InputError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:] or ["chapters"])
