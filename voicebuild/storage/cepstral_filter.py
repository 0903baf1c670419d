"""Changes the spectrum of recorded speech by mel-cepstra that vary with time, and leaves its phase alone."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..audio import FloatArray, mel_warped

STEP_SECONDS = 0.008


def filter_times(length: int, rate: int) -> FloatArray:
    """The times for which `reshaped` needs cepstra."""
    step = round(STEP_SECONDS * rate)
    return np.arange(length // step + 2) * (step / rate)


def reshaped(samples: FloatArray, cepstra: FloatArray, rate: int) -> FloatArray:
    step = round(STEP_SECONDS * rate)
    window = np.sin(np.pi * np.arange(2 * step) / (2 * step)).astype(np.float32)
    frames = sliding_window_view(np.pad(samples, (step, 2 * step)), 2 * step)[::step]
    # With any `norm` but the default, numpy keeps the transform in float32.
    spectra = np.fft.rfft(frames * window, norm="ortho")
    spectra *= np.exp(cepstra @ cosines(cepstra.shape[1], step + 1, rate))
    frames = np.fft.irfft(spectra, norm="ortho") * window
    return (frames[:-1, step:] + frames[1:, :step]).ravel()[: len(samples)].astype(np.float32, copy=False)


@cache
def cosines(count: int, bins: int, rate: int) -> FloatArray:
    """[mel-cepstrum, bin]: what each adds to the log amplitude."""
    return np.cos(np.arange(count)[:, None] * mel_warped(bins, rate)).astype(np.float32)
