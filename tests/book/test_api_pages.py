"""The library's pages: every public name has an entry, and every entry an example that holds."""

import ast
import importlib
import inspect
import pkgutil
import re
import tempfile
from types import ModuleType

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from support import ROOT, toc_pages
from support.examples import API, PAGES, examples, shown

import eumetric
from eumetric import InputError
from eumetric.book import entries, pages
from eumetric.book.refresh import notebooks

EXAMPLES = [example for page in PAGES for example in examples(page.read_text("utf-8"))]
ENTRIES = {f"eumetric.{entry.name}": entry for each in EXAMPLES for entry in each.entries}
# What no reader imports: the library's insides, and the tools that build the book.
TOOLS = ("eumetric._", "eumetric.book.")


def library_names(code):
    """Each name of the library that code imports, or reaches from an imported module."""
    tree, imported = ast.parse(code), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
        elif isinstance(node, ast.Import):
            imported |= {a.asname or a.name: a.name for a in node.names}
    found = set()
    for node in ast.walk(tree):
        first, *rest = ast.unparse(node).split(".") if _is_dotted(node) else [None]
        name = imported.get(first, "")
        if name.partition(".")[0] == "eumetric":
            while rest and isinstance(pkgutil.resolve_name(name), ModuleType):
                name += f".{rest.pop(0)}"
            found.add(name)
    found |= {name for name in imported.values() if name.startswith("eumetric.")}
    return {name for name in found if not isinstance(pkgutil.resolve_name(name), ModuleType)}


def _is_dotted(node):
    return isinstance(node, ast.Name) or (
        isinstance(node, ast.Attribute) and _is_dotted(node.value)
    )


def without_entry(names):
    """A function or class may have its entry under the name that its package gives it."""
    described = [entry.value for entry in ENTRIES.values() if callable(entry.value)]
    values = {name: pkgutil.resolve_name(name) for name in set(names) - set(ENTRIES)}
    return sorted(name for name, value in values.items() if not any(value is d for d in described))


def not_shown(example, variables):
    """The entries that an example neither uses nor, if they are records, ends up holding."""
    used = [pkgutil.resolve_name(name) for name in library_names(example.code)]
    held = [*variables.values()]
    held += [item for value in held if isinstance(value, dict) for item in value.values()]
    return [
        entry.name
        for entry in example.entries
        if entry.kind != "module"
        if not any(entry.value is value or entry.value == value for value in used)
        if not (entry.kind == "class" and any(isinstance(value, entry.value) for value in held))
    ]


