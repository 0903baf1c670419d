"""Removes a room's steady noise, as heard in the recording's own pauses."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, rfft
from scipy.ndimage import uniform_filter, uniform_filter1d

from ..audio import Audio, FloatArray

STEP_SECONDS = 0.012  # half a window: short, so that a burst is not smeared into its closure
LEAST_PAUSE_SECONDS = 0.2
PAUSE_SPREAD = 2.0  # a pause's frames have at most this many times the power of the quietest stretch
LEAST_SPEECH_OVER_NOISE = 10.0  # in power: anything louder may be speech
CLEAN_NOISE_SHARE = 1e-6  # of the speech's power. Noise is lowered only this far, so a studio's is left alone
LEAST_GAIN = 0.06
OVER = 1.0
WIDE = (1.3, 2.6)
REVERB = 0.0
RT = 0.35


def denoised(audio: Audio) -> Audio:
    step = round(STEP_SECONDS * audio.rate)
    window = np.sqrt(np.hanning(2 * step + 1)[:-1]).astype(np.float32)
    padded = np.pad(audio.samples, (step, 2 * step))
    spectra = rfft(sliding_window_view(padded, 2 * step)[::step] * window)
    power = spectra.real**2 + spectra.imag**2
    level = power.mean(axis=1)
    speech = level[level >= 0.01 * np.percentile(level, 95)].mean()
    noise = _noise(power, level, speech)
    if noise is None:
        return audio
    floor = np.sqrt(CLEAN_NOISE_SHARE * speech / noise).clip(LEAST_GAIN, 1)
    gain = _gains(power / noise)
    if REVERB:
        from scipy.signal import lfilter

        d = 10 ** (-6 * STEP_SECONDS / RT)
        late = lfilter([0, 0, 0, 0, REVERB * (1 - d)], [1, -d], power, axis=0)
        gain *= np.sqrt(
            (1 - uniform_filter(late, (1, 5)) / uniform_filter(power + 1e-12, (3, 5))).clip(0.1, 1)
        ).astype(np.float32)
    spectra *= np.maximum(gain, floor)
    halves = (irfft(spectra, 2 * step) * window).reshape(-1, 2, step)
    return audio._replace(samples=(halves[1:, 0] + halves[:-1, 1]).ravel()[: len(audio.samples)])


def _noise(power: FloatArray, level: FloatArray, speech: float) -> FloatArray | None:
    """The spectrum of the pauses, or None if there is no steady pause to learn it from."""
    length = round(LEAST_PAUSE_SECONDS / STEP_SECONDS)
    if len(level) < 2 * length:
        return None
    stretches = sliding_window_view(uniform_filter1d(level, 3), length)
    loudest, quietest = stretches.max(axis=1), stretches.min(axis=1)
    # Digital silence says nothing of the room.
    steady = (quietest > 1e-7 * speech) & (loudest < 10 * quietest)
    steady &= loudest < speech / LEAST_SPEECH_OVER_NOISE
    if not steady.any():
        return None
    means = stretches.mean(axis=1)
    starts = steady & (means <= PAUSE_SPREAD * means[steady].min())
    in_pause = np.convolve(starts, np.ones(length)) > 0
    return uniform_filter1d(power[in_pause].mean(axis=0), 3) + np.float32(1e-12 * speech)


def _gains(over_noise: FloatArray) -> FloatArray:
    """A Wiener gain for each cell, faded out where its wider surroundings hold no speech.

    Noise alone exceeds its mean here and there, and those cells would be left as warbling tones.
    """
    near = uniform_filter(over_noise, 3)
    around = uniform_filter(over_noise, (3, 21))
    wiener = 1 - OVER / np.maximum(near, OVER)
    return wiener * ((np.maximum(around, near / 3) - WIDE[0]) / (WIDE[1] - WIDE[0])).clip(0, 1)
