"""The notebooks that JupyterLite serves, and the links between them and the site's pages."""

import json
import posixpath
import re
import shutil
from html import unescape
from pathlib import Path
from urllib.parse import quote

from eumetric._core.errors import InputError

LITE = "lite"
BIBLIOGRAPHY = "chapters/reference/bibliography"
# Under any other name, a dialog asks the student to choose a kernel.
KERNELSPEC = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
PAGE_LINK = re.compile(r"(?<=\]\()([\w./-]+\.(?:md|ipynb))(#[^)\s]*)?(?=\))")
STORED_WORK = re.compile(r'<a id="([\w-]+)">.*\n((?:.+\n)+)')
BUTTON = (
    '<p class="eumetric-run"><a class="btn btn-sm btn-outline-primary" href="{}">'
    "Run this notebook in your browser</a></p>"
)


def runnable(book: Path) -> list[str]:
    """The lessons and the projects' starters, as paths from the book's root."""
    found = {*book.glob("chapters/*/[0-9]*.ipynb"), *book.glob("chapters/projects/*.ipynb")}
    return sorted(path.relative_to(book).as_posix() for path in found)


def write_notebooks(book: Path, site: Path, folder: Path) -> None:
    """Write the runnable notebooks of a student's copy, and the pictures and files beside them."""
    pages = shutil.ignore_patterns("*.ipynb", "*.md", "*.bib")
    shutil.copytree(book / "chapters", folder / "chapters", ignore=pages)
    names = runnable(book)
    for name in names:
        notebook = json.loads((book / name).read_bytes())
        notebook["metadata"]["kernelspec"] = KERNELSPEC
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                cell["source"] = _relink("".join(cell["source"]), name, names, site)
        (folder / name).write_text(json.dumps(notebook), "utf-8")


def join(book: Path, site: Path) -> None:
    """Put a button under the title of each runnable page, and let JupyterLite link back."""
    for name in runnable(book):
        page = (site / name).with_suffix(".html")
        if page.exists():  # the table of contents may leave a notebook out
            lab = posixpath.relpath(f"{LITE}/lab/index.html", posixpath.dirname(name))
            button = BUTTON.format(f"{lab}?path={quote(name)}")
            _insert(page, button, after=r"<article\b.*?</a></h1>")
    _anchor_citations(book, site)
    # JupyterLab asks for a picture relative to its own page, before it corrects the address.
    if (pictures := book / "chapters/pictures").is_dir():
        shutil.copytree(pictures, site / LITE / "pictures")
    script = Path(__file__).with_name("lab.js").read_text("utf-8")
    _insert(site / LITE / "lab/index.html", f"<script>{script}</script>", after=r"<body\b[^>]*>")


def _relink(text: str, name: str, runnable: list[str], site: Path) -> str:
    """Leave the links to other runnable notebooks, and send the rest to the site's pages."""

    def relinked(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link[1]))
        page = f"{posixpath.splitext(target)[0]}.html"
        if target in runnable or not (site / page).is_file():
            return link[0]
        return f"/{page}{link[2] or ''}"

    return PAGE_LINK.sub(relinked, text)


def _anchor_citations(book: Path, site: Path) -> None:
    """Give each work on the site the key by which a notebook cites it. Sphinx only numbers them."""
    page = site / f"{BIBLIOGRAPHY}.html"
    if not page.exists():
        return
    stored = (book / f"{BIBLIOGRAPHY}.md").read_text("utf-8")
    keys = {_letters(text): key for key, text in STORED_WORK.findall(stored)}

    def anchored(work: re.Match[str]) -> str:
        key = keys.get(_letters(unescape(work[1])))
        return f'<p id="{key}">{work[1]}</p>' if key else work[0]

    page.write_text(re.sub(r"(?s)<p>(.*?)</p>", anchored, page.read_text("utf-8")), "utf-8")


def _letters(text: str) -> str:
    """A work in Markdown or HTML, without tags, signs or its address, which the theme may cut."""
    return re.sub(r"<[^>]*>|\]\(\S*\)|[\W_]", "", text.partition("URL:")[0])


def _insert(page: Path, addition: str, *, after: str) -> None:
    html = page.read_text("utf-8")
    place = re.search(after, html, re.DOTALL)
    if place is None:
        raise InputError(f"{page.name} has no title, under which its button would go")
    page.write_text(html[: place.end()] + addition + html[place.end() :], "utf-8")