@pytest.mark.parametrize(
    "example",
    [each for each in EXAMPLES if each.code or not_shown(each, {})],
    ids=lambda each: each.entries[0].name if each.entries else "opening",
)
def test_example_uses_its_entries_and_prints_what_the_page_shows(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    result, variables = shown(example.code)
    assert not_shown(example, variables) == [], "each entry needs an example directly beneath it"
    assert result and result == example.result
    assert list(tmp_path.iterdir()) == []


def test_an_entry_without_an_example_would_be_found():
    block = f"<!-- {{api}} catch.baranov -->\n\n{pages.END}\n\n"
    other = "```python\nfrom eumetric import catch\ncatch.survivors(1, 1, 1)\n```\n"
    for text in (block, block + other):
        (example,) = examples(text)
        assert not_shown(example, {}) == ["catch.baranov"]


@pytest.mark.parametrize(
    "path", notebooks(ROOT / "chapters"), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_every_name_that_a_notebook_uses_has_an_entry(path):
    cells = nbformat.read(path, as_version=4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert without_entry(library_names(code)) == []


def test_a_name_without_an_entry_would_be_found():
    code = """from eumetric import crab, seasons as s
from eumetric.troll.funk import CLOSURES
crab.reeves.table("years").head(), s.staley.DIGITS.real, s.Gear"""
    missing = ["eumetric.seasons.staley.DIGITS", "eumetric.troll.funk.CLOSURES"]
    assert without_entry(library_names(code)) == missing


def test_every_public_name_has_an_entry():
    found = [module.name for module in pkgutil.walk_packages(eumetric.__path__, "eumetric.")]
    names = []
    for name in ["eumetric", *(name for name in found if not name.startswith(TOOLS))]:
        module = importlib.import_module(name)
        names += [f"{name}.{member}" for member in getattr(module, "__all__", ())]
        if not hasattr(module, "__all__") and _has_a_page(name):
            own = (n for n, v in vars(module).items() if getattr(v, "__module__", "") == name)
            names += [f"{name}.{member}" for member in own if not member.startswith("_")]
    assert {"eumetric.catch.baranov", "eumetric.book.explore"} <= set(names)
    assert without_entry(names) == []


def _has_a_page(module):
    return module.removeprefix("eumetric.").replace(".", "_") in {page.stem for page in PAGES}


@pytest.mark.parametrize("page", PAGES[1:], ids=lambda page: page.stem)
def test_a_page_is_reached_from_the_way_in_and_leads_to_a_lesson(page):
    assert page.relative_to(ROOT).with_suffix("").as_posix() in toc_pages()
    assert f"(api/{page.name})" in API.read_text("utf-8")
    opening = page.read_text("utf-8").partition("<!--")[0]
    assert re.search(r"\]\(\.\./(\.\./\w+/|scorecard)", opening)


def test_the_built_site_shows_every_entry_with_its_source(site):
    linked = set()
    for page in PAGES:
        html = (site / page.relative_to(ROOT)).with_suffix(".html").read_text("utf-8")
        signatures = BeautifulSoup(html, "html.parser").select("dt:has(a.api-source)")
        linked |= {signature["id"] for signature in signatures}
    assert linked == {name for name, entry in ENTRIES.items() if entry.kind != "module"}


def test_markdown_loses_no_word_or_sign_of_a_docstring():
    """A docstring's * or _ could be taken for emphasis, and its < for a tag."""
    for entry in ENTRIES.values():
        for each in (entry, *entry.members):
            text = re.sub(r"\$\$.*?\$\$|\$[^$]+\$", "x", each.text, flags=re.DOTALL)
            assert text and not re.search(r":math:|math::|>>>|\$", text), entry.name
            page = BeautifulSoup(MarkdownIt("commonmark").render(text), "html.parser")
            unmarked = re.sub(r"(?ms)`|^- |(?<!\S)\*\*(\w.*?)\*\*", r"\1", text)
            assert page.text.split() == unmarked.split(), entry.name


def test_formulae_become_markdown():
    docstring = "If :math:`Z = 1`,\n\n.. math:: a,\n    b\n\n.. math::\n    c\n\n    d\n\nSo."
    assert entries.as_markdown(docstring) == "If $Z = 1$,\n\n$$\na,\nb\n$$\n\n$$\nc\n\nd\n$$\n\nSo."


def test_each_entry_points_at_its_own_definition():
    for entry in ENTRIES.values():
        path, line = entry.source
        if entry.kind == "function":
            lines, first = inspect.getsourcelines(entry.value)
            assert str(path) == inspect.getfile(inspect.unwrap(entry.value))
            assert first <= line < first + len(lines), entry.name
        elif entry.kind != "module" and not entry.name.endswith(".FOLDER"):
            name = entry.name.rpartition(".")[2]
            assert re.match(rf"(class )?{name}\b", path.read_text("utf-8").splitlines()[line - 1])


def test_an_entry_has_its_arguments_and_members_but_no_old_or_private_name():
    (entry,) = entries.named("recruitment.RickerFit")
    assert entry.signature == "recruitment.RickerFit(alpha, beta, sigma, log_alpha_se, beta_se)"
    assert {"intervals(level=0.95)", "msy"} <= {member.signature for member in entry.members}
    assert [member.name for member in entries.named("troll.Fishery")[0].members] == []


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("catch.baranof", "no eumetric.catch.baranof"),
        ("two words", "no eumetric.two words"),
        ("troll.CM_PER", "describe it after a colon"),
    ],
)
def test_a_bad_entry_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        entries.named(name)
