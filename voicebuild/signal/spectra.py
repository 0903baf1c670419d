"""Small pieces that every analysis uses."""

import numpy as np

from ..audio import FloatArray


def fast_size(least: int) -> int:
    """The first even size from `least` up that the FFT does quickly."""
    return min(odd << max(1, (-(-least // odd) - 1).bit_length()) for odd in (1, 3, 5, 9, 15, 25, 45))


def frame_power(samples: FloatArray, width: int) -> FloatArray:
    frames = samples[: len(samples) // width * width].reshape(-1, width)
    return np.einsum("ij,ij->i", frames, frames) / width
