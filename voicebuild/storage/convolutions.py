"""A stack of residual convolutions along one axis: the only kind of layer that the network has."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray

TAPS = 3


class Stack(NamedTuple):
    """The last row of each matrix is its bias."""

    entry: FloatArray  # [input + 1, width]
    blocks: FloatArray  # [block, TAPS * width + 1, width]
    exit: FloatArray  # [width + 1, output]

    def run(self, inputs: FloatArray, added: FloatArray | None = None) -> FloatArray:
        """`added` joins the first layer's result."""
        hidden = affine(inputs, self.entry)
        if added is not None:
            hidden += added
        for number, weights in enumerate(self.blocks):
            hidden += np.maximum(affine(taps(hidden, dilation(number)), weights), 0)
        return affine(hidden, self.exit)

    def as_type(self, kind: type) -> "Stack":
        return Stack(*(weights.astype(kind) for weights in self))


def affine(inputs: FloatArray, weights: FloatArray) -> FloatArray:
    outputs = inputs @ weights[:-1]
    outputs += weights[-1]
    return outputs


def dilation(block: int) -> int:
    return 1 + block % 2


def taps(rows: FloatArray, reach: int) -> FloatArray:
    """Each row between the rows `reach` before and after it."""
    spread = np.zeros((len(rows), TAPS, rows.shape[1]), rows.dtype)
    spread[reach:, 0], spread[:, 1], spread[:-reach, 2] = rows[:-reach], rows, rows[reach:]
    return spread.reshape(len(rows), -1)
