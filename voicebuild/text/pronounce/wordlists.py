"""All word lists merged by authority, and the verb roots that their entries reveal."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

ANY_TYPE = "?"  # of a root whose known forms are the same in all types
_SOURCE_BITS = 2
_SOURCE_MASK = (1 << _SOURCE_BITS) - 1


class Source(IntEnum):
    """Where an entry comes from. The higher one wins."""

    ICU = 0
    KIT = 1
    LEARNED = 2
    USER = 3


class Entry(NamedTuple):
    spelling: str
    key: str
    marks: int


class Listing(NamedTuple):
    """What the lists say of a word."""

    marks: int
    source: Source

    @classmethod
    def unpack(cls, value: int) -> "Listing":
        return cls(value >> _SOURCE_BITS, Source(value & _SOURCE_MASK))


class WordLists(NamedTuple):
    # By key, or by spelling where one list reads two spellings of the same sound differently.
    words: dict[str, int]  # a Listing packed into one number, which loads quickly
    spellings: dict[str, list[str]]  # those spellings, by key
    roots: dict[str, str]  # the root's verb types
    root_sources: dict[str, int]  # who gave the types; left out for ICU

    @classmethod
    def empty(cls) -> "WordLists":
        return cls({}, {}, {}, {})

    def copy(self) -> "WordLists":
        return WordLists(dict(self.words), dict(self.spellings), dict(self.roots), dict(self.root_sources))

    def find(self, spelling: str, key: str) -> Listing | None:
        value = self.words.get(spelling, self.words.get(key))
        return None if value is None else Listing.unpack(value)

    def marks_of(self, key: str) -> int | None:
        value = self.words.get(key)
        return None if value is None else value >> _SOURCE_BITS

    def add_words(self, entries: Iterable[Entry], source: Source) -> None:
        """Add one list. Of two entries for one spelling the later counts."""
        first_spellings: dict[str, str] = {}
        for spelling, key, marks in entries:
            if self.words.get(key, 0) & _SOURCE_MASK > source:
                continue
            value = marks << _SOURCE_BITS | source
            if key not in first_spellings:
                self.remove(key)
            if first_spellings.setdefault(key, spelling) == spelling:
                self.words[key] = value
            elif value != self.words[key] or spelling in self.words:
                self.words[spelling] = value
                self.spellings[key] = [*self.spellings.get(key, ()), spelling]

    def remove(self, key: str) -> None:
        self.words.pop(key, None)
        for spelling in self.spellings.pop(key, ()):
            self.words.pop(spelling, None)

    def add_roots(self, types: dict[str, str], source: Source) -> None:
        for root, verb_types in types.items():
            if verb_types == ANY_TYPE:
                self.roots.setdefault(root, verb_types)
            elif self.root_sources.get(root, 0) <= source:
                self.roots[root] = verb_types
                if source:
                    self.root_sources[root] = int(source)
