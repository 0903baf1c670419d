"""The normaliser's face to the rest of the kit."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import Problem
from ...utterance import Boundary
from .abbreviations import Abbreviations
from .grammar import Reader
from .passages import Passage, passages
from .pieces import Scanner
from .rules import BREAKS, MOST_PHRASE_WORDS, NO_MARKS, Rules
from .wording import Wording

Warn = Callable[[str], object]
Find = Callable[[str], Path]


class Token(NamedTuple):
    text: str  # one fidel or I-X word, with the marks of its writer or of the tables
    boundary: Boundary = Boundary.NONE


def show(sentences: Iterable[Iterable[Token]], breaks: bool = False) -> str:
    """The words on one line, with their breaks as punctuation if asked."""
    signs = ("", "፣", "።", "?") if breaks else ("",) * len(Boundary)
    return " ".join(token.text + signs[token.boundary] for sentence in sentences for token in sentence)


class Normalizer:
    TABLES = (
        "abbreviations.tsv",
        "character_names.tsv",
        "characters.tsv",
        "joins.tsv",
        "latin_sounds.tsv",
        "numbers.tsv",
        "readings.tsv",
        "terms.tsv",
    )

    def __init__(self, rules: Rules, find: Find | None = None) -> None:
        self.rules, self._find = rules, find
        self._wording = Wording(rules)
        self._abbreviations = Abbreviations(rules, self._wording)

    @classmethod
    def load(cls, find: Find) -> "Normalizer":
        """From the tables. `find` gives the path of each name in TABLES."""
        from ..tables.reading_tables import compile_tables

        return cls(compile_tables(find), find)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Normalizer":
        return cls(Rules(**data))

    def to_json(self) -> dict[str, Any]:
        return self.rules._asdict()

    def without_marks(self) -> "Normalizer":
        """The same for the eye: the words that the tables supply come unmarked. A writer's marks stay."""
        return Normalizer(Rules(*_unmarked(list(self.rules))))

    def problems(self) -> list[Problem]:
        """Duplicates, rules that can never fire, and examples that no longer hold."""
        from ..tables.reading_faults import table_problems

        if self._find is None:
            raise ValueError("Only a Normalizer from load() knows its tables.")
        return table_problems(self, self._find)

    def sentences(self, text: str, warn: Warn | None = None) -> Iterator[list[Token]]:
        return self.stream([text], warn)

    def stream(self, lines: Iterable[str], warn: Warn | None = None) -> Iterator[list[Token]]:
        """The sentences of running text, each as soon as it has ended. A long one comes in parts."""
        warned: set[str] = set()
        for passage in passages(lines, self.rules):
            if warn:
                fresh = [letter for letter in self.unknown_letters(passage.text) if letter not in warned]
                warned.update(fresh)
                for letter in fresh:
                    warn(
                        f"There is no reading for {letter!r} (U+{ord(letter):04X}); it is spoken as unknown."
                    )
            sentence: list[Token] = []
            for token in self._tokens(passage):
                sentence.append(token)
                if token.boundary >= (1 if len(sentence) >= MOST_PHRASE_WORDS else 2):
                    yield sentence
                    sentence = []
            if sentence:
                yield sentence

    def unknown_letters(self, text: str) -> list[str]:
        """The characters that have no reading, each once."""
        return [character for character in dict.fromkeys(text) if character not in self._known]

    @cached_property
    def _known(self) -> frozenset[str]:
        return frozenset([*self.rules.letters, *self.rules.folds, *self.rules.names, *" \t\r\n"])

    @cached_property
    def scanner(self) -> Scanner:
        return Scanner(self.rules)

    def _words(self, text: str) -> Iterable[str]:
        alone = text if text in self.rules.names else self.scanner.fold(text).strip(" ")
        if alone in self.rules.names:
            return self.rules.names[alone]
        return Reader(self.scanner.pieces(text), self.rules, self._wording, self._abbreviations).words()

    def _tokens(self, passage: Passage) -> Iterator[Token]:
        last, boundary, phrase_words = "", 0, 0
        for word in self._words(passage.text):
            if word in BREAKS:
                boundary = max(boundary, BREAKS[word])
                continue
            if last:
                yield Token(last, Boundary(boundary))
            phrase_words = 1 if boundary else phrase_words + 1
            last, boundary = word, int(phrase_words >= MOST_PHRASE_WORDS)
        if last:
            yield Token(last, Boundary(max(boundary, 1 if passage.unfinished else 2)))


def _unmarked(value: Any) -> Any:
    """Compiled tables without the marks on their words. A mark on its own is a sign, and stays."""
    if isinstance(value, str):
        return value[:1] + value[1:].translate(NO_MARKS)
    if isinstance(value, dict):
        return {key: _unmarked(item) for key, item in value.items()}
    return [_unmarked(item) for item in value] if isinstance(value, list | tuple) else value
