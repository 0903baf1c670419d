"""A recording and what it should say, as a table of segments."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import SILENCE, PhoneSet
from ..utterance import Segment, Utterance, word_segments

STATES = 3  # per phone, left to right, without skips
TOO_SHORT = "the recording does not match its text: it is too short for it. It may be cut short or swapped."


class Recording(NamedTuple):
    id: str
    frames: FloatArray  # from frames_of
    seconds: float
    words: Utterance


class Transcript(NamedTuple):
    words: Utterance
    segments: list[Segment]  # without the optional pauses
    phones: IntArray  # numbered as in the phone set, so 0 is a pause that the prompt spells out
    long: IntArray
    edges: IntArray  # each word's first segment, then the number of segments
    gaps: IntArray  # those edges at which a pause may come

    def fits(self, frames: int) -> bool:
        return 0 < STATES * len(self.segments) <= frames

    def contexts(self, paused: IntArray) -> IntArray:
        """Each segment's left phone, right phone and length, with pauses before the `paused` segments."""
        contexts = np.zeros((len(self.phones), 3), np.intp)
        contexts[1:, 0], contexts[:-1, 1] = self.phones[:-1], self.phones[1:]
        contexts[paused, 0] = contexts[paused - 1, 1] = 0
        contexts[:, 2] = self.long
        return contexts


def transcribe(words: Utterance, phoneset: PhoneSet) -> Transcript:
    """A pause may come at either end and, unless the prompt spells its pauses out, between words."""
    segments: list[Segment] = []
    edges = [0]
    for index, word in enumerate(words):
        segments += word_segments(word, index, phoneset)
        edges.append(len(segments))
    numbers = phone_numbers(phoneset)
    phones = [numbers[segment.phone] for segment in segments]
    gaps = sorted(set(edges))
    if numbers[SILENCE] in phones:
        gaps = [
            gap for gap, phone in ((0, phones[0]), (len(phones), phones[-1])) if phone != numbers[SILENCE]
        ]
    long = [segment.long for segment in segments]
    return Transcript(words, segments, *(np.array(row, np.intp) for row in (phones, long, edges, gaps)))


def phone_numbers(phoneset: PhoneSet) -> dict[str, int]:
    return {name: number for number, name in enumerate(phoneset.names)}
