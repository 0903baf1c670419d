"""Shares a change of rate among the segments. Festival's Scheme follows the same rule."""

import numpy as np

from ..audio import BoolArray, FloatArray

# Above the speaker's pace, each kind of segment first shrinks by the rate to this power.
PAUSE_POWER, VOWEL_POWER, CONSONANT_POWER = 1.6, 1.15, 0.8


def paced(seconds: FloatArray, is_pause: BoolArray, is_vowel: BoolArray, rate: float) -> FloatArray:
    """The whole takes exactly 1 / `rate` of the time. Consonants carry the words, so they give up least."""
    powers = np.where(is_pause, PAUSE_POWER, np.where(is_vowel, VOWEL_POWER, CONSONANT_POWER))
    shrunk = seconds / max(rate, 1) ** powers
    return shrunk * (seconds.sum() / shrunk.sum() / rate)
