"""Estimates the projection and the Gaussians from frames whose states are known."""

import numpy as np

from ..audio import FloatArray, IntArray
from .model import SILENT_STATE, AcousticModel, expand

PROJECTED = 24
MEAN_PRIOR = 3.0  # frames' worth of belief that a state is like its parent
VARIANCE_PRIOR = 20.0  # the same, that it has the variance which all states share
FRAMES_PER_COMPONENT = 40
SILENCE_COMPONENTS = 8


def estimate(
    vectors: FloatArray, states: IntArray, tree: IntArray, questions: IntArray, components: int = 1
) -> AcousticModel:
    count = int(tree[:, 4].max()) + 1
    order = np.argsort(states.astype(np.int16), kind="stable")
    edges = np.searchsorted(states[order], np.arange(count + 1))
    vectors = vectors[order]
    projection = _discriminants(vectors, edges)
    expanded = expand(vectors @ projection[:-1] + projection[-1])
    mixtures = [
        _mixture(expanded[edges[s] : edges[s + 1]], SILENCE_COMPONENTS if s == SILENT_STATE else components)
        for s in range(count)
    ]
    sizes = np.array([len(mixture) for mixture in mixtures])
    table = (sizes.cumsum() - sizes)[:, None] + np.minimum(np.arange(sizes[1:].max()), sizes[:, None] - 1)
    return AcousticModel(projection, np.concatenate(mixtures), table, np.arange(sizes[0]), tree, questions)


def _discriminants(vectors: FloatArray, edges: IntArray) -> FloatArray:
    """Linear discriminant analysis over the speech states: within one, the covariance becomes 1."""
    speech = vectors[edges[1] :]
    centre = speech.mean(0)
    speech = speech - centre
    counts = np.diff(edges[1:])
    sums = np.add.reduceat(speech, (edges[1:-1] - edges[1])[counts > 0]).astype(np.float64)
    between = sums.T @ (sums / counts[counts > 0, None]) / len(speech)
    total = (speech.T @ speech).astype(np.float64) / len(speech)
    # The ridge keeps tiny or band-limited corpora from giving a singular covariance.
    ridge = np.diag(np.diag(total) * (1e-3 + 20 / len(speech)) + 1e-7)
    whiten = np.linalg.inv(np.linalg.cholesky(total - between + ridge)).T
    axes = whiten @ np.linalg.eigh(whiten.T @ between @ whiten)[1][:, ::-1][:, :PROJECTED]
    return np.vstack([axes, -centre @ axes]).astype(np.float32)


def _mixture(expanded: FloatArray, most: int) -> FloatArray:
    """Doubles the components, cutting each across its widest axis, while the frames suffice."""
    size = expanded.shape[1] // 2
    shares = np.ones((1, len(expanded)), np.float32)
    gaussians = _gaussians(shares @ expanded)
    while 2 * len(shares) <= min(most, len(expanded) // FRAMES_PER_COMPONENT):
        sums = shares @ expanded
        means = sums[:, :-1] / np.maximum(sums[:, -1:], 1)
        widest = (means[:, size:] - means[:, :size] ** 2).argmax(1)
        above = expanded[:, widest].T > means[np.arange(len(means)), widest, None]
        shares = np.vstack([shares * above, shares * ~above])
        for _ in range(3):
            scores = _gaussians(shares @ expanded) @ expanded.T
            shares = (scores == scores.max(0)).astype(np.float32)
        gaussians = _gaussians(shares @ expanded)
    return gaussians


def _gaussians(sums: FloatArray) -> FloatArray:
    """From sums of [x, x squared, 1], the rows whose product with that vector is a log likelihood."""
    size = sums.shape[1] // 2
    first, second, counts = sums[:, :size], sums[:, size:-1], sums[:, -1:]
    means = first / (counts + MEAN_PRIOR)
    precisions = (counts + VARIANCE_PRIOR) / (second - means * first + VARIANCE_PRIOR)
    weights = np.log((counts + 1) / (counts + 1).sum())
    constants = weights + 0.5 * (np.log(precisions) - means * means * precisions).sum(1, keepdims=True)
    return np.hstack([means * precisions, -0.5 * precisions, constants])
