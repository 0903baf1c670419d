"""The acoustic model: tied states, each a mixture of diagonal Gaussians in a whitened space."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from ..audio import FloatArray, IntArray
from .transcript import STATES

SILENT_STATE = 0
# Columns of a context: a phone's neighbours, and whether it is a geminate.
LEFT, RIGHT, LONG = range(3)


@dataclass(frozen=True)
class AcousticModel:
    """Everything learned from a corpus, so that one recording can be labelled without the others."""

    projection: FloatArray  # (dimensions + 1, projected): the last row is the offset
    gaussians: FloatArray  # (Gaussians, 2 * projected + 1): log likelihood from [x, x squared, 1]
    mixtures: IntArray  # (tied states, most components): rows of `gaussians`, the last one repeated
    silence: IntArray  # rows of `gaussians`
    # Node phone * STATES + state is a root. Columns: context column, question, no, yes, tied state.
    # A leaf points to itself.
    tree: IntArray
    questions: IntArray  # (questions, phones): 1 for the members of each class

    def to_arrays(self) -> dict[str, FloatArray | IntArray]:
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "AcousticModel":
        return cls(**{entry.name: np.asarray(arrays[entry.name]) for entry in fields(cls)})

    def tied_states(self, phones: IntArray, contexts: IntArray) -> IntArray:
        """The tied state of each state of each phone, in one row."""
        return descend(self.tree, self.questions, phones, contexts)

    def expand(self, vectors: FloatArray) -> FloatArray:
        return expand(vectors @ self.projection[:-1] + self.projection[-1])

    def scores(self, expanded: FloatArray, states: IntArray) -> FloatArray:
        """Log likelihoods, states by frames. `states` is sorted and starts with SILENT_STATE."""
        table = self.mixtures[states].T
        scores = (self.gaussians[table.ravel()] @ expanded.T).reshape(*table.shape, -1)
        best = scores[0] if len(scores) == 1 else scores.max(0)
        best[0] = (self.gaussians[self.silence] @ expanded.T).max(0)
        return best


def expand(projected: FloatArray) -> FloatArray:
    return np.hstack([projected, projected * projected, np.ones((len(projected), 1), np.float32)])


def descend(tree: IntArray, questions: IntArray, phones: IntArray, contexts: IntArray) -> IntArray:
    nodes = (phones[:, None] * STATES + np.arange(STATES)).ravel()
    rows = np.arange(len(nodes)) // STATES
    while True:
        below = tree[nodes, 2 + questions[tree[nodes, 1], contexts[rows, tree[nodes, 0]]]]
        if (below == nodes).all():
            return tree[nodes, 4]
        nodes = below


def monophone_tree(phones: int) -> IntArray:
    nodes = np.arange(phones * STATES)
    zeros = np.zeros_like(nodes)
    return np.stack([zeros, zeros, nodes, nodes, np.maximum(nodes - STATES + 1, SILENT_STATE)], axis=1)
