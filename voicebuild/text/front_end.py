"""The front end: text in, pronounced words out."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..phoneset import PhoneSet
from ..utterance import Utterance, Word
from .pronounce.analysis import Analyser, Reading
from .pronounce.grammar import Grammar
from .pronounce.phonology import Phonology
from .pronounce.spelling import NO_VOWEL_MARK, Script, split_marks
from .pronounce.symbols import Symbols
from .pronounce.wordlists import SOURCE_BITS, Entry, Source, WordLists

if TYPE_CHECKING:
    from .normalize import Normalizer, Token
    from .tables.sources import Tables

Warn = Callable[[str], None]


class FrontEnd:
    def __init__(
        self,
        grammar: Grammar,
        lists: WordLists,
        make_normalizer: "Callable[[], Normalizer]",
        credits: list[str],
        tables: "Tables | None" = None,
    ) -> None:
        self.grammar, self.lists, self.credits, self.tables = grammar, lists, credits, tables
        self._make_normalizer = make_normalizer
        self.phoneset = PhoneSet(grammar.phones)
        self.symbols = Symbols(grammar.symbol_names)
        self.script = Script(grammar, self.symbols)
        self.phonology = Phonology(grammar, self.symbols)

    @classmethod
    def load(
        cls, lexicon: Path | None = None, *, keep_edits_in: Path | None = None, memo: Path | None = None
    ) -> "FrontEnd":
        """The kit's tables and ICU's list, overlaid by the user's folder.

        `keep_edits_in` names a voice that is about to be built again: tables edited there still count.
        `memo` is a file that makes the next load quicker.
        """
        from .tables.compiler import load_front_end
        from .tables.sources import find_tables

        return load_front_end(find_tables(lexicon, keep_edits_in), memo)

    @classmethod
    def from_voice(cls, voice: Path) -> "FrontEnd":
        from .tables.stored import read_front_end

        return read_front_end(voice)

    def __reduce__(self) -> tuple[Any, ...]:
        return FrontEnd, (self.grammar, self.lists, self._make_normalizer, self.credits, self.tables)

    @cached_property
    def normalizer(self) -> "Normalizer":
        return self._make_normalizer()

    @cached_property
    def analyser(self) -> Analyser:
        return Analyser(self.grammar, self.symbols)

    def with_settings(self, **settings: str | None) -> "FrontEnd":
        """The same front end with another choice of `rules` or `stress`; None keeps the present one."""
        chosen = {name: value for name, value in settings.items() if value is not None}
        for name, value in chosen.items():
            if value not in (known := self.grammar.rule_sets(name)):
                raise InputError(f"there is no rule set {value!r} for {name}. Choose {' or '.join(known)}.")
        grammar = self.grammar._replace(settings=self.grammar.settings | chosen)
        return self._with(grammar, self.lists, self.tables) if chosen else self

    def with_learned(self, entries: Mapping[str, str]) -> "FrontEnd":
        """With what the recordings showed: a marked word for each spelling."""
        marked = [entries[spelling].rstrip(NO_VOWEL_MARK) for spelling in sorted(entries)]
        marked = [word for word in marked if self.script.letters.issuperset(split_marks(word)[0])]
        if not marked:
            return self
        from .tables.sources import LEARNED

        tables = self.tables.with_learned(marked) if self.tables else None
        learned = [
            self.entry(word) for word in ([row[0] for row in tables.rows(LEARNED)] if tables else marked)
        ]
        front_end = self._with(self.grammar, self.lists.copy(), tables)
        front_end.lists.add_words(learned, Source.LEARNED)
        return front_end

    def without_entries(self, spellings: Iterable[str]) -> "FrontEnd":
        """As if no list had these words, for measuring guesses. Their verbs' roots stay known."""
        lists = self.lists.copy()
        for spelling in spellings:
            lists.remove(self.entry(spelling).key)
        return self._with(self.grammar, lists, None)

    def entry(self, marked: str) -> Entry:
        spelling, marks = split_marks(marked.rstrip(NO_VOWEL_MARK))
        return Entry(spelling, self.script.key(spelling), marks)

    def pronounce(self, word: str) -> Word:
        """One word of fidel or I-X. A word with marks, and any I-X word, is said as it is written."""
        return self.pronounce_all([word])[0]

    def pronounce_all(self, words: Sequence[str]) -> list[Word]:
        """Taking all the words through each step in turn is about twice as fast as one at a time."""
        script, entries, roots = self.script, self.lists.words, self.lists.roots
        plain = [word for word in dict.fromkeys(words) if word and script.letters.issuperset(word)]
        keys = script.key(" ".join(plain)).split(" ") if plain else []
        listed = [entries.get(word, entries.get(key)) for word, key in zip(plain, keys, strict=True)]
        marks = [
            self.analyser.guess(key, entries, roots) if entry is None else entry >> SOURCE_BITS
            for key, entry in zip(keys, listed, strict=True)
        ]
        written = [
            script.apply_marks(word, found) if found else (word, key)
            for word, key, found in zip(plain, keys, marks, strict=True)
        ]
        syllables = self.phonology.syllables([sounds for _, sounds in written])
        said = {
            word: Word(word, parts, marked, entry is None)
            for word, parts, (marked, _), entry in zip(plain, syllables, written, listed, strict=True)
        }
        return [said.get(word) or self.as_written(word) for word in words]

    def as_written(self, word: str) -> Word:
        """By the rules alone, with no geminate but those that are marked."""
        text, marked, sounds = self.read(word)
        return Word(text, self.phonology.syllables([sounds], not marked.isascii())[0], marked)

    def read(self, word: str) -> tuple[str, str, str]:
        """A word's plain spelling, its marked spelling and its symbols."""
        spelling, marks = split_marks(word)
        if spelling and self.script.letters.issuperset(spelling):
            return spelling, *self.script.apply_marks(spelling, marks)
        if (ix := self.script.read_ix(word)) is None:
            raise self.script.refusal(word)
        return word, *ix

    def analyse(self, spelling: str) -> Reading | None:
        return self.analyser.read(self.script.key(spelling), self.lists.words, self.lists.roots)

    def settle(self, marked: str) -> Word:
        """As written, with a mark added if the lists or the analysis would read it otherwise."""
        word = self.as_written(marked)
        if word.marked == word.text and self.pronounce(marked).syllables != word.syllables:
            # On the last letter this mark changes nothing, but it shows that the word has been marked.
            return word._replace(marked=marked + NO_VOWEL_MARK)
        return word

    def variants(self, word: Word) -> list[Word]:
        """The word, then each reading that differs from it by one guessed geminate or inserted vowel."""
        from .pronounce.variants import one_step_changes

        return [word, *one_step_changes(self, word)] if word.guessed else [word]

    def utterances(self, text: str, warn: Warn | None = None) -> Iterator[Utterance]:
        """One utterance for each sentence."""
        for tokens in self.normalizer.sentences(text, warn):
            yield self._utterance(tokens)

    def stream(self, lines: Iterable[str], warn: Warn | None = None) -> Iterator[Utterance]:
        """One utterance for each sentence, as soon as its last line has come."""
        for tokens in self.normalizer.stream(lines, warn):
            yield self._utterance(tokens)

    def words(self, text: str) -> Utterance:
        """A whole prompt as one utterance."""
        return tuple(word for utterance in self.utterances(text) for word in utterance)

    def unknown_letters(self, text: str) -> list[str]:
        return self.normalizer.unknown_letters(text)

    def _utterance(self, tokens: "list[Token]") -> Utterance:
        words = self.pronounce_all([token.text for token in tokens])
        return tuple(
            word._replace(boundary=token.boundary) if token.boundary else word
            for word, token in zip(words, tokens, strict=True)
        )

    def _with(self, grammar: Grammar, lists: WordLists, tables: "Tables | None") -> "FrontEnd":
        return FrontEnd(grammar, lists, self._make_normalizer, self.credits, tables)
