"""The spectral target cost in few enough numbers for Festival's Scheme to work it out for each unit.

A phone's predicted spectra vary along a few directions. Its units and the effects of its contexts
become points in those, and what is left of each unit is a constant.
"""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..storage.parameters import PARTS, Effects
from .clustering import selection_points

DIRECTIONS = 12


class Projection(NamedTuple):
    """With p a unit's point and q the predicted one, the unit's cost is its square - 2 p.q + q.q."""

    points: FloatArray  # [unit, direction]
    squares: FloatArray  # of each unit's distance from its phone's centre, in all directions
    effects: Effects  # which predict q


def project(
    effects: Effects, types: IntArray, usable: BoolArray, spectra: FloatArray, expected: FloatArray
) -> Projection:
    phones, questions, _ = effects.weights.shape
    shapes = ((len(types), DIRECTIONS), len(types), (phones, questions, DIRECTIONS), (phones, DIRECTIONS))
    points, squares, weights, offsets = (np.zeros(shape, np.float32) for shape in shapes)
    for phone in set(types[usable].tolist()):
        rows = usable & (types == phone)
        predicted, recorded = selection_points(expected[rows]), selection_points(spectra[rows])
        centre = predicted.mean(axis=0)
        directions = np.linalg.eigh((predicted - centre).T @ (predicted - centre))[1][
            :, : -DIRECTIONS - 1 : -1
        ]
        points[rows], squares[rows] = (recorded - centre) @ directions, ((recorded - centre) ** 2).sum(axis=1)
        offsets[phone] = (
            selection_points(effects.offsets[phone].reshape(1, PARTS, -1))[0] - centre
        ) @ directions
        weights[phone] = selection_points(effects.weights[phone].reshape(questions, PARTS, -1)) @ directions
    return Projection(points, squares, Effects(effects.questions, weights, offsets))
