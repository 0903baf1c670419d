"""Learns how each context moves each phone's spectrum or length, by ridge regression."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ..audio import BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..storage.context import Question
from ..storage.parameters import PARTS, Acoustics, Effects

IGNORED = ("type", "left2", "right2", "word_ending")
MOST_SPREAD = 1.5


class Penalties(NamedTuple):
    """Effects are fitted for all phones, then for each manner, then for each phone.

    A context moves kindred phones alike, so a rare phone borrows from its kin.
    """

    everyone: float
    manner: float
    phone: float


SPECTRUM_PENALTIES = Penalties(2000.0, 60.0, 40.0)
LENGTH_PENALTIES = Penalties(20.0, 40.0, 40.0)


def learn_effects(
    types: IntArray,
    answers: BoolArray,
    outputs: FloatArray,
    questions: Sequence[Question],
    phoneset: PhoneSet,
    penalties: Penalties,
    ignored: Sequence[str] = IGNORED,
) -> Effects:
    asked = np.flatnonzero([question.feature not in ignored for question in questions])
    answers, outputs = answers[:, asked], outputs.astype(np.float32)
    weights = np.zeros((len(phoneset), len(asked), outputs.shape[1]), np.float32)
    offsets, usual = np.tile(outputs.mean(axis=0), (len(phoneset), 1)), np.zeros_like(weights[..., 0])
    grams, products = np.zeros((len(phoneset), len(asked), len(asked)), np.float32), np.zeros_like(weights)
    present = sorted(set(types.tolist()))
    for phone in present:
        x, y = answers[types == phone].astype(np.float32), outputs[types == phone]
        usual[phone], offsets[phone] = x.mean(axis=0), y.mean(axis=0)
        x -= usual[phone]
        grams[phone], products[phone] = x.T @ x, x.T @ (y - offsets[phone])

    manners = [phone.manner for phone in phoneset]
    groups = [(present, penalties.everyone)]
    groups += [
        ([p for p in present if manners[p] == manner], penalties.manner) for manner in sorted(set(manners))
    ]
    groups += [([phone], penalties.phone) for phone in present]
    for phones, penalty in groups:
        if phones:
            # The phones of a group have the same weights so far.
            gram = grams[phones].sum(axis=0)
            unexplained = products[phones].sum(axis=0) - gram @ weights[phones[0]]
            varied = np.flatnonzero(gram.diagonal() > 1e-3)
            ridged = gram[varied][:, varied] + np.float32(penalty) * np.eye(len(varied), dtype=np.float32)
            weights[np.ix_(phones, varied)] += cho_solve(cho_factor(ridged), unexplained[varied])
    return Effects(asked.astype(np.int32), weights, offsets - (usual[:, None] @ weights)[:, 0])


def as_acoustics(
    effects: Effects, natural: FloatArray, predicted: FloatArray, silence: FloatArray
) -> Acoustics:
    spread = np.clip(natural.std(axis=(0, 1)) / np.maximum(predicted.std(axis=(0, 1)), 1e-6), 1, MOST_SPREAD)
    spread[[0, -1]] = 1
    offsets = np.vstack([np.tile(np.append(silence, 0), PARTS), effects.offsets[1:]]).astype(np.float32)
    return Acoustics(effects._replace(offsets=offsets), spread.astype(np.float32))
