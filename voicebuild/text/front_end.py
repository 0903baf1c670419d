"""The front end: text in, pronounced words out."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..utterance import Utterance, Word
from .normalize import Style, Token
from .normalize.style import USUAL
from .pronounce.homographs import HomographChooser
from .pronounce.pronouncer import Pronouncer
from .pronounce.spelling import NO_VOWEL_MARK, unmarked
from .pronounce.variants import one_step_changes, other_readings
from .pronounce.wordlists import Source
from .tables.sources import LEARNED, Tables, find_tables
from .tables.stored import Compiled, read_compiled, refusing_damage

Warn = Callable[[str], None]


class FrontEnd(Pronouncer):
    """A pronouncer with a normaliser before it. `tables` is None where it was read from a voice."""

    def __init__(self, compiled: Compiled, tables: Tables | None = None) -> None:
        with refusing_damage(compiled.unchecked):
            super().__init__(compiled.grammar, compiled.lists)
        self.compiled, self.tables = compiled, tables
        self.normalizer, self.credits = compiled.normalizer, compiled.credits

    @classmethod
    def load(
        cls, lexicon: Path | None = None, *, keep_edits_in: Path | None = None, memo: Path | None = None
    ) -> "FrontEnd":
        """The kit's tables and ICU's list, overlaid by the user's folder.

        `keep_edits_in` names a voice that is about to be built again: tables edited there still count.
        `memo` is a file that makes the next load quicker; by default it is among the temporary files.
        """
        return cls.from_tables(find_tables(lexicon, keep_edits_in), memo)

    @classmethod
    def from_tables(cls, tables: Tables, memo: Path | None = None) -> "FrontEnd":
        # The compiler needs ICU, which speaking must do without.
        from .tables.compiler import compile_front_end

        return cls(compile_front_end(tables, memo), tables)

    @classmethod
    def from_voice(cls, voice: Path) -> "FrontEnd":
        return cls(read_compiled(voice))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrontEnd, (self.compiled, self.tables)

    @cached_property
    def homographs(self) -> HomographChooser:
        return HomographChooser(self.compiled.homographs, self)

    def with_settings(self, **settings: str | None) -> "FrontEnd":
        """The same front end with another choice of `rules` or `stress`; None keeps the present one."""
        chosen = {name: value for name, value in settings.items() if value is not None}
        for name, value in chosen.items():
            if value not in (known := self.grammar.rule_sets(name)):
                raise InputError(f"there is no rule set {value!r} for {name}. Choose {' or '.join(known)}.")
        grammar = self.grammar._replace(settings=self.grammar.settings | chosen)
        return FrontEnd(self.compiled._replace(grammar=grammar), self.tables) if chosen else self

    def with_learned(self, entries: Mapping[str, str]) -> "FrontEnd":
        """With what the recordings showed: a marked word for each spelling."""
        marked = [entries[spelling].rstrip(NO_VOWEL_MARK) for spelling in sorted(entries)]
        marked = [word for word in marked if self.script.is_plain(unmarked(word))]
        if not marked:
            return self
        tables = self.tables.with_learned(marked) if self.tables else None
        learned = [
            self.entry(word) for word in ([row.word for row in tables.rows(LEARNED)] if tables else marked)
        ]
        lists = self.lists.copy()
        lists.add_words(learned, Source.LEARNED)
        return FrontEnd(self.compiled._replace(lists=lists), tables)

    def with_users_words(self, marked: Iterable[str]) -> "FrontEnd":
        """As if these were in my_words.tsv, for trying them out."""
        lists = self.lists.copy()
        lists.add_words(map(self.entry, marked), Source.USER)
        return FrontEnd(self.compiled._replace(lists=lists))

    def without_entries(self, spellings: Iterable[str]) -> "FrontEnd":
        """As if no list had these words, for measuring guesses. Their verbs' roots stay known."""
        lists = self.lists.copy()
        for spelling in spellings:
            lists.remove(self.entry(spelling).key)
        return FrontEnd(self.compiled._replace(lists=lists))

    def pronounce_all(self, words: Sequence[str]) -> list[Word]:
        with refusing_damage(self.compiled.unchecked):
            return super().pronounce_all(words)

    def settle(self, marked: str) -> Word:
        """A homograph always gets a mark, since some sentence would read it otherwise."""
        word = super().settle(marked)
        return (
            word._replace(marked=word.marked + NO_VOWEL_MARK)
            if self.homographs.options(word.marked)
            else word
        )

    def variants(self, word: Word) -> list[Word]:
        """The word, then a homograph's other readings, or a guess with one geminate or vowel changed."""
        if not word.guessed:
            return [word]
        return [word, *(other_readings(self, word) if word.readings else one_step_changes(self, word))]

    def utterances(self, text: str, warn: Warn | None = None, style: Style = USUAL) -> Iterator[Utterance]:
        """One utterance for each sentence."""
        for tokens in self.normalizer.sentences(text, warn, style):
            yield self.utterance(tokens)

    def stream(
        self, lines: Iterable[str], warn: Warn | None = None, style: Style = USUAL
    ) -> Iterator[Utterance]:
        """One utterance for each sentence, as soon as its last line has come."""
        for tokens in self.normalizer.stream(lines, warn, style):
            yield self.utterance(tokens)

    def words(self, text: str) -> Utterance:
        """A whole prompt as one utterance."""
        return tuple(word for utterance in self.utterances(text) for word in utterance)

    def unknown_letters(self, text: str) -> list[str]:
        return self.normalizer.unknown_letters(text)

    def utterance(self, tokens: Sequence[Token]) -> Utterance:
        """One word for each of a sentence's tokens."""
        written = [token.text for token in tokens]
        words = self.pronounce_all(written)
        words = [word._replace(boundary=token.boundary) for word, token in zip(words, tokens, strict=True)]
        with refusing_damage(self.compiled.unchecked):
            return self.homographs.in_context(written, words)
