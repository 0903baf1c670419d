"""Small pieces that every analysis uses."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, next_fast_len, rfft

from ..audio import FloatArray


def fast_size(least: int) -> int:
    """The first even size from `least` up that the FFT does quickly."""
    return 2 * next_fast_len(-(-least // 2), real=True)


def frame_power(samples: FloatArray, width: int) -> FloatArray:
    frames = samples[: len(samples) // width * width].reshape(-1, width)
    return np.einsum("ij,ij->i", frames, frames) / width


def speech_power(power: FloatArray) -> float:
    """The mean of the frames that hold speech, so that the length of the silences does not matter."""
    return float(power[power >= 0.01 * np.percentile(power, 95)].mean())


def short_time_spectra(samples: FloatArray, step: int) -> np.ndarray:
    """[frame, bin], from windows two steps wide. Frame i is centred on sample i * step."""
    return rfft(sliding_window_view(np.pad(samples, (step, 2 * step)), 2 * step)[::step] * _window(step))


def from_short_time_spectra(spectra: np.ndarray, length: int) -> FloatArray:
    step = spectra.shape[1] - 1
    halves = (irfft(spectra) * _window(step)).reshape(-1, 2, step)
    return (halves[1:, 0] + halves[:-1, 1]).ravel()[:length]


def _window(step: int) -> FloatArray:
    return np.sqrt(np.hanning(2 * step + 1)[:-1]).astype(np.float32)
