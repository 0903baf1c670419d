"""Mel cepstra at a fixed frame step, the same at every sample rate."""

from functools import cache

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from ..audio import Audio, FloatArray
from .conditioning import SPEECH_RMS

ANALYSIS_RATE = 16000
STEP = 80
WINDOW = 256
STEP_SECONDS = STEP / ANALYSIS_RATE
FILTERS = 26
CEPSTRA = 13
LOWEST_HZ = 70.0
PRE_EMPHASIS = 0.97
# White noise this far below speech is added, so that digital silence is not a class of its own.
FLOOR_DB = -50.0
_BLOCK = 512  # frames transformed at once: small enough to stay in the cache


def mfcc(audio: Audio) -> FloatArray:
    """One row per step of conditioned audio; row i is centred on (i + 0.5) steps.

    Column 0 is the mean log power of the mel bands.
    """
    samples = audio.samples
    if audio.rate != ANALYSIS_RATE:
        samples = soxr.resample(samples, audio.rate, ANALYSIS_RATE, "LQ")
    count = max(1, len(samples) // STEP)
    lead = (WINDOW - STEP) // 2
    padded = np.zeros(len(samples) + 2 * WINDOW, np.float32)
    padded[lead : lead + len(samples)] = samples
    padded[1:] -= PRE_EMPHASIS * padded[:-1]
    frames = sliding_window_view(padded, WINDOW)[::STEP][:count]
    window, filters, floor, cosines = _tables()
    power = np.empty((count, FILTERS), np.float32)
    for first in range(0, count, _BLOCK):
        parts = rfft(frames[first : first + _BLOCK] * window, norm="ortho").view(np.float32)
        np.matmul(np.square(parts, out=parts), filters, out=power[first : first + _BLOCK])
    return np.log(power + floor) @ cosines


def band_level(cepstra: FloatArray, bands: slice) -> FloatArray:
    """The mean log power of some of the mel bands, as far as the cepstra keep it."""
    return cepstra @ (FILTERS * _tables()[-1][bands].mean(0))


@cache
def _tables() -> tuple[FloatArray, ...]:
    window = np.hamming(WINDOW)
    hz = np.fft.rfftfreq(WINDOW, 1 / ANALYSIS_RATE)
    edges = np.linspace(_mel(np.array(LOWEST_HZ)), _mel(hz[-1]), FILTERS + 2)
    filters = np.maximum(0, 1 - np.abs(_mel(hz)[:, None] - edges[1:-1]) / (edges[1] - edges[0]))
    emphasis = np.abs(1 - PRE_EMPHASIS * np.exp(-2j * np.pi * hz / ANALYSIS_RATE)) ** 2
    floor = SPEECH_RMS**2 * 10 ** (FLOOR_DB / 10) * np.mean(window**2) * (emphasis @ filters)
    cosines = np.cos(np.pi / FILTERS * np.outer(np.arange(FILTERS) + 0.5, np.arange(CEPSTRA))) / FILTERS
    cosines[:, 1:] *= np.sqrt(2)
    # Each filter row twice: for the real and the imaginary part of its bin.
    return tuple(table.astype(np.float32) for table in (window, filters.repeat(2, axis=0), floor, cosines))


def _mel(hz: FloatArray) -> FloatArray:
    return np.log1p(hz / 700)
