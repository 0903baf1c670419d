"""First models from nothing but the transcripts: annealed Baum-Welch on coarse frames.

Viterbi training from an even split keeps many of its first mistakes. Soft assignments that harden
slowly do not, and with one shared covariance they need little data.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from .features import DIMENSIONS, QUIET, Observations, near
from .states import Emissions
from .training_set import choose
from .transcript import STATES, Transcript

STRIDE = 2  # frames to a coarse frame
COARSE_STATES = 2
USED = 26  # dimensions: the cepstra and their deltas
MOST_FRAMES = 12000
BATCH = 8
PASSES = 5
SCALES = (0.1, 0.4)  # of the log likelihoods, in the first pass and the last
LEAST_SCORE = -8.0
PAUSE_ODDS = 0.02
CLOSURE_FRAMES = 6  # quiet this close to sound may still be speech
PRIOR = 5.0  # frames' worth of belief that a state is like speech in general
_TINY = 1e-300


class _Lane(NamedTuple):
    """One recording. A batch lays several side by side, so that one array operation advances them all."""

    vectors: FloatArray  # coarse frames, each followed by 1
    chain: IntArray  # coarse states, with silence wherever a pause may come
    optional: IntArray  # the places of those pauses
    sounding: BoolArray


def flat_start(observed: Sequence[Observations], transcripts: Sequence[Transcript], phones: int) -> Emissions:
    """Monophones that share one covariance."""
    sizes = [len(seen.kept) for seen in observed]
    # Short recordings leave the least room for error, and cost least.
    order = np.argsort(sizes, kind="stable").tolist()
    chosen = choose([transcript.phones for transcript in transcripts], sizes, order, MOST_FRAMES, 2)
    lanes = [_lane(observed[index], transcripts[index]) for index in sorted(chosen, key=sizes.__getitem__)]
    batches = [lanes[first : first + BATCH] for first in range(0, len(lanes), BATCH)]
    count = phones * COARSE_STATES
    everything = np.concatenate([lane.vectors for lane in lanes]).astype(np.float64)
    scatter = everything.T @ everything

    def by_loudness(lane: _Lane) -> FloatArray:
        """Before there are models, only silence can be told from speech."""
        return 0.05 + (lane.sounding[:, None] == (np.arange(count) > 0))

    def by_model(lane: _Lane, weights: FloatArray) -> FloatArray:
        scores = lane.vectors @ weights
        return np.exp(np.maximum(scores - scores.max(1, keepdims=True), LEAST_SCORE))

    sums = np.array([_expect(batch, [by_loudness(lane) for lane in batch]) for batch in batches])
    # The less data, the slower the annealing must be, and may be.
    passes = round(PASSES * np.clip(MOST_FRAMES / sum(sizes), 1, 4))
    for scale in np.geomspace(*SCALES, passes).tolist():
        # Updating after every batch takes fewer passes than updating after all.
        for index, batch in enumerate(batches):
            weights = scale * _maximise(sums.sum(0), scatter)
            sums[index] = _expect(batch, [by_model(lane, weights) for lane in batch])
    return _as_emissions(_maximise(sums.sum(0), scatter))


def _lane(seen: Observations, transcript: Transcript) -> _Lane:
    chain = (transcript.phones[:, None] * COARSE_STATES + np.arange(COARSE_STATES)).ravel()
    chain[chain < COARSE_STATES] = 0
    stride = min(STRIDE, len(seen.kept) // len(chain))
    vectors = seen.vectors[::stride, :USED]
    places = transcript.gaps * COARSE_STATES
    return _Lane(
        np.hstack([vectors, np.ones((len(vectors), 1), np.float32)]),
        np.insert(chain, places, 0),
        places + np.arange(len(places)),
        near(seen.loudness > QUIET, CLOSURE_FRAMES)[::stride],
    )


def _as_emissions(weights: FloatArray) -> Emissions:
    """Each phone gets a middle state, half way between its two."""
    first, last = weights.T[0::2], weights.T[1::2]
    linear = np.stack([first, (first + last) / 2, last], axis=1).reshape(-1, USED + 1)[STATES - 1 :]
    linear[0] = first[0]
    # With one covariance, the squares add the same to every state.
    gaussians = np.insert(linear, [USED] * USED, 0, axis=1)
    return Emissions(np.eye(DIMENSIONS + 1, USED, dtype=np.float32), gaussians[None], gaussians[:1])


def _maximise(sums: FloatArray, scatter: FloatArray) -> FloatArray:
    counts = sums[:, -1:]
    speech = sums[1:, :-1].sum(0) / max(counts[1:].sum(), 1)
    means = (sums[:, :-1] + PRIOR * speech) / (counts + PRIOR)
    within = scatter[:-1, :-1] - means.T @ sums[:, :-1] - sums[:, :-1].T @ means + means.T @ (counts * means)
    within /= scatter[-1, -1]
    slopes = np.linalg.solve(within + 1e-6 * np.eye(USED), means.T)
    return np.vstack([slopes, -0.5 * np.einsum("ds,sd->s", slopes, means)]).astype(np.float32)


def _expect(batch: Sequence[_Lane], likelihoods: Sequence[FloatArray]) -> FloatArray:
    """The sum of the vectors that fall to each coarse state, by the forward-backward algorithm."""
    # The backward pass is the forward pass of the mirrored problem, so both run as one.
    # Two dead states in front of each chain keep it apart from the one before.
    sizes = np.array([len(lane.chain) + 2 for lane in batch]).repeat(2)
    firsts = (sizes.cumsum() - sizes + 2).reshape(-1, 2)
    emissions = np.zeros((max(len(lane.vectors) for lane in batch), sizes.sum()), np.float32)
    entries, skips = np.zeros((2, sizes.sum()))
    for (ahead, back), lane, likelihood in zip(firsts, batch, likelihoods, strict=True):
        block, last = likelihood.take(lane.chain, axis=1), len(lane.chain) - 1
        for first, pauses, view in (
            (ahead, lane.optional, block),
            (back, last - lane.optional, block[::-1, ::-1]),
        ):
            emissions[: len(block), first : first + last + 1] = view
            skips[first + pauses[(pauses > 0) & (pauses < last)] + 1] = 1 / PAUSE_ODDS
            entries[first : first + 1 + (0 in pauses)] = 1
    arriving = _forward(emissions, entries, skips, sizes)
    sums = np.zeros((likelihoods[0].shape[1], USED + 1))
    for (ahead, back), (vectors, chain, _, _) in zip(firsts, batch, strict=True):
        cells = np.s_[: len(vectors), ahead : ahead + len(chain)]
        shares = arriving[cells] * emissions[cells]
        shares *= arriving[: len(vectors), back : back + len(chain)][::-1, ::-1]
        np.add.at(sums, chain, shares.T @ (vectors / (shares.sum(1, keepdims=True) + _TINY)))
    return sums


def _forward(emissions: FloatArray, entries: FloatArray, skips: FloatArray, sizes: IntArray) -> FloatArray:
    """The probability of arriving in each state at each time, up to a factor for each chain and time."""
    arriving = np.zeros((len(emissions) + 1, len(entries)))
    arriving[0] = entries
    here, jumped = np.zeros(len(entries)), np.zeros(len(entries) - 2)
    edges = sizes.cumsum() - sizes
    for step, emission in enumerate(emissions):
        np.multiply(arriving[step], emission, out=here)
        if step % 16 == 0:
            here /= (np.add.reduceat(here, edges) + _TINY).repeat(sizes)
        following = np.add(here[2:], here[1:-1], out=arriving[step + 1, 2:])
        following += np.multiply(here[:-2], skips[2:], out=jumped)
    return arriving
