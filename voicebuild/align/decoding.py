"""Aligns one recording with its transcript."""

from typing import NamedTuple, TypeVar

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from .features import QUIET, Observations
from .states import SILENT_STATE, Emissions, Tying
from .transcript import STATES, Transcript
from .viterbi import OptionalPause, best_path

EDGE_PAUSE = OptionalPause(2, 0.0)
# A shorter silence between words is a closure or a glottal stop.
INNER_PAUSE = OptionalPause(10, 15.0)
# The log odds of staying in silence for another frame, over those of staying in a state of a phone.
SILENCE_BONUS = 1.0
# A quiet frame can always pass for silence at this cost: no model knows every breath, click and rustle.
NOISE_COST = 3.0
# What a silent frame costs as a stop's closure. Over a long silence this outweighs the cost of a pause.
CLOSURE_COST = 1.5
NO_PAUSES: IntArray = np.zeros(0, np.intp)

Values = TypeVar("Values", IntArray, FloatArray)


class Decoded(NamedTuple):
    chain: IntArray  # (segments, STATES) of tied states
    starts: IntArray  # the same shape, in kept frames; a gap between two segments is a pause
    ends: IntArray
    misfit: FloatArray  # per frame: how far the path's log likelihood lies below that of the best state
    hushed: BoolArray  # per frame: whether it could be silence

    @property
    def paused(self) -> IntArray:
        """The segments, other than the first, that follow a pause."""
        return np.flatnonzero(self.starts[1:, 0] > self.ends[:-1, -1]) + 1

    @property
    def lengths(self) -> IntArray:
        return self.ends[:, -1] - self.starts[:, 0]

    @property
    def cuts(self) -> IntArray:
        """0, each segment's start and end, and the end: segment i lies between cuts 2i + 1 and 2i + 2."""
        inner = np.column_stack([self.starts[:, 0], self.ends[:, -1]]).ravel()
        return np.concatenate([[0], inner, [len(self.misfit)]])

    def spread(self, values: Values) -> Values:
        """One value for each frame, from one for each state of the chain. Pauses get 0."""
        return _spread(values.ravel(), self.starts.ravel(), self.ends.ravel(), len(self.misfit))

    def excusing_noise(self, seen: Observations) -> "Decoded":
        """A loud breath or click in a pause is no sign of a word that the text lacks."""
        noise = (self.spread(self.chain) == SILENT_STATE) & ~seen.sonorous
        return self._replace(misfit=np.where(noise, np.minimum(self.misfit, NOISE_COST), self.misfit))

    def totals(self, values: FloatArray | BoolArray) -> FloatArray:
        """The sum over each segment of one value for each frame."""
        running = np.append(0.0, np.cumsum(values))
        return running[self.ends[:, -1]] - running[self.starts[:, 0]]


def frame_scores(emissions: Emissions, seen: Observations) -> FloatArray:
    """Log likelihoods against each frame's best, so that their running sums stay small."""
    scores = emissions.scores(seen.vectors)
    silence = scores[SILENT_STATE]
    silence += SILENCE_BONUS
    scores -= scores.max(0)
    np.maximum(silence, -NOISE_COST, out=silence, where=seen.loudness < QUIET)
    scores[emissions.closures] = np.maximum(scores[emissions.closures], silence - CLOSURE_COST)
    return scores


def decode(scores: FloatArray, tying: Tying, transcript: Transcript, paused: IntArray = NO_PAUSES) -> Decoded:
    """`paused` says where pauses were last found, which sets the contexts at the edges of words."""
    chain = tying.chain(transcript.phones, transcript.contexts(paused))
    edges = (0, len(transcript.segments))
    pauses = {gap * STATES: EDGE_PAUSE if gap in edges else INNER_PAUSE for gap in transcript.gaps.tolist()}
    used, rows = np.unique(np.append(SILENT_STATE, chain), return_inverse=True)
    path = best_path(scores[used], rows[1:], rows[0], pauses)
    frames = scores.shape[1]
    misfit = -scores[_spread(chain, path.starts, path.ends, frames), np.arange(frames)]
    starts, ends = path.starts.reshape(-1, STATES), path.ends.reshape(-1, STATES)
    twins = (transcript.phones[1:] == transcript.phones[:-1]) & (starts[1:, 0] == ends[:-1, -1])
    for first in np.flatnonzero(twins):
        _share(starts[first : first + 2], ends[first : first + 2], transcript.long[first : first + 2])
    return Decoded(chain.reshape(-1, STATES), starts, ends, misfit, scores[SILENT_STATE] >= -NOISE_COST)


def _share(starts: IntArray, ends: IntArray, long: IntArray) -> None:
    """Nothing in the sound divides a phone from the same phone, so they share it by their usual lengths."""
    parts = np.cumsum((1 + long).repeat(STATES))
    spare = ends[-1, -1] - starts[0, 0] - len(parts)
    ends.flat[:] = starts[0, 0] + np.arange(1, len(parts) + 1) + spare * parts // parts[-1]
    starts.flat[1:] = ends.flat[:-1]


def _spread(values: Values, starts: IntArray, ends: IntArray, frames: int) -> Values:
    runs = np.zeros(2 * len(values) + 1, values.dtype)
    runs[1::2] = values
    times = np.zeros(2 * len(values) + 2, np.intp)
    times[1:-1:2], times[2:-1:2], times[-1] = starts, ends, frames
    return runs.repeat(times[1:] - times[:-1])
