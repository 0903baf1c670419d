"""The hidden Markov models' states: tied by trees, each a mixture of diagonal Gaussians."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from .transcript import STATES

SILENT_STATE = 0
NO_STATES: IntArray = np.zeros(0, np.intp)


class Tying(NamedTuple):
    """Which tied state stands for each state of a phone in a context.

    Node phone * STATES + state is a root. A row of `tree` holds the column of the context to ask about,
    the question, the nodes for no and for yes, and the tied state. A leaf points to itself.
    """

    tree: IntArray
    questions: IntArray  # (questions, phones): 1 for the members of each class

    @classmethod
    def monophones(cls, phones: int) -> "Tying":
        nodes = np.arange(phones * STATES)
        zeros = np.zeros_like(nodes)
        tied = np.maximum(nodes - STATES + 1, SILENT_STATE)  # all of silence's states are one
        return cls(np.stack([zeros, zeros, nodes, nodes, tied], axis=1), np.zeros((1, phones), np.intp))

    @property
    def size(self) -> int:
        return int(self.tree[:, -1].max()) + 1

    @property
    def has_contexts(self) -> bool:
        return len(self.tree) > self.questions.shape[1] * STATES

    def states_under(self, nodes: IntArray) -> IntArray:
        while not np.array_equal(below := np.unique(self.tree[nodes, 2:4]), nodes):
            nodes = below
        return self.tree[nodes, -1]

    def chain(self, phones: IntArray, contexts: IntArray) -> IntArray:
        """The tied states of a string of phones, in order."""
        nodes = roots_of(phones)
        rows = np.arange(len(nodes)) // STATES
        while True:
            column, question, no, yes, tied = self.tree[nodes].T
            if (no == nodes).all():
                return tied
            nodes = np.where(self.questions[question, contexts[rows, column]], yes, no)


class Emissions(NamedTuple):
    projection: FloatArray  # (dimensions + 1, projected): the last row is the offset
    # Each row gives a Gaussian's log likelihood from [x, x squared, 1]. Small mixtures repeat their last.
    speech: FloatArray  # (components, tied states, 2 * projected + 1)
    silence: FloatArray  # (components, 2 * projected + 1)
    contrast: float = 0.0  # the variance between the states' means over that within a state, summed over axes
    closures: IntArray = NO_STATES  # the tied states in which stops begin

    def project(self, vectors: FloatArray) -> FloatArray:
        return vectors @ self.projection[:-1] + self.projection[-1]

    def scores(self, vectors: FloatArray) -> FloatArray:
        """Log likelihoods, tied states by frames. A mixture counts as its best component."""
        expanded = expand(self.project(vectors)).T
        best = self.speech[0] @ expanded
        for component in self.speech[1:]:
            np.maximum(best, component @ expanded, out=best)
        best[SILENT_STATE] = (self.silence @ expanded).max(0)
        return best


def roots_of(phones: IntArray) -> IntArray:
    return (phones[:, None] * STATES + np.arange(STATES)).ravel()


def expand(projected: FloatArray) -> FloatArray:
    return np.hstack([projected, projected * projected, np.ones((len(projected), 1), np.float32)])
