"""Learns a room's steady noise from a recording's own pauses, and finds the gains that remove it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from ..audio import FloatArray
from .spectra import speech_power

STEP_SECONDS = 0.012  # half a window: short, so that a burst is not smeared into its closure
LEAST_PAUSE_SECONDS = 0.2
PAUSE_SPREAD = 2.0  # a pause has at most this many times the power of the quietest one
MOST_UNSTEADINESS = 10.0  # a pause's loudest frame over its quietest
# Shares of the speech's power.
LOUDEST_NOISE = 0.1  # anything louder may be speech
DIGITAL_SILENCE = 1e-7  # says nothing of the room
CLEAN_NOISE = 1e-6  # noise is lowered only this far, so a studio's is left alone
LEAST_GAIN = 0.15  # going deeper costs weak consonants, and gains little
SURROUNDING_BINS = 21  # about 900 Hz
# Over the noise: surroundings up to the first are noise alone, and from the second surely hold speech.
SPEECH_PRESENCE = (1.2, 2.3)


def noise_spectrum(power: FloatArray) -> FloatArray | None:
    """The mean of the pauses in `power`, which is [frame, bin]. None if there is no steady pause."""
    level, length = power.mean(axis=1), round(LEAST_PAUSE_SECONDS / STEP_SECONDS)
    if len(level) < 2 * length:
        return None
    speech, stretches = speech_power(level), sliding_window_view(uniform_filter1d(level, 3), length)
    loudest, quietest, means = stretches.max(axis=1), stretches.min(axis=1), stretches.mean(axis=1)
    steady = (quietest > DIGITAL_SILENCE * speech) & (loudest < MOST_UNSTEADINESS * quietest)
    steady &= loudest < LOUDEST_NOISE * speech
    if not steady.any():
        return None
    in_pause = np.convolve(steady & (means <= PAUSE_SPREAD * means[steady].min()), np.ones(length)) > 0
    return uniform_filter1d(power[in_pause].mean(axis=0), 3) + np.float32(1e-12 * speech)


def denoising_gains(power: FloatArray) -> FloatArray:
    """Gains that take the noise's power from each cell, faded out where its surroundings hold no speech.

    A Wiener gain would take more, and weak consonants with it.
    Noise alone exceeds its mean here and there, and those cells would be left as warbling tones. The
    smoothing looks ahead as far as back, so onsets lose no more than endings.
    """
    noise = noise_spectrum(power)
    if noise is None:
        return np.ones_like(power)
    over_noise = power / noise
    over_noise[1:-1] = (over_noise[:-2] + over_noise[1:-1] + over_noise[2:]) / 3
    near, around = (uniform_filter1d(over_noise, bins) for bins in (3, SURROUNDING_BINS))
    absent, present = SPEECH_PRESENCE
    presence = ((np.maximum(around, near / 3) - absent) / (present - absent)).clip(0, 1)
    floor = np.sqrt(CLEAN_NOISE * speech_power(power.mean(axis=1)) / noise).clip(LEAST_GAIN, 1)
    return np.maximum(presence * np.sqrt(1 - 1 / np.maximum(near, 1)), floor)
