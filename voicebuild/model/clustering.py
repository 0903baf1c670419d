"""Black and Taylor's unit clustering: a tree for each phone, over an acoustic distance.

Units are stretched linearly to one length, which makes each a point, and their distance the squared
distance between points. A cluster's mean distance over all pairs is then twice its variance, so no
table of pairs is needed, and the cost grows only in step with the corpus.
"""

from collections.abc import Sequence

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..storage.context import COLUMN, Question
from ..storage.costs import ENERGY_WEIGHT
from ..storage.database import NO_UNIT, Candidates
from ..storage.parameters import PARTS
from ..storage.trees import LEAF, Forest
from .tree_learner import Tree, as_forest, grow
from .unit_measures import Measured

DURATION_WEIGHT, F0_WEIGHT = 0.5, 1.5  # of the logs, beside the cepstra
LEAST_LEAF = 8
MOST_LEAVES = 100  # for one phone, roughly
CLUSTER_SIZE = 24
NEIGHBOUR_LIST_SIZE = 14
LEAST_TO_PRUNE = 12
OUTLIER_SHARE = 0.03
OUTLIER_DEVIATIONS = 3.0


def selection_spectra(spectra: FloatArray) -> FloatArray:
    """The cepstra alone, with energy weighted."""
    scaled = spectra[..., :-1].copy()
    scaled[..., 0] *= ENERGY_WEIGHT
    return scaled


def selection_points(spectra: FloatArray) -> FloatArray:
    """One row each, so that squared distance is the spectral target cost."""
    return selection_spectra(spectra).reshape(len(spectra), -1) / np.float32(PARTS**0.5)


def without_outliers(units: Measured, usable: BoolArray, distance: FloatArray) -> BoolArray:
    """Drops units with a click, an odd length, or a great `distance` from their expected spectrum."""
    types, long = units.contexts[:, COLUMN["type"]], units.contexts[:, COLUMN["long"]]
    kept = usable.copy()
    kinds = 2 * types + long
    for kind in set(kinds[usable].tolist()):
        rows = np.flatnonzero(usable & (kinds == kind))
        if not units.clicked[rows].all():
            kept[rows] = ~units.clicked[rows]
            rows = rows[kept[rows]]
        if len(rows) >= LEAST_TO_PRUNE:
            length = np.log(units.seconds[rows])
            kept[rows] &= np.abs(length - length.mean()) <= OUTLIER_DEVIATIONS * length.std() + 1e-6
            kept[rows[np.argsort(-distance[rows], kind="stable")[: int(OUTLIER_SHARE * len(rows))]]] = False
    return kept


def cluster(
    units: Measured,
    usable: BoolArray,
    expected: FloatArray,
    answers: BoolArray,
    questions: Sequence[Question],
    phone_count: int,
) -> tuple[Forest, Candidates, IntArray, IntArray]:
    """The trees, the candidates of each leaf, and those of each left and each right neighbour."""
    asked = np.flatnonzero([question.feature not in ("type", "word_ending") for question in questions])
    spectra, wanted = selection_points(units.spectra), selection_points(expected)
    voicing = units.spectra[..., -1].mean(axis=1)
    trees, leaves = [], []
    sides = np.full((2, phone_count, phone_count, NEIGHBOUR_LIST_SIZE), NO_UNIT, np.int32)
    for phone in range(phone_count):
        rows = np.flatnonzero(usable & (units.contexts[:, COLUMN["type"]] == phone))
        if not len(rows):
            trees.append(Tree([LEAF], [0], [rows]))
            leaves.append(_no_candidates((1, CLUSTER_SIZE)))
            continue
        log_f0 = units.log_f0[rows].mean(axis=1)
        prosody = (
            DURATION_WEIGHT * np.log(units.seconds[rows]),
            F0_WEIGHT * voicing[rows] * (log_f0 - log_f0.mean()),
        )
        points = np.column_stack([spectra[rows], *prosody])
        least_leaf = max(LEAST_LEAF, len(rows) // MOST_LEAVES)
        trees.append(grow(answers[rows][:, asked].astype(np.float32), points, least_leaf, depth=30))
        # Small leaves are exact but starve the search, so each also takes the nearest units of others.
        centres = np.array([wanted[rows[members]].mean(axis=0) for members in trees[-1].members])
        leaves.append(_nearest(_distances(centres, spectra[rows]), rows, CLUSTER_SIZE))
        for side, feature in zip(sides, ("left", "right"), strict=True):
            shares = (units.contexts[rows, COLUMN[feature]] == np.arange(phone_count)[:, None]).astype(
                np.float32
            )
            centres = shares @ wanted[rows] / np.maximum(1, shares.sum(axis=1, keepdims=True))
            distances = np.where(shares > 0, _distances(centres, spectra[rows]), np.inf)
            side[phone] = _nearest(distances, rows, NEIGHBOUR_LIST_SIZE).units
    return (
        as_forest(trees, asked),
        Candidates(*map(np.concatenate, zip(*leaves, strict=True))),
        sides[0],
        sides[1],
    )


def _no_candidates(shape: tuple[int, ...]) -> Candidates:
    return Candidates(np.full(shape, NO_UNIT, np.int32), np.zeros(shape, np.float32))


def _distances(centres: FloatArray, points: FloatArray) -> FloatArray:
    return np.maximum((centres**2).sum(axis=1)[:, None] + (points**2).sum(axis=1) - 2 * centres @ points.T, 0)


def _nearest(distances: FloatArray, rows: IntArray, count: int) -> Candidates:
    order = np.argsort(distances, axis=1, kind="stable")[:, :count]
    costs = np.take_along_axis(distances, order, 1)
    nearest = _no_candidates((len(distances), count))
    nearest.units[:, : order.shape[1]] = np.where(np.isfinite(costs), rows[order], NO_UNIT)
    nearest.costs[:, : order.shape[1]] = np.where(np.isfinite(costs), costs, 0)
    return nearest
