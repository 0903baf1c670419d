"""Matches the rules of readings.tsv against the pieces of a passage.

They form a parsing expression grammar: a rule's first matching row wins, and is never taken back.
"""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from .abbreviations import Abbreviations
from .dictionary import Dictionary
from .english import English
from .pieces import Piece, Scanner
from .rules import BREAKS, ENGLISH_TESTS, MOST_REPEATS, RISING_REACH, Alternative, Reading, Rules, Words
from .wording import Wording, roman_value


class Said(NamedTuple):
    text: str  # a word or a break
    offset: int  # of the piece that it comes from


class Match(NamedTuple):
    said: list[Said]
    end: int  # the position after it


class Language:
    """The compiled tables, and all that interprets them for any text."""

    def __init__(self, rules: Rules, dictionary: Dictionary) -> None:
        self.rules, self.dictionary = rules, dictionary
        self.scanner, self.wording = Scanner(rules), Wording(rules)
        self.abbreviations = Abbreviations(rules, self.wording)
        self.english = English(rules, self.wording, dictionary)
        self.rows_at = lru_cache(4096)(self._rows_at)

    def _rows_at(self, rule: str, kind: str, text: str) -> list[Alternative]:
        """The rows of a rule that can start at such a piece."""
        rows = self.rules.grammar[rule]
        return [(starts, pattern, said) for starts, pattern, said in rows if kind in starts or text in starts]


class Matcher:
    def __init__(self, language: Language, pieces: Sequence[Piece], capitals: bool) -> None:
        self._language, self._rules, self._wording = language, language.rules, language.wording
        self._pieces, self._capitals = pieces, capitals
        self._remembered: dict[tuple[str, int], Match | None] = {}
        self._anywhere: dict[tuple[str, str], bool] = {}
        self.states: Collection[str] = ()  # what holds of the whole passage, such as "in_ix"

    def match(self, rule: str, at: int) -> Match | None:
        """Of a rule that the tables need not have. It must pass at least one piece."""
        self._remembered.clear()
        found = self._rule(rule, at) if rule in self._rules.grammar else None
        return found if found and found.end > at else None

    def _rule(self, name: str, at: int) -> Match | None:
        if (name, at) not in self._remembered:
            self._remembered[name, at] = self._first_row(name, at)
        return self._remembered[name, at]

    def _first_row(self, name: str, at: int) -> Match | None:
        piece = self._pieces[at]
        for _, elements, reading in self._language.rows_at(name, piece.kind, piece.text):
            values, end = [], at
            for often, test, argument in elements:
                found = (
                    self._element(often, test, argument, end) if often else self._test(test, argument, end)
                )
                if found is None:
                    break
                said, end = found
                values.append(said)
            else:
                return Match(self._say(reading, values, piece.offset), end)
        return None

    def _element(self, often: str, test: str, argument: str, at: int) -> Match | None:
        if often == "~":
            return Match([], at) if self._is_anywhere(test, argument) else None
        found = self._test(test, argument, at)
        if often == "?":
            return found or Match([], at)
        if often == "&":
            return found and Match(found.said, at)
        if often == "!":
            return None if found else Match([], at)
        said: list[Said] = []
        for _ in range(MOST_REPEATS):
            if found is None:
                break
            said += found.said
            at = found.end
            found = self._test(test, argument, at)
        return Match(said, at)

    def _is_anywhere(self, test: str, argument: str) -> bool:
        if (test, argument) not in self._anywhere:
            places = range(len(self._pieces))
            self._anywhere[test, argument] = any(self._test(test, argument, at) for at in places)
        return self._anywhere[test, argument]

    def _test(self, test: str, argument: str, at: int) -> Match | None:
        if test == "rule":
            return self._rule(argument, at)
        if test in ("state", "no_fidel"):
            return Match([], at) if (argument or "in_ix") in self.states else None
        if test == "rising":
            return Match([], at) if _rises(self._pieces[at : at + RISING_REACH]) else None
        piece = self._pieces[at]
        if test == "abbreviation":
            words, end = self._language.abbreviations.match(self._pieces, at) or (None, at)
        else:
            # The last edge can be matched but never passed.
            words, end = self._test_piece(test, argument, piece), min(at + 1, len(self._pieces) - 1)
        return None if words is None else Match([Said(word, piece.offset) for word in words], end)

    def _test_piece(self, test: str, argument: str, piece: Piece) -> Words | None:
        kind, text, _ = piece
        if test == "kind":
            return [text] if kind == argument else None
        if kind == "named":
            return None
        if test == "text":
            return [text] if text == argument else None
        if test == "term":
            return self._rules.terms[argument].get(text)
        if test == "shape":
            return [text] if kind in ("digits", "latin") and re.fullmatch(argument, text) else None
        if test in ENGLISH_TESTS:
            return self._test_english(test, text.lower()) if kind == "latin" else None
        if kind != "word":
            return None
        if test == "suffix":
            suffix = self._wording.suffix(text)
            return [suffix] if suffix else None
        terms = self._rules.terms[argument]
        for size in range(len(text), 0, -1):
            if test == "term_start" and (words := terms.get(text[:size])):
                return [*words, text[size:]]
            if test == "term_end" and (words := terms.get(text[-size:])):
                return [text[:-size] + "".join(words)]
        return None

    def _test_english(self, test: str, word: str) -> Words | None:
        english = self._language.english
        if test == "listed":
            return english.listed(word)
        return english.common(word) if test == "common" else english.derived(word)

    def _say(self, reading: Reading, values: Sequence[list[Said]], offset: int) -> list[Said]:
        said: list[Said] = []
        for group in reading:
            joined: list[Said] = []
            for joint, source, reader in group:
                words = [Said(source, offset)] if isinstance(source, str) else values[source]
                if not words:
                    continue
                offset = words[0].offset
                if reader:
                    text = "".join([word.text for word in words])
                    words = [Said(word, offset) for word in self._read(reader, text)]
                if joined and words and joined[-1].text not in BREAKS and words[0].text not in BREAKS:
                    last, (first, *rest) = joined.pop(), words
                    both = (
                        self._wording.attach(last.text, first.text)
                        if joint == "~"
                        else last.text + first.text
                    )
                    words = [Said(both, last.offset), *rest]
                joined += words
            said += joined
        return said

    def _read(self, reader: str, text: str) -> Words:
        wording = self._wording
        match reader:
            case "spell":
                return wording.spell(text)
            case "once":
                names = dict.fromkeys(tuple(wording.spell(character)) for character in text)
                return [word for name in names for word in name]
            case "name":
                return [word for character in text for word in wording.name(character, self._capitals)]
            case "word":
                return [text.lower()]
            case "latin":
                return self._language.english.read(text.lower())
            case "value":
                return [text.lstrip("0") or "0"]
            case "roman":
                return [str(roman_value(text))]
        return wording.number(reader, text)


def _rises(pieces: Sequence[Piece]) -> bool:
    """Whether the second number among the pieces is greater than the first."""
    numbers = [piece.text for piece in pieces if piece.kind == "digits"]
    return len(numbers) > 1 and float(numbers[0]) < float(numbers[1])
