"""Mel-cepstra (MCEP): the log amplitude spectrum is c0 + c1 cos(w) + c2 cos(2w) + ... on a mel axis."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from ..audio import Audio, FloatArray, IntArray, mel_warped
from .spectra import fast_size

ORDER = 24
BANDS = 48
PERIODS_PER_WINDOW = 2.5
POWER_FLOOR = 1e-9  # about the noise of 16-bit samples
BATCH = 256  # frames at a time, to stay in the processor's cache


def mel_cepstra(audio: Audio, centres: IntArray, widths: IntArray) -> FloatArray:
    """One row for each Hann window, whose centre and width are in samples."""
    size = fast_size(-(-int(widths.max(initial=1)) // 64) * 64)
    windows, (bands, cosines) = hann_windows(size), _bands_and_cosines(size, audio.rate)
    frames = sliding_window_view(np.pad(audio.samples, (size // 2, size)), size)
    power = np.empty((len(centres), BANDS), np.float32)
    for start in range(0, len(centres), BATCH):
        batch = slice(start, start + BATCH)
        spectra = rfft(frames[centres[batch]] * windows[widths[batch] // 2], norm="ortho").view(np.float32)
        np.matmul(np.square(spectra, out=spectra), bands, out=power[batch])
    return np.log(power + np.float32(POWER_FLOOR)) @ cosines


def pitch_synchronous_cepstra(audio: Audio, marks: IntArray) -> FloatArray:
    widths = np.minimum(PERIODS_PER_WINDOW * np.gradient(marks), 0.04 * audio.rate)
    return mel_cepstra(audio, marks, widths.astype(int))


@cache
def hann_windows(size: int) -> FloatArray:
    """Row h is a centred Hann window of half-width h, with unit energy."""
    half_widths = np.maximum(np.arange(size // 2 + 1), 1)[:, None]
    windows = np.cos(np.pi / 2 * np.minimum(np.abs(np.arange(size) - size // 2) / half_widths, 1)) ** 2
    return (windows / np.linalg.norm(windows, axis=1, keepdims=True)).astype(np.float32)


@cache
def _bands_and_cosines(size: int, rate: int) -> tuple[FloatArray, FloatArray]:
    warped = mel_warped(size // 2 + 1, rate)
    centres = (np.arange(BANDS) + 0.5) * np.pi / BANDS
    reach = max(np.pi / BANDS, warped[1])
    bands = np.maximum(0, 1 - np.abs(warped[:, None] - centres) / reach)
    # Each bin twice, for its real and imaginary parts.
    bands = np.repeat(size * bands / bands.sum(axis=0), 2, axis=0)
    cosines = np.cos(centres[:, None] * np.arange(ORDER + 1)) / BANDS
    cosines[:, 0] /= 2
    return bands.astype(np.float32), cosines.astype(np.float32)
