"""What the library's pages say of each name: its signature, its docstring and its source.

The directive `{api}` has a line for each name, as `catch.baranov`. A constant has no docstring, so
its line describes it: `troll.CM_PER: Centimetres in each unit of length.`
"""

import inspect
import pkgutil
import re
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from textwrap import dedent
from types import ModuleType
from typing import Any

from eumetric import InputError

DISPLAYED_MATHS = re.compile(r"^\.\. math::(.*)((?:\n+ +.*)*)", re.MULTILINE)
PROPERTIES = (property, cached_property)


@dataclass(frozen=True)
class Entry:
    """One `name`, as a reader writes it after `eumetric.`, and the `value` that it stands for."""

    name: str
    value: Any
    words: str = ""

    @property
    def kind(self) -> str:
        """Its role in Sphinx's Python domain."""
        if isinstance(self.value, ModuleType):
            return "module"
        if isinstance(self.value, type):
            return "exception" if issubclass(self.value, Exception) else "class"
        if isinstance(self.value, PROPERTIES):
            return "attribute"
        return "function" if callable(self.value) else "data"

    @property
    def signature(self) -> str:
        """The name and its arguments, without their types."""
        if self.kind not in ("function", "class"):
            return self.name
        arguments = [
            argument.replace(annotation=argument.empty)
            for argument in inspect.signature(self.value).parameters.values()
            if argument.name != "self" and not argument.name.startswith("_")
        ]
        return f"{self.name}{inspect.Signature(arguments)}".replace("<factory>", "...")

    @property
    def text(self) -> str:
        """What it is for, as Markdown."""
        return self.words or as_markdown(inspect.getdoc(self.value) or "")

    @property
    def bases(self) -> list[type]:
        """A class, and those of the library that it inherits from."""
        return [base for base in getattr(self.value, "__mro__", ()) if _is_ours(base.__module__)]

    @property
    def members(self) -> list["Entry"]:
        """The methods and properties of a class that have a docstring, with those it inherits."""
        names = dict.fromkeys(name for base in self.bases for name in vars(base) if name[0] != "_")
        members = [Entry(name, getattr(self.value, name)) for name in names]
        return [
            member
            for member in members
            if isinstance(member.value, PROPERTIES) or inspect.isroutine(member.value)
            if member.text and not member.text.startswith((":meta private:", "Alias for field"))
        ]

    @property
    def source(self) -> tuple[Path, int]:
        """The file that defines it, and the number of the line."""
        if self.kind == "module":
            return Path(self.value.__file__), 1
        if self.kind == "data":
            name = self.name.rpartition(".")[2]
            modules = [module for key, module in sys.modules.copy().items() if _is_ours(key)]
            homes = [module for module in modules if vars(module).get(name) is self.value]
            definition = rf"^{name} *[:=]"
        else:
            owner, _, name = self.value.__qualname__.rpartition(".")
            homes = [sys.modules[self.value.__module__]]
            definition = rf"^{' +' if owner else ''}(def|class) {name}\b"
        for path in (Path(inspect.getfile(home)) for home in homes):
            code = path.read_text("utf-8")
            if found := re.search(definition, code, re.MULTILINE):
                return path, code.count("\n", 0, found.start()) + 1
        # It is made when it is asked for, by its module's `__getattr__`.
        return named(self.name.rpartition(".")[0])[0].source


def named(lines: str) -> list[Entry]:
    """The entries of one `{api}` directive."""
    entries = []
    for line in filter(str.strip, lines.splitlines()):
        name, _, words = (part.strip() for part in line.partition(":"))
        try:
            entry = Entry(name, pkgutil.resolve_name(f"eumetric.{name}"), words)
        except (AttributeError, ImportError, ValueError) as error:
            raise InputError(f"the library has no eumetric.{name}") from error
        if entry.kind == "data" and not words:
            raise InputError(f"{name} has no docstring, so describe it after a colon")
        entries.append(entry)
    return entries


def plain_text(entry: Entry) -> str:
    """An entry for a viewer that knows only Markdown."""
    if entry.kind == "module":
        return entry.text
    members = [f"- `.{each.signature}`: {' '.join(each.text.split())}" for each in entry.members]
    return "\n\n".join(filter(None, [f"**`{entry.signature}`**", entry.text, "\n".join(members)]))


def as_markdown(docstring: str) -> str:
    """The library's docstrings differ from Markdown only in how they mark their formulae."""

    def displayed(maths: re.Match[str]) -> str:
        formula = f"{maths[1].strip()}\n{dedent(maths[2]).strip()}".strip()
        return f"$$\n{formula}\n$$"

    text = DISPLAYED_MATHS.sub(displayed, docstring)
    return re.sub(r":math:`([^`]+)`", r"$\1$", text)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "eumetric"
