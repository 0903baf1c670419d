"""What a recording says, in words and in IPA. Its labels decide, since they follow the speaker."""

from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from .. import resources
from ..corpus.labels import Labels, to_alignment
from ..phoneset import SILENCE, PhoneSet
from ..text import FrontEnd
from ..text.pronounce.spelling import geminates_only, unmarked
from ..text.tables.tsv import read_table
from ..utterance import Word, word_segments

LONG = "ː"
IPA_BREAKS = ("", ",", ".", "?")  # for each Boundary
_FIDEL_BREAKS = ("", "፣", "።", "?")


class Transcript(NamedTuple):
    normalised: str
    marked: str
    ipa: str


def ipa_symbols(phoneset: PhoneSet) -> dict[str, str]:
    """A phone of the user's own keeps its name."""
    table = {row.phone: row.ipa for row in read_table(resources.LEXICON / "ipa.tsv", ("phone", "ipa"))}
    return {name: table.get(name, name) for name in phoneset.names if name != SILENCE}


def transcribe(text: str, labels: Labels, front_end: FrontEnd, symbols: Mapping[str, str]) -> Transcript:
    expected = front_end.words(text)
    # Without its pauses, no word of the labels falls in two.
    sounding = [place for place, phone in enumerate(labels.phones) if phone != SILENCE]
    phones = tuple(labels.phones[place] for place in sounding)
    ends = tuple(labels.ends[place] for place in sounding)
    said = to_alignment(
        Labels(phones, ends, labels.path), expected, front_end.phoneset, labels.ends[-1]
    ).words
    remaining = iter(expected)
    written = [next(word for word in remaining if word.text == spoken.text) for spoken in said]

    def line(words: Iterable[str], breaks: tuple[str, ...]) -> str:
        return " ".join(word + breaks[one.boundary] for word, one in zip(words, said, strict=True))

    def in_ipa(word: Word) -> str:
        segments = word_segments(word, 0, front_end.phoneset)
        return "".join(symbols.get(segment.phone, "") + LONG * segment.long for segment in segments)

    marked = (_marked_as_said(word, spoken, front_end) for word, spoken in zip(written, said, strict=True))
    return Transcript(
        line((word.text if word.text.isascii() else unmarked(word.text) for word in said), _FIDEL_BREAKS),
        line(marked, _FIDEL_BREAKS),
        line(map(in_ipa, said), IPA_BREAKS),
    )


def _marked_as_said(word: Word, said: Word, front_end: FrontEnd) -> str:
    """Changes one mark at a time, for as long as that brings the word nearer to what was said."""

    def likeness(other: Word) -> float:
        return SequenceMatcher(None, other.phones, said.phones).ratio()

    while word.phones != said.phones and front_end.script.letters.issuperset(unmarked(word.marked)):
        nearest = max(front_end.variants(word._replace(guessed=True)), key=likeness)
        if nearest.phones == word.phones:
            break
        word = nearest
    return geminates_only(word.marked)
