"""First models from nothing but the transcripts: annealed Baum-Welch on coarse frames.

Viterbi training from an even split keeps many of its first mistakes. Soft assignments that harden
slowly do not, and with one shared covariance they need little data.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from .features import Observations, near
from .transcript import Transcript

STRIDE = 2
COARSE_STATES = 2
USED = 26  # cepstra and deltas
BATCH = 12
SCALES = (0.1, 0.15, 0.2, 0.3, 0.4)
PAUSE_ODDS = 0.02
PRIOR = 5.0


class Batch(NamedTuple):
    """Recordings side by side, so that one array operation advances them all by a frame."""

    vectors: list[FloatArray]
    chains: list[IntArray]
    optional: list[IntArray]
    silent: list[FloatArray]


def coarse_chain(transcript: Transcript) -> tuple[IntArray, IntArray]:
    chain = (transcript.phones[:, None] * COARSE_STATES + np.arange(COARSE_STATES)).ravel()
    chain[chain < COARSE_STATES] = 0
    places = np.array(transcript.gaps, np.intp) * COARSE_STATES
    return np.insert(chain, places, 0), places + np.arange(len(places))


def flat_start(
    observed: Sequence[Observations], transcripts: Sequence[Transcript], phones: int
) -> FloatArray:
    """Weights that turn [cepstra, deltas, 1] into the log likelihood of each coarse state."""
    items = []
    for seen, transcript in zip(observed, transcripts, strict=True):
        vectors = seen.vectors[::STRIDE, :USED]
        vectors = np.hstack([vectors, np.ones((len(vectors), 1), np.float32)])
        chain, optional = coarse_chain(transcript)
        sound = near(seen.loudness > 0.3, 6)[::STRIDE]
        if len(chain) <= len(vectors):
            items.append((vectors, chain, optional, np.stack([~sound, sound], 1).astype(np.float32)))
    items.sort(key=lambda item: len(item[0]))
    batches = [
        Batch(*map(list, zip(*items[i : i + BATCH], strict=True))) for i in range(0, len(items), BATCH)
    ]
    count = phones * COARSE_STATES
    everything = np.concatenate([item[0] for item in items]).astype(np.float64)
    scatter = everything.T @ everything
    kind = np.minimum(np.arange(count), 1)
    sums = np.array([_expect(b, [(0.05 + s)[:, kind] for s in b.silent], count) for b in batches])
    for scale in SCALES:
        for index, batch in enumerate(batches):
            weights = scale * _maximise(sums.sum(0), scatter)
            scores = [vectors @ weights for vectors in batch.vectors]
            likelihoods = [np.exp(np.maximum(s - s.max(1, keepdims=True), -8)) for s in scores]
            sums[index] = _expect(batch, likelihoods, count)
    return _maximise(sums.sum(0), scatter)


def _maximise(sums: FloatArray, scatter: FloatArray) -> FloatArray:
    counts = sums[:, -1:]
    speech = sums[1:, :-1].sum(0) / max(counts[1:].sum(), 1)
    means = (sums[:, :-1] + PRIOR * speech) / (counts + PRIOR)
    within = scatter[:-1, :-1] - means.T @ sums[:, :-1] - sums[:, :-1].T @ means + means.T @ (counts * means)
    within /= scatter[-1, -1]
    slopes = np.linalg.solve(within + 1e-6 * np.eye(USED), means.T)
    return np.vstack([slopes, -0.5 * np.einsum("ds,sd->s", slopes, means)]).astype(np.float32)


def _expect(batch: Batch, likelihoods: list[FloatArray], count: int) -> FloatArray:
    """The sum of the vectors that fall to each coarse state, by the forward-backward algorithm."""
    # The backward pass is the forward pass of the mirrored problem, so both run as one.
    width = sum(len(chain) + 2 for chain in batch.chains)
    frames = max(map(len, batch.vectors))
    emissions = np.zeros((frames, 2 * width))
    skips = np.zeros(2 * width)
    arriving = np.zeros((frames + 1, 2 * width))
    firsts = np.cumsum([2] + [len(chain) + 2 for chain in batch.chains * 2])[:-1]
    lanes = firsts.reshape(2, -1).T
    for (ahead, back), chain, optional, like in zip(
        lanes, batch.chains, batch.optional, likelihoods, strict=True
    ):
        block = like.take(chain, axis=1)
        for first, pauses, view in (
            (ahead, optional, block),
            (back, len(chain) - 1 - optional, block[::-1, ::-1]),
        ):
            emissions[: len(like), first : first + len(chain)] = view
            skips[first + pauses[(pauses > 0) & (pauses < len(chain) - 1)] + 1] = 1 / PAUSE_ODDS
            arriving[0, first : first + 1 + (0 in pauses)] = 1
    sizes = np.diff(firsts - 2, append=2 * width)
    here, jumped = np.zeros(2 * width), np.zeros(2 * width - 2)
    for step in range(frames):
        np.multiply(arriving[step], emissions[step], out=here)
        if step % 16 == 0:
            here /= (np.add.reduceat(here, firsts - 2) + 1e-300).repeat(sizes)
        following = arriving[step + 1, 2:]
        np.add(here[2:], here[1:-1], out=following)
        following += np.multiply(here[:-2], skips[2:], out=jumped)
    sums = np.zeros((count, USED + 1))
    for (ahead, back), chain, vectors in zip(lanes, batch.chains, batch.vectors, strict=True):
        lane = np.s_[: len(vectors), ahead : ahead + len(chain)]
        shares = arriving[lane] * emissions[lane]
        shares *= arriving[: len(vectors), back : back + len(chain)][::-1, ::-1]
        np.add.at(sums, chain, shares.T @ (vectors / (shares.sum(1, keepdims=True) + 1e-300)))
    return sums
