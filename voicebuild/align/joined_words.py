"""Splits words in which the speaker pauses, as where a transcript has run two together."""

from itertools import pairwise

import numpy as np

from ..audio import FloatArray
from ..utterance import Boundary, Utterance, Word
from .decoding import Decoded, decode
from .states import Tying
from .transcript import Transcript

LEAST_FRAMES = 18  # longer than a closure
SILENT_SHARE = 0.9
SUSPECT_DOUBT = 1.5


def split_at_pauses(
    scores: FloatArray, tying: Tying, transcript: Transcript, decoded: Decoded, doubt: float
) -> Utterance:
    """Searches only if the alignment fits badly or holds a long silence, since few recordings need it."""
    segments = transcript.segments
    openings = [
        index
        for index, (before, after) in enumerate(pairwise(segments), 1)
        if before.word == after.word and before.syllable != after.syllable and not after.long
    ]
    if not openings or (doubt < SUSPECT_DOUBT and decoded.totals(decoded.hushed).max() < LEAST_FRAMES + 6):
        return transcript.words
    freer = decode(scores, tying, transcript._replace(gaps=np.union1d(transcript.gaps, openings)))
    cuts: dict[int, list[int]] = {}
    for index in np.intersect1d(freer.paused, openings).tolist():
        hushed = freer.hushed[freer.ends[index - 1, -1] : freer.starts[index, 0]]
        if len(hushed) >= LEAST_FRAMES and hushed.mean() >= SILENT_SHARE:
            cuts.setdefault(segments[index].word, []).append(segments[index].syllable)
    return tuple(part for n, word in enumerate(transcript.words) for part in _parts(word, cuts.get(n, [])))


def _parts(word: Word, cuts: list[int]) -> list[Word]:
    """The parts keep the word's text, but nothing is learned from them."""
    if not cuts:
        return [word]
    end = len(word.syllables)
    return [
        Word(word.text, word.syllables[first:stop], boundary=word.boundary if stop == end else Boundary.NONE)
        for first, stop in pairwise([0, *cuts, end])
    ]
