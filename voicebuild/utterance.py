"""Words, syllables and segments: what the front end hands to every later stage."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from .phoneset import SILENCE, PhoneSet


class Boundary(IntEnum):
    """What follows a word. Festival's words carry the same number as their `boundary` feature."""

    NONE = 0
    PHRASE = 1
    SENTENCE = 2
    QUESTION = 3


class Syllable(NamedTuple):
    phones: tuple[str, ...]  # a geminate is the phone twice, often across two syllables
    stressed: bool


class Word(NamedTuple):
    text: str
    syllables: tuple[Syllable, ...]
    marked: str = ""  # the spelling with its geminates marked
    guessed: bool = False  # neither the writer nor a word list gave the pronunciation
    boundary: Boundary = Boundary.NONE
    readings: tuple[str, ...] = ()  # of a homograph: the marked spellings that it may have

    @property
    def phones(self) -> tuple[str, ...]:
        return tuple(phone for syllable in self.syllables for phone in syllable.phones)


Utterance = tuple[Word, ...]


class Segment(NamedTuple):
    """One speech sound. A geminate is one long segment, in the later of its two syllables."""

    phone: str
    long: bool = False
    word: int = -1  # index in the utterance; -1 for a pause
    syllable: int = -1  # index in the word


class Alignment(NamedTuple):
    """A recording's words as they were said, and its segments, which tile it from time 0."""

    words: Utterance
    segments: tuple[Segment, ...]
    ends: tuple[float, ...]  # seconds
    trusted: tuple[bool, ...]  # False where a segment seems badly labelled
    doubt: float = 0.0  # higher where the recording fits its text less well

    @property
    def starts(self) -> tuple[float, ...]:
        return (0.0, *self.ends[:-1])


def word_segments(word: Word, index: int, phoneset: PhoneSet) -> list[Segment]:
    segments: list[Segment] = []
    for position, syllable in enumerate(word.syllables):
        for phone in syllable.phones:
            if segments and segments[-1].phone == phone and not phoneset[phone].is_vowel:
                segments[-1] = Segment(phone, True, index, position)
            else:
                segments.append(Segment(phone, False, index, position))
    return segments


def spoken_segments(words: Sequence[Word], phoneset: PhoneSet) -> list[Segment]:
    """The segments to synthesise, with a pause at both ends and at every boundary."""
    segments = [Segment(SILENCE)]
    for index, word in enumerate(words):
        segments += word_segments(word, index, phoneset)
        if word.boundary or index == len(words) - 1:
            segments.append(Segment(SILENCE))
    return segments
