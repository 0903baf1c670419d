"""The array and audio types shared by every stage."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    FloatArray = np.ndarray[Any, np.dtype[np.floating[Any]]]
    IntArray = np.ndarray[Any, np.dtype[np.integer[Any]]]
    BoolArray = np.ndarray[Any, np.dtype[np.bool_]]
else:
    FloatArray = IntArray = BoolArray = np.ndarray

FULL_SCALE = 32768


class Audio(NamedTuple):
    samples: FloatArray  # mono float32, full scale at 1
    rate: int

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate


def to_pcm16(samples: FloatArray) -> IntArray:
    return np.clip(np.rint(samples * FULL_SCALE), -FULL_SCALE, FULL_SCALE - 1).astype("<i2")


def soft_limit(samples: FloatArray, knee: float, ceiling: float) -> FloatArray:
    """Bends peaks above `knee`, in place, so that none reaches `ceiling`."""
    loud = np.flatnonzero(np.abs(samples) > knee)
    excess, room = np.abs(samples[loud]) - knee, ceiling - knee
    samples[loud] = np.sign(samples[loud]) * (knee + room * excess / (room + excess))
    return samples


def warping_alpha(rate: int) -> float:
    """The all-pass constant that makes the frequency axis close to the mel scale."""
    return round(float(np.interp(rate, (8000, 16000, 22050, 48000), (0.31, 0.42, 0.46, 0.55))), 3)


def mel_warped(bins: int, rate: int) -> FloatArray:
    """The warped frequency, from 0 to pi, of each bin of a half spectrum."""
    alpha, omega = warping_alpha(rate), np.linspace(0, np.pi, bins)
    return omega + 2 * np.arctan(alpha * np.sin(omega) / (1 - alpha * np.cos(omega)))
