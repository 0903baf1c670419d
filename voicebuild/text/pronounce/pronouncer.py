"""Written words in, stressed syllables out."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ...phoneset import PhoneSet
from ...utterance import Word
from .analysis import Analyser, Reading
from .grammar import Grammar
from .phonology import Phonology
from .spelling import NO_VOWEL_MARK, Script, split_marks
from .symbols import Symbols
from .wordlists import Entry, WordLists


class Written(NamedTuple):
    text: str  # without marks
    marked: str
    symbols: str


class Pronouncer:
    def __init__(self, grammar: Grammar, lists: WordLists) -> None:
        self.grammar, self.lists = grammar, lists
        self.phoneset = PhoneSet(grammar.phones)
        self.symbols = Symbols(grammar.symbol_names)
        self.script = Script(grammar, self.symbols)

    @cached_property
    def phonology(self) -> Phonology:
        return Phonology(self.grammar, self.symbols)

    @cached_property
    def analyser(self) -> Analyser:
        return Analyser(self.grammar, self.symbols)

    def entry(self, marked: str) -> Entry:
        spelling, marks = split_marks(marked.rstrip(NO_VOWEL_MARK))
        return Entry(spelling, self.script.key(spelling), marks)

    def pronounce(self, word: str) -> Word:
        """One word of fidel or I-X. A word with marks, and any I-X word, is said as it is written."""
        return self.pronounce_all([word])[0]

    def pronounce_all(self, words: Sequence[str]) -> list[Word]:
        """Each word on its own. Running the rules over many at once is faster than one at a time."""
        plain = [word for word in dict.fromkeys(words) if self.script.is_plain(word)]
        listed = [self.lists.find(word, self.script.key(word)) for word in plain]
        written = [
            self.script.apply_marks(word, listing.marks if listing else self._guess(word))
            for word, listing in zip(plain, listed, strict=True)
        ]
        syllables = self.phonology.syllables([sounds for _, sounds in written])
        said = {
            word: Word(word, parts, marked, guessed=listing is None)
            for word, parts, (marked, _), listing in zip(plain, syllables, written, listed, strict=True)
        }
        return [said.get(word) or self.as_written(word) for word in words]

    def as_written(self, word: str) -> Word:
        """By the rules alone, with no geminate but those that are marked."""
        text, marked, sounds = self.read(word)
        return Word(text, self.phonology.syllables([sounds], not marked.isascii())[0], marked)

    def read(self, word: str) -> Written:
        spelling, marks = split_marks(word)
        if self.script.is_plain(spelling):
            return Written(spelling, *self.script.apply_marks(spelling, marks))
        if (ix := self.script.read_ix(word)) is None:
            raise self.script.refusal(word)
        return Written(word, *ix)

    def analyse(self, spelling: str) -> Reading | None:
        return self.analyser.read(self.script.key(spelling), self.lists)

    def settle(self, marked: str) -> Word:
        """As written, with a mark added if the lists or the analysis would read it otherwise."""
        word = self.as_written(marked)
        if word.marked == word.text and self.pronounce(marked).syllables != word.syllables:
            # On the last letter this mark changes nothing, but it shows that the word has been marked.
            return word._replace(marked=marked + NO_VOWEL_MARK)
        return word

    def _guess(self, spelling: str) -> int:
        reading = self.analyse(spelling)
        return reading.marks if reading else 0
