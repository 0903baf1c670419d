"""Runs the rules of readings.tsv over the pieces of a passage.

They form a parsing expression grammar: a rule's first matching row wins, and is never taken back.
"""

import re
from collections.abc import Iterator, Sequence

from .abbreviations import Abbreviations
from .pieces import Piece
from .rules import BREAKS, MOST_REPEATS, RISING_REACH, Element, Reading, Rules, Words
from .wording import Wording

Match = tuple[Words, int]  # what is said, and the position after it


class Reader:
    """Reads one passage."""

    def __init__(
        self, pieces: Sequence[Piece], rules: Rules, wording: Wording, abbreviations: Abbreviations
    ) -> None:
        self._pieces, self._rules = pieces, rules
        self._wording, self._abbreviations = wording, abbreviations
        self._has_fidel = any(piece.kind == "word" for piece in pieces)
        self._remembered: dict[tuple[str, int], Match | None] = {}

    def words(self) -> Iterator[str]:
        """Words and breaks. What no rule reads is spelled, so no table can make a word vanish unseen."""
        pieces, at = self._pieces, 0
        while at < len(pieces) - 1:
            kind, text = pieces[at]
            if kind == "word" and pieces[at + 1].kind == "blank" and pieces[at + 2].kind == "word":
                yield text
                at += 2
                continue
            self._remembered.clear()
            found = self._rule("text", at)
            if found and found[1] > at:
                words, at = found
            else:
                words, at = [text], at + 1
            for word in words:
                if word in BREAKS or self._wording.is_word(word):
                    yield word
                else:
                    yield from self._wording.spell(word.strip(" "))

    def _rule(self, name: str, at: int) -> Match | None:
        if (name, at) not in self._remembered:
            self._remembered[name, at] = self._first_row(name, at)
        return self._remembered[name, at]

    def _first_row(self, name: str, at: int) -> Match | None:
        kind = self._pieces[at].kind
        for starts, elements, reading in self._rules.grammar[name]:
            if kind in starts:
                values, end = [], at
                for element in elements:
                    found = self._element(element, end)
                    if found is None:
                        break
                    values.append(found[0])
                    end = found[1]
                else:
                    return self._say(reading, values), end
        return None

    def _element(self, element: Element, at: int) -> Match | None:
        often, test, argument = element
        found = self._test(test, argument, at)
        if not often:
            return found
        if often == "?":
            return found or ([], at)
        if often == "&":
            return found and (found[0], at)
        if often == "!":
            return None if found else ([], at)
        words: Words = []
        for _ in range(MOST_REPEATS):
            if found is None:
                break
            words += found[0]
            at = found[1]
            found = self._test(test, argument, at)
        return words, at

    def _test(self, test: str, argument: str, at: int) -> Match | None:
        if test == "rule":
            return self._rule(argument, at)
        if test == "abbreviation":
            return self._abbreviations.match(self._pieces, at)
        if test == "no_fidel":
            return None if self._has_fidel else ([], at)
        if test == "rising":
            return ([], at) if _rises(self._pieces[at : at + RISING_REACH]) else None
        kind, text = self._pieces[at]
        words: Words | None
        if test == "term":
            words = self._rules.terms[argument].get(text)
        elif test == "suffix":
            suffix = self._wording.suffix(text) if kind == "word" else None
            words = [suffix] if suffix else None
        elif test == "shape":
            words = [text] if kind in ("digits", "latin") and re.fullmatch(argument, text) else None
        else:
            words = [text] if argument == (kind if test == "kind" else text) else None
        # The last edge can be matched but never passed.
        return None if words is None else (words, min(at + 1, len(self._pieces) - 1))

    def _say(self, reading: Reading, values: Sequence[Words]) -> Words:
        said: Words = []
        for group in reading:
            joined: Words = []
            for joint, source, reader in group:
                words = [source] if isinstance(source, str) else values[source]
                if reader and words:
                    words = self._wording.read(reader, "".join(words))
                if joined and words and joined[-1] not in BREAKS and words[0] not in BREAKS:
                    last, first = joined.pop(), words[0]
                    words = [self._wording.attach(last, first) if joint == "~" else last + first, *words[1:]]
                joined += words
            said += joined
        return said


def _rises(pieces: Sequence[Piece]) -> bool:
    """Whether the second number among the pieces is greater than the first."""
    numbers = [piece.text for piece in pieces if piece.kind == "digits"]
    return len(numbers) > 1 and float(numbers[0]) < float(numbers[1])
