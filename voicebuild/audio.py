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
