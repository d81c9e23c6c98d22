"""Describe a function or class, and say how today's would break a program written for it."""

import dataclasses
import inspect
from collections.abc import Mapping
from inspect import Parameter
from typing import NamedTuple

STARS = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


class Argument(NamedTuple):
    name: str
    kind: int
    default: str | None


def arguments(function):
    """A callable's parameters, each with its default as text."""
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    factories = {f.name: f.default_factory for f in fields if callable(f.default_factory)}
    found = []
    for name, parameter in inspect.signature(function).parameters.items():
        default = factories[name]() if name in factories else parameter.default
        text = None if default is Parameter.empty else _default_text(default)
        found.append(Argument(name, parameter.kind, text))
    return found


def _default_text(value):
    """The same text for equal defaults: 0 and 0.0, or a dict and a read-only view of it."""
    if isinstance(value, float) and value.is_integer():
        return repr(int(value))
    if isinstance(value, Mapping):
        return repr(dict(value))
    return repr(value)


def written(function):
    """A callable's parameters as a `def` would list them: ["stock", "*", "years=None"]."""
    words = []
    for name, kind, default in arguments(function):
        if kind == Parameter.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        words.append(STARS.get(kind, "") + name + ("" if default is None else f"={default}"))
        if kind == Parameter.POSITIONAL_ONLY:
            words = [*(word for word in words if word != "/"), "/"]
    return words


def _parsed(words):
    kind = Parameter.POSITIONAL_ONLY if "/" in words else Parameter.POSITIONAL_OR_KEYWORD
    for word in words:
        if word == "/":
            kind = Parameter.POSITIONAL_OR_KEYWORD
        elif word.startswith("**"):
            yield Argument(word[2:], Parameter.VAR_KEYWORD, None)
        elif word.startswith("*"):
            kind = Parameter.KEYWORD_ONLY
            if word != "*":
                yield Argument(word[1:], Parameter.VAR_POSITIONAL, None)
        else:
            name, _, default = word.partition("=")
            yield Argument(name, kind, default or None)


def _renames(function):
    if not inspect.isclass(function):
        return getattr(function, "old_arguments", {})
    return _renames(function.__new__) | _renames(function.__init__)


def call_objections(words, function):
    """Why a call that suited the released parameters could fail, or mean something else."""
    if not callable(function):
        yield "cannot be called"
        return
    today, renames = arguments(function), _renames(function)
    unmatched = {argument.name: argument for argument in today if argument.kind not in STARS}
    positions = [argument.name for argument in today if argument.kind in POSITIONAL]
    released = list(_parsed(words))
    for position, old in enumerate(released):
        if old.kind in STARS:
            if not any(argument.kind == old.kind for argument in today):
                yield f"{STARS[old.kind]}{old.name} is gone"
            elif old.kind == Parameter.VAR_POSITIONAL and len(positions) > position:
                yield f"{positions[position]} takes what went to *{old.name}"
            continue
        new = unmatched.pop(renames.get(old.name, old.name), None)
        if new is None:
            yield f"argument {old.name} is gone"
            continue
        if old.kind in POSITIONAL and positions[position : position + 1] != [new.name]:
            yield f"argument {old.name} has left position {position + 1}"
        if new.kind == Parameter.POSITIONAL_ONLY != old.kind:
            yield f"argument {old.name} cannot be given by name"
        if old.default is not None and new.default not in (old.default, "None"):
            yield f"the default of {old.name} was {old.default}, and is {new.default or 'gone'}"
    for new in unmatched.values():
        if new.default is None:
            yield f"new argument {new.name} is required"


def field_names(cls):
    """What a class declares that its instances have."""
    return [name for base in reversed(cls.__mro__) for name in inspect.get_annotations(base)]


def objections(entry, owner, name):
    """Every way in which `owner.name` falls short of its frozen entry."""
    if not hasattr(owner, name):
        yield f"{name} is gone"
        return
    thing = getattr(owner, name)
    if "call" in entry:
        yield from (f"{name}: {why}" for why in call_objections(entry["call"], thing))
    if "bases" in entry:
        yield from (f"{name}: {why}" for why in _class_objections(entry, thing))


def _class_objections(entry, cls):
    if not inspect.isclass(cls):
        yield "is not a class"
        return
    for base in set(entry["bases"]) - {base.__name__ for base in cls.__mro__}:
        yield f"is not a {base}"
    if entry.get("dataclass") and not dataclasses.is_dataclass(cls):
        yield "is not a dataclass, which `replace` needs"
    if "tuple" in entry["bases"] and len(getattr(cls, "_fields", ())) != len(entry["call"]):
        yield f"does not unpack into {len(entry['call'])} values"
    for name in entry.get("attributes", ()):
        if inspect.isfunction(getattr(cls, name, None)):
            yield f"{name} has become a method"
        elif not hasattr(cls, name) and name not in field_names(cls):
            yield f"{name} is gone"
    for name, words in entry.get("methods", {}).items():
        yield from objections({"call": words}, cls, name)
