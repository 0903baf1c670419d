"""How well each half of each phone fits each frame: by phonetics alone, then as this speaker says it."""

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import Phone, PhoneSet
from ..signal.mfcc import CEPSTRA, band_level
from .frames import Frames

HALVES = 2  # states to a phone
SILENT = 0
WORST = -8.0  # no frame counts for more than this against a state
QUIET_AS_PAUSE, QUIET_AS_SPEECH = -1.0, -4.0
FOLDS, FOLD_FRAMES = 8, 100
PRIOR_FRAMES = 12.0
# Mel bands, about 150 to 450 Hz, 600 to 1400 Hz, 1800 to 3000 Hz and above 3500 Hz.
_VOICE, _OPEN, _FRONT, _HISS = slice(1, 4), slice(6, 12), slice(14, 18), slice(19, 26)


def first_scores(frames: Frames, phoneset: PhoneSet) -> FloatArray:
    """States by frames, from four cues that hold for any voice."""
    voice, opening, front, hiss = (
        band_level(frames.vectors[:, :CEPSTRA], bands) for bands in (_VOICE, _OPEN, _FRONT, _HISS)
    )
    cues = np.stack([voice + opening, hiss - (voice + opening) / 2, opening - voice, front - opening])
    cues = (cues - cues.mean(1, keepdims=True)) / (cues.std(1, keepdims=True) + 1e-6)
    expected = np.array([half for phone in phoneset for half in _expected_cues(phone)], np.float32)
    weighted = expected * np.array([2.0, 1.5, 1.0, 1.0], np.float32)
    return _bounded(weighted @ cues - 0.5 * (weighted * expected).sum(1, keepdims=True), frames)


def _expected_cues(phone: Phone) -> list[tuple[float, float, float, float]]:
    """Loudness, hiss, openness and frontness in each half, in standard deviations from the mean."""
    closure = (-0.7, 0.0, -0.7, 0.0) if phone.is_voiced else (-1.4, 0.6, 0.0, 0.0)
    sibilant = phone.place in ("alveolar", "palatal")
    hiss = (-0.5, 1.4, -0.5, 0.8) if phone.is_voiced else (-1.0, 2.0, 0.3, 1.0)
    if phone.is_vowel:
        openness = {"high": -0.5, "mid": 0.3, "low": 1.3}[phone.height]
        front = {"front": 1.2, "central": -0.3 - 0.3 * openness, "back": -1.0}[phone.place]
        return [(0.8 + 0.2 * openness, -0.5, openness - 0.5 * (phone.place == "front"), front)] * HALVES
    return {
        "silence": [(-1.7, 0.7, 0.3, 0.0)] * HALVES,
        "stop": [closure, (-0.1, -0.1, -0.3, 0.0) if phone.is_voiced else (-0.6, 0.7, 0.3, 0.2)],
        "affricate": [closure, hiss],
        "fricative": [hiss if sibilant else (-0.8, 0.5, 0.3, 0.0)] * HALVES,
        "nasal": [(0.3, -0.7, -1.0, 0.0)] * HALVES,
        "liquid": [(0.4, -0.4, -0.3, 0.2)] * HALVES,
        "glide": [(0.5, -0.2, -0.7, 1.2) if phone.place == "palatal" else (0.5, -0.9, 0.0, -1.2)] * HALVES,
    }[phone.manner]


def learned_scores(frames: Frames, states: IntArray, phoneset: PhoneSet) -> FloatArray:
    """From the frames whose state is known (not negative): Gaussians that share one covariance.

    No frame is scored by a model that has seen it, or a wrong match would confirm itself.
    """
    known = states >= 0
    vectors = frames.vectors - frames.vectors[known].mean(0)
    traits = _traits(phoneset)
    folds = np.arange(len(vectors)) // FOLD_FRAMES % FOLDS
    sums = np.zeros((FOLDS, len(traits), vectors.shape[1]))
    counts = np.zeros((FOLDS, len(traits), 1))
    np.add.at(sums, (folds[known], states[known]), vectors[known])
    np.add.at(counts, (folds[known], states[known]), 1)

    def means(sums: FloatArray, counts: FloatArray) -> FloatArray:
        """A phone that is seldom heard borrows from its natural classes."""
        normal = traits.T @ (counts * traits) + PRIOR_FRAMES * np.eye(traits.shape[1])
        return (traits @ np.linalg.solve(normal, traits.T @ sums)).astype(np.float32)

    errors = vectors[known] - means(sums.sum(0), counts.sum(0))[states[known]]
    within = errors.T @ errors / len(errors)
    precision = np.linalg.inv(within + np.diag(np.diag(within) * 100 / len(errors) + 1e-6))
    scores = np.empty((len(traits), len(vectors)), np.float32)
    for fold in range(FOLDS):
        centres = means(sums.sum(0) - sums[fold], counts.sum(0) - counts[fold])
        slopes = (centres @ precision).astype(np.float32)
        scores[:, folds == fold] = (
            slopes @ vectors[folds == fold].T - 0.5 * (slopes * centres).sum(1)[:, None]
        )
    return _bounded(scores, frames)


def _traits(phoneset: PhoneSet) -> FloatArray:
    """States by the groups to which they belong."""
    groups = [*phoneset.classes().values(), *((name,) for name in phoneset.names)]
    members = np.array([[name in group for group in groups] for name in phoneset.names], float)
    return np.hstack([members.repeat(HALVES, axis=0), np.kron(members, np.eye(HALVES))]) / 2


def _bounded(scores: FloatArray, frames: Frames) -> FloatArray:
    """Against each frame's best state. A pause may fall anywhere, even in a word that the text has joined."""
    scores -= scores.max(0)
    np.maximum(scores, np.where(frames.quiet, QUIET_AS_SPEECH, WORST).astype(np.float32), out=scores)
    np.maximum(scores[SILENT], QUIET_AS_PAUSE, out=scores[SILENT], where=frames.quiet)
    return scores
