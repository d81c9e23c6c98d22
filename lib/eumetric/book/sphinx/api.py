"""The library's entries on the site, and the links to them from code in the text of any page."""

import inspect
import re
from collections import defaultdict

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.domains.python import ObjectEntry
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

from eumetric import InputError
from eumetric.book import entries
from eumetric.book.entries import Entry
from eumetric.book.sphinx import repository, sources

NAME_OR_CALL = re.compile(r"([A-Za-z][\w.]*)(?:\(.*\))?", re.DOTALL)
# A name that the page assigns, defines or quotes, as it would a column, is the page's own.
OWN_NAME = re.compile(r'(?<![\w.])(\w+) ?=(?!=)|\bdef (\w+)|"(\w+)"')
NO_PLACE_FOR_A_LINK = (nodes.reference, nodes.title, nodes.term, addnodes.desc_signature)


def setup(app: Sphinx) -> None:
    app.add_directive("api", Entries)
    app.add_css_file("eumetric/api.css", priority=901)
    app.connect("doctree-resolved", link_names)
    app.connect("doctree-resolved", sources.write_pages)
    app.connect("config-inited", repository.configure)


class Entries(SphinxDirective):
    """An entry for each name, one to a line, with a link to its source."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        try:
            found = entries.named("\n".join(self.content))
            return [node for entry in found for node in self.described(entry)]
        except InputError as error:
            raise self.error(str(error)) from error

    def described(self, entry: Entry) -> list[nodes.Node]:
        path, line = entry.source
        self.env.note_dependency(str(path))
        for base in entry.bases:  # their members are listed too
            self.env.note_dependency(inspect.getfile(base))
        described = self.parse_text_to_nodes(_myst(entry))
        if entry.kind == "module":
            if path.name == "__init__.py":  # it only gathers the names
                return described
            link = sources.link(self.env.docname, path, sources.shown_name(path))
            return [*described, nodes.paragraph("", "The code is in ", link, nodes.Text("."))]
        box = next(node for node in described if isinstance(node, addnodes.desc))
        box["classes"].append("api")
        box[0] += sources.link(self.env.docname, path, "source", line)
        return described


def _myst(entry: Entry) -> str:
    if entry.kind == "module":
        return f"```{{py:module}} eumetric.{entry.name}\n```\n\n{entry.text}"
    members = [
        f"```{{py:{'method' if member.kind == 'function' else 'attribute'}}} {member.signature}\n"
        f":module: eumetric\n:no-contents-entry:\n\n{member.text}\n```"
        for member in entry.members
    ]
    body = "\n\n".join([entry.text, *members])
    return f"````{{py:{entry.kind}}} {entry.signature}\n:module: eumetric\n\n{body}\n````"


def link_names(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Make a link of each piece of inline code that can only mean one documented object."""
    objects = app.env.domaindata["py"]["objects"]
    by_ending = defaultdict(list)
    for name, target in objects.items():
        if name.startswith("eumetric.") and not target.aliased:
            by_ending[name.rpartition(".")[2]].append(name)
    code, own_names = _code_of(doctree)

    for literal in list(doctree.findall(nodes.literal)):
        written = NAME_OR_CALL.fullmatch(literal.astext())
        if not written or _is_within(literal, NO_PLACE_FOR_A_LINK):
            continue
        name = written[1]
        meant = [n for n in by_ending[name.rpartition(".")[2]] if f".{n}".endswith(f".{name}")]
        if "." not in name:
            meant = [n for n in meant if name not in own_names and _is_used(n, objects[n], code)]
        if len(meant) == 1:
            target = objects[meant[0]]
            link = make_refnode(
                app.builder, docname, target.docname, target.node_id, [], title=meant[0]
            )
            link["classes"].append("api-name")
            literal.parent.replace(literal, link)
            link += literal


def _code_of(doctree: nodes.document) -> tuple[str, set[str]]:
    """All the code on a page, and the names that have a meaning of their own there."""
    kinds = (nodes.literal_block, nodes.literal, addnodes.desc_signature, addnodes.desc_parameter)
    pieces = list(doctree.findall(lambda node: isinstance(node, kinds)))
    code = "\n".join(piece.astext() for piece in pieces)
    own = {"".join(groups) for groups in OWN_NAME.findall(code)}
    return code, own | {p.astext() for p in pieces if isinstance(p, addnodes.desc_parameter)}


def _is_used(name: str, target: ObjectEntry, code: str) -> bool:
    """Whether a page's code takes this name from its module, so that the bare word means it."""
    if target.objtype not in ("function", "class", "exception", "data"):
        return False
    module, word = name.split(".")[-2:]
    used = rf"\b{module}\.{word}\b|\b{module} import (\([^)]*|.*)\b{word}\b"
    return module == "eumetric" or re.search(used, code) is not None


def _is_within(node: nodes.Node | None, kinds: tuple[type, ...]) -> bool:
    return node is not None and (isinstance(node, kinds) or _is_within(node.parent, kinds))
