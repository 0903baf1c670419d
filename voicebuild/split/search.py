"""Finds the sentences in the frames, in order. Any sentence may be unread, and any speech unwritten.

Each frame is scored against what it would get as unwritten speech. So leaving out a sentence, or a stretch
of speech, gains nothing and costs nothing, and the search keeps the chain of matches that gains most.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..align.transcript import Transcript
from ..align.viterbi import OptionalPause, best_path
from ..audio import BoolArray, FloatArray, IntArray
from .sounds import HALVES, SILENT

# What each doubling of its length costs: a state lasts up to 16 frames, and a pause up to 64.
STATE_COSTS, PAUSE_COSTS = (0.0, 0.0, 0.5, 2.0), (0.0,) * 6
USUAL_STATE = 2.3
# Unwritten speech scores a share of what a wrong text does: about half-way to the right text, which scores
# 0.4 of it once the speaker is known, and more in a recording too short for that. By the number of frames:
UNWRITTEN_SHARES = (3_000, 12_000), (0.8, 0.7)
DECOYS = 40
FULL_PAUSE = 8  # of the aligner's frames; a shorter quiet may be a closure
# These are in frames of unwritten speech.
PAUSE_COST = 1.0
EDGE_COST = 5.0  # of beginning or ending a sentence where there is no pause
SURE_GAIN = 30.0
# How far from the last match a sentence is looked for: about half a minute, and failing that ten.
NEAR_FRAMES, FAR_FRAMES = 2_000, 40_000
EXPECTED_RATE = 0.12  # of gain for each frame; the right text gets several times this


class Chain(NamedTuple):
    states: IntArray
    gaps: tuple[int, ...]  # where each word but the first begins; a pause may come there

    @classmethod
    def of(cls, transcript: Transcript) -> "Chain":
        states = (transcript.phones[:, None] * HALVES + np.arange(HALVES)).ravel()
        # Geminates, the first phone and the last syllable are long. Squeezed, they move a cut to a closure.
        repeats = np.ones(len(states), np.intp)
        repeats[::HALVES] += transcript.long
        repeats[-2 * HALVES :] += 1
        repeats[:HALVES] += 1
        gaps = np.append(0, repeats.cumsum())[transcript.edges[1:-1] * HALVES]
        return cls(states.repeat(repeats), tuple(gaps.tolist()))

    def mirrored(self) -> "Chain":
        return Chain(self.states[::-1], tuple(len(self.states) - gap for gap in self.gaps[::-1]))

    @property
    def most_frames(self) -> int:
        return round(3 * USUAL_STATE * len(self.states)) + 2 ** len(PAUSE_COSTS)


class Match(NamedTuple):
    sentence: int
    starts: IntArray  # each state's first frame
    ends: IntArray
    gain: float


def as_gains(scores: FloatArray, quiet: BoolArray, chains: Sequence[Chain]) -> FloatArray:
    """Turns the scores, in place, into gains over unwritten speech: at most 1 a frame."""
    unwritten = float(np.interp(len(quiet), *UNWRITTEN_SHARES)) * _chance_score(scores, quiet, chains)
    scores -= np.where(quiet, scores[SILENT], np.float32(unwritten))
    scores /= -unwritten
    return scores


def _chance_score(scores: FloatArray, quiet: BoolArray, chains: Sequence[Chain]) -> float:
    """For each frame of speech, what a wrong text gets: measured with the text's own phones, backwards."""
    states = np.concatenate([chain.states for chain in chains])[::-1]
    size = min(100, len(states), int(len(quiet) / USUAL_STATE))
    width = int(size * USUAL_STATE)
    pauses = dict.fromkeys(range(0, size + 1, 10), OptionalPause(1, 0.0))
    total = sounding = 0.0
    for place, first in np.linspace((0, 0), (len(states) - size, len(quiet) - width), DECOYS).astype(int):
        total += best_path(
            scores[:, first : first + width], states[place : place + size], SILENT, pauses
        ).score
        sounding += np.count_nonzero(~quiet[first : first + width])
    return min(total / max(sounding, 1), -0.1)


