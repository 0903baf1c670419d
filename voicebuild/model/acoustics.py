"""Learns the spectrum to expect of each phone in its context, by ridge regression."""

from collections.abc import Sequence

import numpy as np

from ..audio import BoolArray, FloatArray
from ..phoneset import PhoneSet
from ..synth.context import COLUMN, Question
from ..synth.parameters import PARTS, Acoustics
from .measuring import Measured

# A neighbour bends all phones of one manner alike, so a rare phone borrows from its kin.
SHARED_RIDGE, OWN_RIDGE = 60.0, 40.0
IGNORED = ("type", "left2", "right2", "word_ending")
MOST_SPREAD = 1.5


def learn_acoustics(
    units: Measured, usable: BoolArray, answers: BoolArray, questions: Sequence[Question], phoneset: PhoneSet
) -> Acoustics:
    asked = np.flatnonzero([question.feature not in IGNORED for question in questions])
    types, outputs = units.contexts[:, COLUMN["type"]], units.spectra.reshape(len(usable), -1)
    weights = np.zeros((len(phoneset), len(asked), outputs.shape[1]), np.float32)
    offsets = np.zeros((len(phoneset), outputs.shape[1]), np.float32)
    for manner in sorted({phone.manner for phone in phoneset} - {"silence"}):
        moments = {}
        for number, phone in enumerate(phoneset):
            if phone.manner == manner and len(rows := np.flatnonzero(usable & (types == number))):
                x, y = answers[rows][:, asked].astype(np.float32), outputs[rows]
                moments[number] = (x - x.mean(axis=0), y - y.mean(axis=0), x.mean(axis=0), y.mean(axis=0))
        if moments:
            shared = _ridge(
                *(np.vstack([kin[part] for kin in moments.values()]) for part in (0, 1)), SHARED_RIDGE
            )
        for number, (x, y, x_mean, y_mean) in moments.items():
            weights[number] = shared + _ridge(x, y - x @ shared, OWN_RIDGE)
            offsets[number] = y_mean - x_mean @ weights[number]
    return Acoustics(asked.astype(np.int32), weights, offsets, np.ones(outputs.shape[1] // PARTS, np.float32))


def with_spread_and_silence(
    model: Acoustics, natural: FloatArray, predicted: FloatArray, silence: FloatArray
) -> Acoustics:
    spread = np.clip(natural.std(axis=(0, 1)) / np.maximum(predicted.std(axis=(0, 1)), 1e-6), 1, MOST_SPREAD)
    spread[[0, -1]] = 1
    model.offsets[0] = np.tile(np.append(silence, 0), PARTS)
    return model._replace(spread=spread.astype(np.float32))


def _ridge(x: FloatArray, y: FloatArray, penalty: float) -> FloatArray:
    if len(x) < x.shape[1]:
        return x.T @ np.linalg.solve(x @ x.T + penalty * np.eye(len(x), dtype=np.float32), y)
    return np.linalg.solve(x.T @ x + penalty * np.eye(x.shape[1], dtype=np.float32), x.T @ y)
