"""A log magnitude approximation (LMA) filter whose mel-cepstra change with time."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..audio import FloatArray, mel_warped

# Numerator of the [4/4] Pade approximant of exp(x); the denominator is the same at -x.
PADE = (1 / 1680, 1 / 84, 3 / 28, 1 / 2, 1.0)
BATCH = 128  # frames at a time, to stay in the processor's cache


def lma_response(cepstra: FloatArray, size: int, rate: int) -> np.ndarray:
    """The filter's frequency response for each row of mel-cepstra.

    The filter is a cascade of Pade approximants to exp(F(z)), where F is the cepstral series. Running
    it as a product of spectra gives the recursion's result without a loop over samples.
    """
    # Two stages keep each one's share of F within the approximant's range.
    series = ((cepstra[:, 1:] / 2) @ _delays(size, rate, cepstra.shape[1])).view(np.complex64)
    square = series * series
    even = (PADE[0] * square + PADE[2]) * square + PADE[4]
    odd = (PADE[1] * square + PADE[3]) * series
    return np.exp(cepstra[:, :1]) * np.square((even + odd) / (even - odd))


def frame_times(length: int, step: int, rate: int) -> FloatArray:
    """The times for which `filtered` needs cepstra."""
    return np.arange(-(-length // step) + 1) * (step / rate)


def filtered(
    samples: FloatArray, cepstra: FloatArray, step: int, steps_of_ringing: int, rate: int
) -> FloatArray:
    """Each row of cepstra filters a window two steps wide, and the results are added."""
    steps = 2 + steps_of_ringing
    window = np.hanning(2 * step + 1)[:-1].astype(np.float32)
    frames = sliding_window_view(np.pad(samples, (step, 2 * step)), 2 * step)[::step][: len(cepstra)]
    output = np.zeros((len(cepstra) + steps, step), np.float32)
    for start in range(0, len(cepstra), BATCH):
        batch = slice(start, start + BATCH)
        spectra = np.fft.rfft(frames[batch] * window, steps * step, norm="ortho")
        spectra *= lma_response(cepstra[batch], steps * step, rate)
        responses = np.fft.irfft(spectra, norm="ortho").reshape(-1, steps, step)
        for delay in range(steps):
            output[start + delay :][: len(responses)] += responses[:, delay]
    return output.ravel()[step : step + len(samples)]


@cache
def _delays(size: int, rate: int, count: int) -> FloatArray:
    """Powers of the warped unit delay, with real and imaginary parts side by side."""
    powers = np.exp(-1j * np.arange(1, count)[:, None] * mel_warped(size // 2 + 1, rate))
    return powers.astype(np.complex64).view(np.float32)