class _Staircase(NamedTuple):
    """The most that the sentences so far can gain by each time. It never falls, and seldom rises."""

    times: IntArray
    heights: FloatArray

    @property
    def frontier(self) -> int:
        """The step at which the reader probably is. A refrain that matches far ahead may be higher."""
        return int(np.argmax(self.heights - EXPECTED_RATE * self.times))

    def over(self, first: int, last: int) -> FloatArray:
        return self.heights[
            np.maximum(np.searchsorted(self.times, np.arange(first, last + 1), "right") - 1, 0)
        ]

    def raised(self, first: int, heights: FloatArray) -> "_Staircase":
        """With other ways to the times from `first` on. Steps out of reach go, so memory stays linear."""
        better = np.flatnonzero(heights > self.over(first, first + len(heights) - 1))
        times, all_heights = np.append(self.times, first + better), np.append(self.heights, heights[better])
        order = np.lexsort((-all_heights, times))
        highest = np.maximum.accumulate(all_heights[order])
        steps = np.flatnonzero(np.diff(highest, prepend=-np.inf) > 0)
        whole = _Staircase(times[order][steps], highest[steps])
        oldest = max(0, int(np.searchsorted(whole.times, whole.times[whole.frontier] - FAR_FRAMES)) - 1)
        return _Staircase(whole.times[oldest:], whole.heights[oldest:])


def find_sentences(
    gains: FloatArray, pause_lengths: IntArray, chains: Sequence[Chain], least_gain: float = 0.0
) -> list[Match]:
    # Time t is the moment before frame t.
    count = len(pause_lengths)
    paused = np.concatenate([[1], np.minimum(pause_lengths / FULL_PAUSE, 1), [1]], dtype=np.float32)
    edges = EDGE_COST * (np.maximum(paused[1:], paused[:-1]) - 1)
    stairs = [_Staircase(np.zeros(1, np.intp), np.zeros(1))]
    for chain in chains:
        best = stairs[-1]
        reached, top = int(best.times[best.frontier]), best.heights[best.frontier]
        lead = min(int(best.times[-1]) - reached, FAR_FRAMES)
        for back, ahead in ((NEAR_FRAMES // 2, NEAR_FRAMES), (FAR_FRAMES, lead + FAR_FRAMES)):
            first = max(int(best.times[0]), reached - back)
            last = min(count, reached + ahead + chain.most_frames)
            window = edges[first : last + 1]
            entry = (best.over(first, last) - top).astype(np.float32) + window
            gained = _sweep(gains[:, first:last], chain, entry) + window
            if (gained - np.maximum(entry - window, 0)).max() > min(SURE_GAIN, len(chain.states) / 3):
                break
        stairs.append(best.raised(first, gained.astype(float) + (top - least_gain)))

    matches = []
    time = count
    for sentence in reversed(range(len(chains))):
        before, after, chain = stairs[sentence], stairs[sentence + 1], chains[sentence]
        if time >= after.times[0] and after.over(time, time)[0] > before.over(time, time)[0]:
            end = int(after.times[np.searchsorted(after.times, time, "right") - 1])
            first = max(int(before.times[0]), end - 3 * chain.most_frames)
            # The same sweep, backwards from the end, shows where the sentence began.
            entry = np.append(np.float32(0), np.full(end - first, -np.inf, np.float32))
            gained = _sweep(gains[:, first:end][:, ::-1], chain.mirrored(), entry)[::-1]
            time = first + int(np.argmax(before.over(first, end) + edges[first : end + 1] + gained))
            pauses = dict.fromkeys(chain.gaps, OptionalPause(1, PAUSE_COST))
            path = best_path(gains[:, time:end], chain.states, SILENT, pauses)
            matches.append(Match(sentence, path.starts + time, path.ends + time, float(gained[time - first])))
    return matches[::-1]


def _sweep(gains: FloatArray, chain: Chain, entry: FloatArray) -> FloatArray:
    """From the best gain on entering the chain at each time, the best on leaving it."""
    sums = np.zeros((len(gains), len(entry)), np.float32)
    for state in {SILENT, *chain.states.tolist()}:
        np.add.accumulate(gains[state], out=sums[state, 1:])
    for place, state in enumerate(chain.states.tolist()):
        if place in chain.gaps:
            entry = np.maximum(entry, _stay(entry, sums[SILENT], PAUSE_COSTS) - PAUSE_COST)
        entry = _stay(entry, sums[state], STATE_COSTS)
    return entry


def _stay(entry: FloatArray, sums: FloatArray, costs: Sequence[float]) -> FloatArray:
    """After one frame or more in a state. Each step doubles the width of a sliding maximum."""
    longest = 2 ** len(costs)
    best = np.empty(len(entry) + longest - 1, np.float32)
    best[:longest] = -np.inf
    np.subtract(entry[:-1], sums[:-1], out=best[longest:])
    for step, cost in enumerate(costs):
        earlier = best[: -(2**step)]
        best = np.maximum(best[2**step :], earlier - cost if cost else earlier)
    best += sums
    return best
