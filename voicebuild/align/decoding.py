"""Aligns one recording with its transcript."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from .features import Observations
from .model import SILENT_STATE, AcousticModel
from .transcript import STATES, Transcript
from .viterbi import OptionalPause, best_path

EDGE_PAUSE = OptionalPause(2, 0.0)
INNER_PAUSE = OptionalPause(8, 20.0)


class Decoded(NamedTuple):
    starts: IntArray  # (segments, STATES), in kept frames; a gap between segments is a pause
    ends: IntArray
    fit: FloatArray  # per frame: log likelihood on the path, less that of the best state

    def contexts(self, transcript: Transcript) -> IntArray:
        return contexts_of(transcript, np.flatnonzero(self.starts[1:, 0] > self.ends[:-1, -1]) + 1)

    def spread(self, values: IntArray, pause: int = SILENT_STATE) -> IntArray:
        """One value per frame, from one per state of the chain."""
        return _spread(self.starts.ravel(), self.ends.ravel(), values, pause, len(self.fit))


def contexts_of(transcript: Transcript, paused: IntArray) -> IntArray:
    """Each segment's left and right phone and length, given those that follow a pause."""
    contexts = np.zeros((len(transcript.phones), 3), np.intp)
    contexts[1:, 0], contexts[:-1, 1] = transcript.phones[:-1], transcript.phones[1:]
    contexts[paused, 0] = contexts[paused - 1, 1] = 0
    contexts[:, 2] = transcript.long
    return contexts


def decode(model: AcousticModel, seen: Observations, transcript: Transcript, contexts: IntArray) -> Decoded:
    tied = model.tied_states(transcript.phones, contexts)
    used, chain = np.unique(np.append(tied, SILENT_STATE), return_inverse=True)
    return decode_scores(model.scores(model.expand(seen.vectors), used), chain[:-1], transcript)


def decode_scores(scores: FloatArray, chain: IntArray, transcript: Transcript) -> Decoded:
    scores -= scores.max(0)
    pauses = {
        gap * STATES: INNER_PAUSE if 0 < gap < len(transcript.phones) else EDGE_PAUSE
        for gap in transcript.gaps
    }
    path = best_path(scores, chain, 0, pauses)
    frames = scores.shape[1]
    fit = scores[_spread(path.starts, path.ends, chain, 0, frames), np.arange(frames)]
    return Decoded(path.starts.reshape(-1, STATES), path.ends.reshape(-1, STATES), fit)


def _spread(starts: IntArray, ends: IntArray, values: IntArray, pause: int, frames: int) -> IntArray:
    runs = np.full(2 * len(values) + 1, pause)
    runs[1::2] = values
    return runs.repeat(np.diff(np.stack([starts, ends], axis=1).ravel(), prepend=0, append=frames))
