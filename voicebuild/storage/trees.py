"""Decision trees as flat arrays, walked for a whole utterance at once."""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray

LEAF = -1


class Forest(NamedTuple):
    roots: IntArray
    question: IntArray  # of each node, or LEAF
    child: IntArray  # the node for yes, with that for no just after it; at a leaf, the leaf's number

    def leaves(self, answers: BoolArray, roots: IntArray) -> IntArray:
        """The leaf reached from each of `roots`, which is [segment, any number of trees]."""
        nodes, rows = roots, np.arange(len(answers))[:, None]
        while (inner := (questions := self.question[nodes]) != LEAF).any():
            nodes = np.where(inner, self.child[nodes] + ~answers[rows, questions], nodes)
        return self.child[nodes]


class SummedTrees(NamedTuple):
    """Regression trees whose outputs add up."""

    forest: Forest
    values: FloatArray  # [leaf, output]

    def predict(self, answers: BoolArray) -> FloatArray:
        roots = np.broadcast_to(self.forest.roots, (len(answers), len(self.forest.roots)))
        return self.values[self.forest.leaves(answers, roots)].sum(axis=1)
