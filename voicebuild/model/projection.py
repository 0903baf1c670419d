"""Costs in few enough numbers for Festival's Scheme to work them out for each unit.

The spectra that are predicted for one half of a phone vary along a few directions. Its units and the effects
of its contexts become points in those, and what is left of each unit is a constant.
"""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..storage.parameters import PARTS, Effects
from .clustering import selection_points

HALVES = 2
DIRECTIONS = 5  # for each half


class Projection(NamedTuple):
    """With p a half's point and q the predicted one, its cost is its square - 2 p.q, and a constant."""

    points: FloatArray  # [unit, half, direction]
    squares: FloatArray  # [unit, half]: of the distance from the phone's centre, in all directions
    effects: Effects  # which predict q, for one half and then the other


def project(
    effects: Effects, types: IntArray, usable: BoolArray, spectra: FloatArray, expected: FloatArray
) -> Projection:
    phones, questions, _ = effects.weights.shape
    points, weights, offsets = (
        np.zeros((*shape, HALVES, DIRECTIONS), np.float32)
        for shape in ((len(types),), (phones, questions), (phones,))
    )
    squares = np.zeros((len(types), HALVES), np.float32)
    for phone in set(types[usable].tolist()):
        rows = usable & (types == phone)
        predicted, recorded, usual, moves = (
            _by_half(values)
            for values in (
                expected[rows],
                spectra[rows],
                effects.offsets[phone, None],
                effects.weights[phone],
            )
        )
        for half in range(HALVES):
            centre = predicted[half].mean(axis=0)
            directions = main_directions(predicted[half], DIRECTIONS)
            points[rows, half] = (recorded[half] - centre) @ directions
            squares[rows, half] = ((recorded[half] - centre) ** 2).sum(axis=1)
            offsets[phone, half] = (usual[half, 0] - centre) @ directions
            weights[phone, :, half] = moves[half] @ directions
    flat = Effects(effects.questions, weights.reshape(phones, questions, -1), offsets.reshape(phones, -1))
    return Projection(points, squares, flat)


def main_directions(points: FloatArray, count: int) -> FloatArray:
    """[dimension, direction]: those in which the points vary most."""
    centred = points - points.mean(axis=0)
    return np.linalg.eigh(centred.T @ centred)[1][:, : -count - 1 : -1]


def _by_half(spectra: FloatArray) -> FloatArray:
    """[half, row, dimension]"""
    points = selection_points(spectra.astype(np.float32).reshape(len(spectra), PARTS, -1))
    return points.reshape(len(spectra), HALVES, -1).transpose(1, 0, 2)
