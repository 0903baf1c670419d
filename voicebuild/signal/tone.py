"""A take's tone, the broad colour that its microphone and distance give it, and how to make it the usual."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, mel_warped

BANDS = 16
TERMS = 4  # cosines over the mel axis: too few to follow a formant
LOUD_SHARE = 0.05  # of the loudest frames' power: vowels, which stand clear of any noise
FRAMES_PER_SOUND = 12  # frames this close together say the same thing twice
DOUBT = 2.0  # a difference of this many standard errors is half corrected
MOST_CHANGE_DB = 10.0


class Tone(NamedTuple):
    terms: FloatArray  # of the log amplitude
    errors: FloatArray  # how far the take's choice of words may have moved each


def measure_tone(power: FloatArray, rate: int) -> Tone:
    """`power` is [frame, bin]."""
    level = power.mean(axis=1)
    loud = power[level >= LOUD_SHARE * np.percentile(level, 95)]
    centres = (np.arange(BANDS) + 0.5) * np.pi / BANDS
    bands = np.maximum(0, 1 - np.abs(mel_warped(power.shape[1], rate)[:, None] - centres) * BANDS / np.pi)
    band_power = loud @ (bands / bands.sum(axis=0)).astype(np.float32)
    terms = np.log(band_power + 1e-6 * loud.mean() + 1e-20) @ _cosines(centres).T / BANDS
    return Tone(terms.mean(axis=0), terms.std(axis=0) * np.sqrt(FRAMES_PER_SOUND / len(terms)))


def tone_gains(tone: Tone, usual: FloatArray, bins: int, rate: int) -> FloatArray:
    """By bin. A difference that the words alone could explain is mostly left."""
    away = usual - tone.terms
    change = (away * away**2 / (away**2 + (DOUBT * tone.errors) ** 2 + 1e-12)) @ _cosines(
        mel_warped(bins, rate)
    )
    most = MOST_CHANGE_DB / 20 * np.log(10)
    return np.exp(change.clip(-most, most)).astype(np.float32)


def _cosines(warped: FloatArray) -> FloatArray:
    return np.cos(np.arange(1, TERMS + 1)[:, None] * warped)
