"""Stands in for the compiled package rpds in the browser, as far as jsonschema uses it.

Altair checks its charts with jsonschema. Each collection here answers a change with a new copy.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any


class HashTrieMap(Mapping[Any, Any]):
    def __init__(self, items: Mapping[Any, Any] | Iterable[tuple[Any, Any]] = ()) -> None:
        self._items = dict(items)

    def __getitem__(self, key: object) -> object:
        return self._items[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    @classmethod
    def convert(cls, items: Mapping[Any, Any]) -> "HashTrieMap":
        return items if isinstance(items, cls) else cls(items)

    def update(self, items: Mapping[Any, Any]) -> "HashTrieMap":
        return HashTrieMap(self._items | dict(items))

    def insert(self, key: object, value: object) -> "HashTrieMap":
        return self.update({key: value})

    def remove(self, key: object) -> "HashTrieMap":
        rest = dict(self._items)
        del rest[key]
        return HashTrieMap(rest)


class HashTrieSet(frozenset[Any]):
    def update(self, values: Iterable[Any]) -> "HashTrieSet":
        return HashTrieSet(self.union(values))

    def insert(self, value: object) -> "HashTrieSet":
        return self.update([value])

    def discard(self, value: object) -> "HashTrieSet":
        return HashTrieSet(self - {value})


class List(tuple[Any, ...]):
    def push_front(self, value: object) -> "List":
        return List((value, *self))
