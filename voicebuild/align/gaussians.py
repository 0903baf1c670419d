"""Estimates the projection and the Gaussians from frames whose states are known."""

import numpy as np
from scipy.linalg import eigh

from ..audio import FloatArray, IntArray
from ..parallel import parallel_map
from .states import SILENT_STATE, Emissions, expand

PROJECTED = 24
FRAMES_PER_SIGHTING = 3.0  # successive frames are so alike that they count as one
VARIANCE_PRIOR = 20.0  # frames' worth of belief that a state has the variance which all states share
FRAMES_PER_COMPONENT = 40
SILENCE_COMPONENTS = 8
MOST_SILENT_FRAMES = 8000


def estimate(vectors: FloatArray, states: IntArray, count: int, components: int, jobs: int) -> Emissions:
    """Frames whose state is negative are not used."""
    order = np.argsort(states.astype(np.int16), kind="stable")
    edges = np.searchsorted(states[order], np.arange(count + 1))
    # Silence needs no more frames than a few phones have, and often has more than all of them together.
    silent = order[edges[0] : edges[1] : 1 + (edges[1] - edges[0]) // MOST_SILENT_FRAMES]
    edges = np.append(0, edges[1:] - edges[1] + len(silent))
    vectors = vectors[np.append(silent, order[len(order) - edges[-1] + len(silent) :])]
    projection, between = _discriminants(vectors, edges)

    def fit(state: int) -> FloatArray:
        projected = vectors[edges[state] : edges[state + 1]] @ projection[:-1] + projection[-1]
        return _mixture(
            expand(projected), between, SILENCE_COMPONENTS if state == SILENT_STATE else components
        )

    silence, *mixtures = parallel_map(fit, range(count), jobs if components > 1 else 1)
    most = np.arange(max(map(len, mixtures)))
    speech = [mixture[np.minimum(most, len(mixture) - 1)] for mixture in [silence, *mixtures]]
    return Emissions(projection, np.stack(speech, axis=1), silence, float(between.sum()))


def _discriminants(vectors: FloatArray, edges: IntArray) -> tuple[FloatArray, FloatArray]:
    """Linear discriminant analysis over the speech states: within one, the covariance becomes 1.

    Returns the projection, and the variance of the states' means along each of its axes.
    """
    speech = vectors[edges[1] :]
    centre = speech.mean(0)
    speech = speech - centre
    counts = np.diff(edges[1:])
    sums = np.add.reduceat(speech, (edges[1:-1] - edges[1])[counts > 0]).astype(np.float64)
    between = sums.T @ (sums / counts[counts > 0, None]) / len(speech)
    total = (speech.T @ speech).astype(np.float64) / len(speech)
    # The ridge keeps tiny or band-limited corpora from giving a singular covariance.
    ridge = np.diag(np.diag(total) * (1e-3 + 20 / len(speech)) + 1e-7)
    variances, axes = (part[..., -PROJECTED:] for part in eigh(between, total - between + ridge))
    return np.vstack([axes, -centre @ axes]).astype(np.float32), variances.astype(np.float32)


def _mixture(expanded: FloatArray, between: FloatArray, most: int) -> FloatArray:
    """Doubles the components, cutting each across its widest axis, while the frames suffice."""
    size = expanded.shape[1] // 2
    shares = np.ones((1, len(expanded)), np.float32)
    gaussians = _gaussians(shares @ expanded, between)
    while 2 * len(shares) <= min(most, len(expanded) // FRAMES_PER_COMPONENT):
        sums = shares @ expanded
        means = sums[:, :-1] / np.maximum(sums[:, -1:], 1)
        widest = (means[:, size:] - means[:, :size] ** 2).argmax(1)
        above = means[np.arange(len(means)), widest, None] < expanded[:, widest].T
        shares = np.vstack([shares * above, shares * ~above])
        for _ in range(3):
            scores = _gaussians(shares @ expanded, between) @ expanded.T
            shares = (scores == scores.max(0)).astype(np.float32)
        gaussians = _gaussians(shares @ expanded, between)
    return gaussians


def _gaussians(sums: FloatArray, between: FloatArray) -> FloatArray:
    """From sums of [x, x squared, 1], the rows whose product with that vector is a log likelihood."""
    size = sums.shape[1] // 2
    first, second, counts = sums[:, :size], sums[:, size:-1], sums[:, -1:]
    centres = first / np.maximum(counts, 1)
    # A state seen little is uncertain of its mean; one never seen is as broad as speech itself.
    belief = counts / FRAMES_PER_SIGHTING * (between + 0.2)
    means = centres * belief / (1 + belief)
    variances = (second - centres * first + VARIANCE_PRIOR) / (counts + VARIANCE_PRIOR)
    precisions = 1 / (variances + (between + 0.2) / (1 + belief))
    weights = np.log((counts + 1) / (counts + 1).sum())
    constants = weights + 0.5 * (np.log(precisions) - means * means * precisions).sum(1, keepdims=True)
    return np.hstack([means * precisions, -0.5 * precisions, constants])
