"""How long this speaker's phones last: a robust linear model of log duration."""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from .transcript import Transcript

# A segment is described by a row of these columns. Its neighbours are phone numbers, 0 for a pause.
PHONE, LONG, LEFT, RIGHT, PLACE = range(5)
MEDIAL, INITIAL, SECOND_LAST, LAST, SECOND_LAST_BEFORE_PAUSE = range(5)
TAIL = 6.0  # Student's degrees of freedom: a hesitation must not decide anything
RIDGE = 6.0  # segments' worth of belief that an effect is nil
# Before any evidence: a phone of 7 frames, a geminate 1.8 times as long, and a spread of 30%.
USUAL_LENGTH, USUAL_LENGTHENING, USUAL_SPREAD = np.log(7), np.log(1.8), 0.3


class Durations(NamedTuple):
    vowels: IntArray  # per phone: 1 for a vowel
    effects: FloatArray
    spreads: FloatArray  # (phones, short or long)
    long_odds: FloatArray  # (phones, 3, 3): log odds of a geminate, by the kinds of its neighbours

    def residuals(self, rows: IntArray, frames: IntArray) -> FloatArray:
        expected = USUAL_LENGTH + USUAL_LENGTHENING * rows[:, LONG]
        return np.log(frames) - expected - self.effects[_effects(rows, self.vowels)[0]].sum(0)

    def log_likelihoods(self, rows: IntArray, frames: IntArray, rate: float) -> FloatArray:
        spreads = self.spreads[rows[:, PHONE], rows[:, LONG]]
        squares = ((self.residuals(rows, frames) - rate) / spreads) ** 2
        return -(TAIL + 1) / 2 * np.log1p(squares / TAIL) - np.log(spreads * frames * np.sqrt(2 * np.pi))

    def odds_of_length(self, rows: IntArray) -> FloatArray:
        kinds = _kinds(self.vowels)
        return self.long_odds[rows[:, PHONE], kinds[rows[:, LEFT]], kinds[rows[:, RIGHT]]]


def describe(transcript: Transcript, contexts: IntArray) -> IntArray:
    places = np.full(len(contexts), MEDIAL)
    firsts, lasts = transcript.edges[:-1], transcript.edges[1:] - 1
    firsts, lasts = firsts[firsts <= lasts], lasts[firsts <= lasts]
    places[np.maximum(lasts - 1, firsts)] = np.where(
        contexts[lasts, 1], SECOND_LAST, SECOND_LAST_BEFORE_PAUSE
    )
    places[lasts] = LAST
    places[firsts] = INITIAL
    return np.column_stack([transcript.phones, transcript.long, contexts[:, :2], places])


def speaking_rate(residuals: FloatArray) -> float:
    """How much longer than usual a recording's segments are, as a logarithm."""
    return float(np.clip(residuals, -2 * USUAL_SPREAD, 2 * USUAL_SPREAD).sum() / (len(residuals) + 10))


def fit_durations(
    rows: IntArray, frames: IntArray, recordings: IntArray, sure: BoolArray, vowels: IntArray
) -> Durations:
    """`recordings` numbers each row's recording; `sure` is false where its length is only a guess."""
    indices, size = _effects(rows, vowels)
    pairs = (indices[:, None] * size + indices).ravel()
    targets = np.log(frames) - USUAL_LENGTH - USUAL_LENGTHENING * rows[:, LONG]
    groups = rows[:, PHONE] * 2 + rows[:, LONG]
    weights = trust = np.where(sure, 1.0, 0.3) * (rows[:, PHONE] > 0)
    rates = np.zeros(len(rows))
    for _ in range(2):
        normal = np.bincount(pairs, np.tile(weights, len(indices) ** 2), size * size).reshape(size, size)
        moments = np.bincount(indices.ravel(), np.tile(weights * (targets - rates), len(indices)), size)
        effects = np.linalg.solve(normal + RIDGE * np.eye(size), moments)
        residuals = targets - effects[indices].sum(0)
        rates = (np.bincount(recordings, weights * residuals) / (np.bincount(recordings, weights) + 10))[
            recordings
        ]
        squares = (residuals - rates) ** 2
        weights = trust * (TAIL + 1) / (TAIL + squares / _shrunk(weights * squares, trust, groups)[groups])
    variances = _shrunk(weights * squares, trust, groups, 2 * len(vowels))
    return Durations(vowels, effects, np.sqrt(variances).reshape(-1, 2), _long_odds(rows, vowels))


def _shrunk(squares: FloatArray, counts: FloatArray, groups: IntArray, size: int = 0) -> FloatArray:
    """Each group's variance, drawn towards that of all."""
    overall = (squares.sum() + 200 * USUAL_SPREAD**2) / (counts.sum() + 200)
    return (np.bincount(groups, squares, size) + 20 * overall) / (np.bincount(groups, counts, size) + 20)


def _long_odds(rows: IntArray, vowels: IntArray) -> FloatArray:
    kinds = _kinds(vowels)
    rows = rows[kinds[rows[:, PHONE]] == 1]
    counts = np.zeros((2, len(vowels), 3, 3))
    np.add.at(counts, (rows[:, LONG], rows[:, PHONE], kinds[rows[:, LEFT]], kinds[rows[:, RIGHT]]), 1)
    everywhere = counts.sum(1, keepdims=True) + np.array([9, 1]).reshape(2, 1, 1, 1)
    counts += 10 * everywhere / everywhere.sum(0)
    return np.log(counts[1] / counts[0])


def _kinds(vowels: IntArray) -> IntArray:
    """Per phone: 0 for a pause, 1 for a consonant, 2 for a vowel."""
    return np.append(0, 1 + vowels[1:])


def count_effects(vowels: IntArray) -> int:
    return _effects(np.zeros((1, PLACE + 1), np.intp), vowels)[1]


def _effects(rows: IntArray, vowels: IntArray) -> tuple[IntArray, int]:
    """The effects that add up to each row's log duration, and how many effects there are."""
    phone, long, left, right, place = rows.T
    count, kinds, vowel = len(vowels), _kinds(vowels), vowels[phone]
    tables = [
        (vowel + 2 * long, 4),
        (phone, count),
        (phone * long, count),
        (long * (kinds[left] * 3 + kinds[right] + 9 * (place == LAST)), 18),
        (vowel * 9 + kinds[left] * 3 + kinds[right], 18),
        (vowel * 5 + place, 10),
        (vowel * count + left, 2 * count),
        (vowel * count + right, 2 * count),
        (phone * 2 + (kinds[right] == 2), 2 * count),
    ]
    offsets = np.cumsum([0] + [size for _, size in tables])
    return np.array([index for index, _ in tables]) + offsets[:-1, None], int(offsets[-1])
