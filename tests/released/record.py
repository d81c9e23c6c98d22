"""Write down what a release offers, in a folder that does not exist yet.

PYTHONPATH=RELEASE/lib:tests python -m released.record RELEASE NEW_FOLDER
"""

import ast
import dataclasses
import importlib
import inspect
import json
import pkgutil
import re
import shutil
import sys
from pathlib import Path

import eumetric
from released import calls, interface, summaries

LOADED_TABLES = {
    "funk1983": "stock groups seasons hooking prices",
    "invented_stock": "*",
    "major1983": "stock at_sea inshore growth_caps catch",
    "reeves1980": "stock ages availability years effort market",
    "invented_coast": "*",
    "staley1978": "fishery species gears classes weights effort prices catch catch_totals "
    "stand_ins",
}
# docs/contributing.md sends arguments through `eumetric.checks`, without naming its functions.
ARGUMENT_CHECKS = (
    "choice common_shape distinct flag instance listed number numbers proportion proportions "
    "records sums_to_one text whole_number"
)
# Only the library can make these: they are built from its private workings.
NOT_CALLED = {"eumetric.coast.run.Run", "eumetric.crab.results.Run"}


def cells(path, kind):
    notebook = json.loads(path.read_text("utf-8"))
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == kind]


def prose(release):
    """The text of every page, by its path."""
    patterns = ("README.md", "docs/*.md", "data/*/README.md", "chapters/**/*.md")
    pages = {path: path.read_text("utf-8") for each in patterns for path in release.glob(each)}
    for path in release.glob("chapters/**/*.ipynb"):
        pages[path] = "\n".join(cells(path, "markdown"))
    return pages


def follow(module, chain):
    """Each (module, name) that a chain of attributes passes; a module itself has the name None."""
    yield module.__name__, None
    if chain and hasattr(module, chain[0]):
        found = getattr(module, chain[0])
        if not inspect.ismodule(found):
            yield module.__name__, chain[0]
        elif found.__name__.startswith("eumetric"):
            yield from follow(found, chain[1:])


def used_in_code(code):
    tree, imported = ast.parse(code), {"eumetric": []}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("eumetric"):
            for alias in node.names:
                chain = [*node.module.split(".")[1:], alias.name]
                imported[alias.asname or alias.name] = chain
                yield from follow(eumetric, chain)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            first, *rest = ast.unparse(node).split(".")
            if first in imported:
                yield from follow(eumetric, imported[first] + rest)


def used_in_prose(text, modules):
    for dotted in re.findall(r"(?<![\w./])[a-z_0-9]+(?:\.\w+)+", text):
        first, *rest = dotted.split(".")
        named = [module for module in modules if module.__name__.split(".")[-1] == first]
        if first in ("run", "games"):  # variables in the prose, though modules have these names
            continue
        for module in sorted(named, key=lambda module: module.__name__.count(".")):
            if hasattr(module, rest[0]):
                yield from follow(module, rest)
                break


def offered(module):
    """What `automodule` lists."""
    own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    return getattr(module, "__all__", [name for name in own if not name.startswith("_")])


def describe(thing):
    if not inspect.isclass(thing):
        return {"call": interface.written(thing)} if inspect.isroutine(thing) else {}
    ours = [base for base in thing.__mro__ if base.__module__.startswith("eumetric")]
    entry = {"bases": [base.__name__ for base in thing.__mro__[:-1] if base not in ours]}
    if not issubclass(thing, Exception):
        words = interface.written(thing)
        private = any(word.startswith("_") for word in words)
        if not private and f"{thing.__module__}.{thing.__name__}" not in NOT_CALLED:
            entry["call"] = words
            entry["dataclass"] = dataclasses.is_dataclass(thing)
    members = [*interface.field_names(thing), *(name for base in ours for name in vars(base))]
    members = [name for name in dict.fromkeys(members) if not name.startswith("_")]
    methods = [name for name in members if _is_method(getattr(thing, name, None))]
    entry["attributes"] = [name for name in members if name not in methods]
    entry["methods"] = {name: interface.written(getattr(thing, name)) for name in methods}
    return entry


def _is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def names(release):
    found = pkgutil.walk_packages(eumetric.__path__, "eumetric.")
    modules = [importlib.import_module(m.name) for m in found if "__main__" not in m.name]
    modules.append(eumetric)
    page = (release / "chapters/reference/api.md").read_text("utf-8")
    on_page = re.findall(r"automodule:: (\S+)", page)
    public = {("eumetric", "__version__"), ("eumetric.cli", "main")}
    public |= {("eumetric.checks", name) for name in ARGUMENT_CHECKS.split()}
    for module in modules:
        if hasattr(module, "__all__") or module.__name__ in on_page:
            public |= {(module.__name__, name) for name in offered(module)}
    for path in release.glob("chapters/**/*.ipynb"):
        public |= set(used_in_code("\n".join(cells(path, "code"))))
    for text in prose(release).values():
        public |= set(used_in_prose(text, modules))

    described = {}
    for path, name in sorted(public, key=lambda pair: (pair[0], pair[1] or "")):
        module = sys.modules[path]
        star = {"__all__": module.__all__} if hasattr(module, "__all__") else {}
        entries = described.setdefault(path, star | {"names": {}})["names"]
        if name:
            entries[name] = describe(getattr(module, name))
    return described


def as_json(value, indent=""):
    """JSON with a line for each innermost list or dict."""
    if not isinstance(value, dict) or not any(isinstance(v, dict | list) for v in value.values()):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    lines = [f"{inner}{json.dumps(key)}: {as_json(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", "utf-8")


def record_tables(release, folder):
    for name, wanted in LOADED_TABLES.items():
        (folder / "tables" / name).mkdir(parents=True)
        for table in wanted.split():
            for path in (release / "data" / name).glob(f"{table}.csv"):
                shutil.copyfile(path, folder / "tables" / name / path.name)
    eumetric.tables.write_csv(calls.AWKWARD, folder / "tables/written.csv")
    for name, case in calls.CASES.items():
        results = summaries.summarise(case(folder / "tables"))
        write(folder / f"results/{name}.json", as_json(results))


def as_script(codes):
    return "\n\n".join(f"# %% {number}\n{code.rstrip()}" for number, code in enumerate(codes, 1))


def record_code(release, folder):
    for path in release.glob("chapters/**/*.ipynb"):
        chapter = "front" if path.parent.name == "chapters" else path.parent.name
        write(folder / f"notebooks/{chapter}/{path.stem}.py", as_script(cells(path, "code")))
    for path, text in prose(release).items():
        if snippets := re.findall(r"```python\n(.*?)```", text, re.DOTALL):
            name = "_".join(path.relative_to(release).with_suffix("").parts)
            write(folder / f"snippets/{name}.py", as_script(snippets))


def main(release, folder):
    assert Path(eumetric.__file__).is_relative_to(release), "put the release first on the path"
    folder.mkdir()
    write(folder / "names.json", as_json(names(release)))
    record_tables(release, folder)
    record_code(release, folder)
    card = eumetric.scorecard()
    columns = {"scorecard": list(card), "totals": list(eumetric.replication.totals(card))}
    write(folder / "scorecard_columns.json", as_json(columns))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
