"""The spectral target cost in few enough numbers for Festival's Scheme to work it out for each unit.

A phone's predicted spectra vary along a few directions. Its units and the effects of its contexts
become points in those, and what is left of each unit is a constant.
"""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..synth.parameters import PARTS, Acoustics
from .clustering import selection_points

DIRECTIONS = 12


class Projection(NamedTuple):
    """With p a unit's point and q the predicted one, the unit's cost is its square - 2 p.q + q.q."""

    points: FloatArray  # [unit, direction]
    squares: FloatArray  # of each unit's distance from its phone's centre, in all directions
    origins: FloatArray  # [phone, direction]: the prediction where every answer is no
    effects: FloatArray  # [phone, the acoustic model's question, direction]


def project(
    acoustics: Acoustics, types: IntArray, usable: BoolArray, spectra: FloatArray, expected: FloatArray
) -> Projection:
    phones, questions, _ = acoustics.weights.shape
    shapes = ((len(types), DIRECTIONS), len(types), (phones, DIRECTIONS), (phones, questions, DIRECTIONS))
    projection = Projection(*(np.zeros(shape, np.float32) for shape in shapes))
    for phone in set(types[usable].tolist()):
        rows = usable & (types == phone)
        predicted, recorded = selection_points(expected[rows]), selection_points(spectra[rows])
        centre = predicted.mean(axis=0)
        directions = _main_directions(predicted - centre)
        projection.points[rows] = (recorded - centre) @ directions
        projection.squares[rows] = ((recorded - centre) ** 2).sum(axis=1)
        origin = selection_points(acoustics.offsets[phone].reshape(1, PARTS, -1))[0]
        projection.origins[phone] = (origin - centre) @ directions
        projection.effects[phone] = (
            selection_points(acoustics.weights[phone].reshape(questions, PARTS, -1)) @ directions
        )
    return projection


def _main_directions(centred: FloatArray) -> FloatArray:
    return np.linalg.eigh(centred.T @ centred)[1][:, : -DIRECTIONS - 1 : -1]
