"""The normaliser's face to the rest of the kit."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property
from typing import Any, NamedTuple

from ...utterance import Boundary
from .dictionary import Dictionary
from .grammar import Language, Said
from .passages import Passage, passages
from .reader import Guard, Reader, moved
from .rules import BLANKS, BREAKS, MOST_PHRASE_WORDS, NO_MARKS, Rules
from .style import USUAL, Style

Warn = Callable[[str], object]

# SSML's and Speech Dispatcher's other names for a kind. A kind is read by the rule `as_KIND`, or spelled.
_SAME_KIND = {
    **dict.fromkeys(("spell-out", "letters", "verbatim", "char", "chars"), "characters"),
    "number": "cardinal",
}


class Token(NamedTuple):
    text: str  # one fidel or I-X word, with the marks of its writer or of the tables
    boundary: Boundary = Boundary.NONE
    offset: int = 0  # where its source starts in the text; it never decreases


class Span(NamedTuple):
    """A part of a text whose kind is known, as by SSML's say-as."""

    start: int
    end: int
    kind: str


def show(sentences: Iterable[Iterable[Token]], breaks: bool = False) -> str:
    """The words on one line, with their breaks as punctuation if asked."""
    signs = ("", "፣", "።", "?") if breaks else ("",) * len(Boundary)
    return " ".join(token.text + signs[token.boundary] for sentence in sentences for token in sentence)


class Normalizer:
    TABLES = (
        "abbreviations.tsv",
        "character_names.tsv",
        "characters.tsv",
        "emoji.tsv",
        "english_sounds.tsv",
        "joins.tsv",
        "keys.tsv",
        "latin_sounds.tsv",
        "numbers.tsv",
        "readings.tsv",
        "spelling.tsv",
        "terms.tsv",
    )

    def __init__(
        self, rules: Rules, dictionary: Dictionary | None = None, guard: Guard = nullcontext
    ) -> None:
        self.rules, self.dictionary, self._guard = rules, dictionary or Dictionary(), guard

    @classmethod
    def from_json(
        cls, data: Mapping[str, Any], dictionary: Dictionary | None = None, guard: Guard = nullcontext
    ) -> "Normalizer":
        rules = Rules(**data)
        return cls(rules, dictionary if rules.english else None, guard)  # format 1 has no dictionary

    def to_json(self) -> dict[str, Any]:
        return self.rules._asdict()

    def __reduce__(self) -> tuple[Any, ...]:
        return Normalizer, (self.rules, self.dictionary)

    @cached_property
    def language(self) -> Language:
        return Language(self.rules, self.dictionary)

    def without_marks(self) -> "Normalizer":
        """The same for the eye: the words that the tables supply come unmarked. A writer's marks stay."""
        return Normalizer(Rules(*_unmarked(list(self.rules))), self.dictionary, self._guard)

    def sentences(
        self, text: str, warn: Warn | None = None, style: Style = USUAL, spans: Sequence[Span] = ()
    ) -> Iterator[list[Token]]:
        """`spans` may not overlap."""
        if not spans:
            return self.stream([text], warn, style)
        return _in_sentences(_tokens(self._with_spans(text, spans, self._reader(style), self._watcher(warn))))

    def stream(
        self, lines: Iterable[str], warn: Warn | None = None, style: Style = USUAL
    ) -> Iterator[list[Token]]:
        """The sentences of running text, each as soon as it has ended. A long one comes in parts."""
        reader, watch = self._reader(style), self._watcher(warn)
        for passage in passages(lines, self.rules):
            watch(passage.text)
            name = reader.lone_name(passage.text)
            said = [Said(word, 0) for word in name] if name else reader.read(passage.text)
            yield from _in_sentences(_tokens(moved(said, passage.start), _final_break(passage)))

    def spell(self, text: str, style: Style = USUAL) -> list[Token]:
        """Each character by the name that tells it from the others."""
        return list(_tokens(self._reader(style).spell(text)))

    def key(self, name: str, style: Style = USUAL) -> list[Token]:
        """A key as a screen reader names it, such as control_alt_delete or KP_Enter."""
        reader = self._reader(style._replace(latin="english", punctuation="none"))
        return list(_tokens(self._as_kind(name, "key", reader))) or self.spell(name, style)

    def unknown_letters(self, text: str) -> list[str]:
        """The characters that have no reading, each once."""
        rules = self.rules
        return [
            character
            for character in dict.fromkeys(text)
            if not any(character in known for known in (rules.letters, rules.folds, rules.names, BLANKS))
        ]

    def _reader(self, style: Style) -> Reader:
        style.check()
        return Reader(self.language, style, self._guard)

    def _watcher(self, warn: Warn | None) -> Callable[[str], None]:
        """A function that warns of a text's unknown letters, of each only once."""
        warned: set[str] = set()

        def watch(text: str) -> None:
            for letter in self.unknown_letters(text) if warn else ():
                if warn and letter not in warned:
                    warned.add(letter)
                    warn(
                        f"There is no reading for {letter!r} (U+{ord(letter):04X}); it is spoken as unknown."
                    )

        return watch

    def _as_kind(self, text: str, kind: str, reader: Reader) -> Iterable[Said]:
        kind = kind.lower().rpartition(":")[2]
        kind = _SAME_KIND.get(kind, kind)
        if kind == "characters" or (kind == "key" and len(text) == 1):
            return list(reader.spell(text))[:-1]  # without the last break
        return reader.read(text, f"as_{kind}")

    def _with_spans(
        self, text: str, spans: Sequence[Span], reader: Reader, watch: Callable[[str], None]
    ) -> Iterator[Said]:
        """The text between the spans is read in passages, but a sentence may run on through a span."""
        at = 0
        for start, end, kind in [*sorted(spans), Span(len(text), len(text), "characters")]:
            before = None
            for passage in passages([text[at:start]], self.rules):
                if before:
                    yield Said(_final_break(before), at)
                watch(passage.text)
                yield from moved(reader.read(passage.text), at + passage.start)
                before = passage
            yield from moved(self._as_kind(text[start:end], kind, reader), start)
            at = end


def _final_break(passage: Passage) -> str:
    return "<phrase>" if passage.unfinished else "<sentence>"


def _tokens(said: Iterable[Said], final_break: str = "<sentence>") -> Iterator[Token]:
    """Each word with the strongest of the breaks after it."""
    last, start, boundary, phrase_words = "", 0, 0, 0
    for word, offset in said:
        if word in BREAKS:
            boundary = max(boundary, BREAKS[word])
            continue
        if last:
            yield Token(last, Boundary(boundary), start)
        phrase_words = 1 if boundary else phrase_words + 1
        last, start, boundary = word, max(start, offset), int(phrase_words >= MOST_PHRASE_WORDS)
    if last:
        yield Token(last, Boundary(max(boundary, BREAKS[final_break])), start)


def _in_sentences(tokens: Iterable[Token]) -> Iterator[list[Token]]:
    sentence: list[Token] = []
    for token in tokens:
        sentence.append(token)
        if token.boundary >= (Boundary.PHRASE if len(sentence) >= MOST_PHRASE_WORDS else Boundary.SENTENCE):
            yield sentence
            sentence = []
    if sentence:
        yield sentence


def _unmarked(value: Any) -> Any:
    """Compiled tables without the marks on their words. A mark on its own is a sign, and stays."""
    if isinstance(value, str):
        return value[:1] + value[1:].translate(NO_MARKS)
    if isinstance(value, dict):
        return {key: _unmarked(item) for key, item in value.items()}
    return [_unmarked(item) for item in value] if isinstance(value, list | tuple) else value
