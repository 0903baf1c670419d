"""A recording and what it should say, as the chain of states that alignment walks through."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import SILENCE, PhoneSet
from ..utterance import Segment, Utterance, word_segments

STATES = 3  # per phone, left to right, without skips


class Recording(NamedTuple):
    id: str
    frames: FloatArray  # from frames_of
    seconds: float
    words: Utterance


class Transcript(NamedTuple):
    words: Utterance
    segments: list[Segment]  # without the optional pauses
    phones: IntArray  # indices into the phone set; 0 is a pause that the prompt spells out
    long: IntArray
    gaps: list[int]  # the segments before which a pause may come; len(segments) is the end


def transcribe(words: Utterance, phoneset: PhoneSet, pauses_between_words: bool = True) -> Transcript:
    segments: list[Segment] = []
    gaps = [0]
    for index, word in enumerate(words):
        segments += word_segments(word, index, phoneset)
        if pauses_between_words or index == len(words) - 1:
            gaps.append(len(segments))
    spelled = {index + side for index, s in enumerate(segments) if s.phone == SILENCE for side in (0, 1)}
    numbers = {name: number for number, name in enumerate(phoneset.names)}
    return Transcript(
        words,
        segments,
        np.array([numbers[segment.phone] for segment in segments], np.intp),
        np.array([segment.long for segment in segments], np.intp),
        sorted(set(gaps) - spelled),
    )
