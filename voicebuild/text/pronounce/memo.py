"""A dictionary that fills itself: on the path of every word, it is much faster than a cached function."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    most_entries = 50_000  # so that a book takes no more memory than a chapter

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        if len(self) >= self.most_entries:
            self.clear()
        value = self[key] = self._compute(key)
        return value
