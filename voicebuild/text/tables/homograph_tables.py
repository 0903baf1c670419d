"""Reads homographs.tsv, and the sets of words in cues.tsv that its rules name."""

import re
from collections.abc import Iterable, Iterator

from ...errors import Problem
from ..pronounce.homographs import (
    ACTIVE,
    EDGE,
    PASSIVE,
    QUESTION,
    ContextRule,
    Cue,
    Homographs,
    WordSet,
    letter_sounds,
)
from ..pronounce.pronouncer import Pronouncer
from ..pronounce.spelling import unmarked
from .notation import RowError, items, parse_rows
from .sources import CUES, HOMOGRAPHS, Tables
from .tsv import Row
from .word_tables import UnfitVerbError, parse_entry, verb_root

_GAP = "..."
_ANY_WORD = "*"
_EDGES = {"^": [EDGE], "$": [EDGE, QUESTION], "?": [QUESTION]}
_VOWEL_LETTERS = "አኡኢኣኤእኦኧ"
_SET_NAME = re.compile("[a-z][a-z_]{0,39}")
# These keep matching quick, and Festival's stack shallow.
_MOST_STARS, _MOST_GAPS, _MOST_DEPTH = 3, 3, 8


def read_homographs(pronouncer: Pronouncer, tables: Tables, problems: list[Problem]) -> Homographs:
    """The rows that are sound. The others are added to `problems`."""
    reader = _Reader(pronouncer, is_kits=tables.by_name[HOMOGRAPHS].origin == "kit")
    parse_rows(tables.rows(CUES), reader.add_to_set, problems)
    return Homographs(parse_rows(tables.rows(HOMOGRAPHS), reader.rule, problems), reader.sets)


class _Reader:
    def __init__(self, pronouncer: Pronouncer, *, is_kits: bool) -> None:
        self._pronouncer, self._is_kits = pronouncer, is_kits
        self.sets: dict[str, WordSet] = {}
        self._written: dict[str, list[str]] = {}  # the members of each named set, as the table has them
        self._depths: dict[str, int] = {}
        self._roots: dict[str, str] = {}

    def add_to_set(self, row: Row) -> None:
        name, members, exceptions = row.set.lower(), row.words.split(), row["except"].split()
        if not _SET_NAME.fullmatch(name) or name in (ACTIVE, PASSIVE):
            raise RowError(f"{row.set!r} cannot name a set. Use Latin letters and underscores.")
        if name in self._written and name != next(reversed(self._written)):
            raise RowError(f"duplicate set: {name!r} is further up. Keep its rows together.")
        written = self._written.setdefault(name, [])
        inner = [member.lower() for member in members + exceptions]
        self._add(name, [])
        if name in inner:
            raise RowError(f"the set {name!r} cannot hold itself.")
        depth = 1 + max([self._depths.get(member, 0) for member in inner], default=0)
        if depth > _MOST_DEPTH:
            raise RowError(f"sets may lie at most {_MOST_DEPTH} deep in one another.")
        self._depths[name] = max(depth, self._depths.get(name, 0))
        self._add(name, members)
        written += members
        if exceptions:
            self.sets[name] = self.sets[name]._replace(unless=self._add(f"{name} except", exceptions))

    def rule(self, row: Row) -> ContextRule:
        if not row.reading:
            raise RowError("the rule needs a reading: marked words, or `active` or `passive` and verbs.")
        first, *verbs = row.reading.split()
        marks: dict[str, int] = {}
        voice = first.lower() if first.lower() in (ACTIVE, PASSIVE) else ""
        if voice and not verbs:
            raise RowError(f"name the verbs after `{voice}`.")
        for word in self._spelled_out([] if voice else row.reading.split()):
            entry = parse_entry(self._pronouncer, word)
            if marks.setdefault(entry.key, entry.marks) != entry.marks:
                raise RowError(f"{entry.spelling} has two readings in this row. Give each its own.")
        roots = {self._root(verb) for verb in self._spelled_out(verbs if voice else [])} - {""}

        text = " ".join((row.context or "_").replace("…", _GAP).split())
        terms = items(text)
        places = [index for index, term in enumerate(terms) if term == "_" or term[0] + term[-1] == "[]"]
        if len(places) != 1:
            raise RowError(f"the context is {row.context!r}. Write LEFT _ RIGHT, with spaces around one _.")
        place = places[0]
        left, right = ([self._cue(term) for term in side] for side in (terms[:place], terms[place + 1 :]))
        itself = self._cue(terms[place][1:-1] or _ANY_WORD)
        if itself.is_repeated or any(
            sum(cue.is_repeated for cue in side) > _MOST_GAPS for side in (left, right)
        ):
            raise RowError(f"{_GAP} may stand {_MOST_GAPS} times on each side, and not inside [ ].")
        return ContextRule(marks, voice, sorted(roots), left[::-1], itself, right, text, row.line)

    def _root(self, verb: str) -> str:
        if verb not in self._roots:
            try:
                self._roots[verb] = verb_root(self._pronouncer, verb)
            except UnfitVerbError:
                # The user's own verb_stems.tsv need not have every class of the kit's.
                if not self._is_kits:
                    raise
                self._roots[verb] = ""
        return self._roots[verb]

    def _spelled_out(self, words: Iterable[str]) -> Iterator[str]:
        for word in words:
            if _SET_NAME.fullmatch(word.lower()):
                yield from self._spelled_out(self._written[self._known_set(word)])
            else:
                yield word

    def _cue(self, term: str) -> Cue:
        members = term.removesuffix(_GAP).removeprefix("!") if term != _GAP else _ANY_WORD
        if _SET_NAME.fullmatch(members.lower()):
            name = self._known_set(members)
        elif not (inside := members.removeprefix("{").removesuffix("}").split()):
            raise RowError(f"{term!r} has no words.")
        else:
            name = members if members in self.sets else self._add(members, inside)
        return Cue(name, term.startswith("!"), term.endswith(_GAP))

    def _known_set(self, name: str) -> str:
        if name.lower() not in self._written:
            raise RowError(f"unknown set {name!r}. Sets are in {CUES}, each above the first that holds it.")
        return name.lower()

    def _add(self, name: str, members: Iterable[str]) -> str:
        found = self.sets.setdefault(name, WordSet([], [], [], ""))
        for member in members:
            if member in _EDGES:
                found.words.extend(_EDGES[member])
            elif _SET_NAME.fullmatch(member.lower()):
                found.sets.append(self._known_set(member))
            else:
                (found.patterns if "*" in member else found.words).append(self._sounds(member))
        return name

    def _sounds(self, pattern: str) -> str:
        if pattern.count("*") > _MOST_STARS:
            raise RowError(f"{pattern} has * more than {_MOST_STARS} times.")
        letters, sounds = self._pronouncer.grammar.letters, ""
        for character in unmarked(pattern):
            if character == "*":
                sounds += character
            elif character not in letters:
                raise RowError(f"{pattern!r} is neither a word of fidel, a pattern with *, nor a set.")
            elif sounds.endswith("*") and character in _VOWEL_LETTERS:
                sounds += letter_sounds(["", *letters[character][1:]]).removeprefix("/")
            else:
                sounds += letter_sounds(letters[character])
        # The edges of a phrase are no words, and only words begin with a slash.
        return sounds if sounds.strip("*") else "/*"
