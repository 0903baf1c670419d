"""Finds clicks: single milliseconds far sharper than all round them. A stop's burst is one too."""

from collections.abc import Sequence

import numpy as np

from ..audio import Audio, FloatArray
from ..phoneset import Phone

SMOOTH_MANNERS = ("vowel", "nasal", "glide", "silence")
CLICK_MS = 3  # a click's own ringing


def find_clicks(audio: Audio, ratio: float, least: float, reach_ms: int) -> FloatArray:
    """The times where the second difference is over `least`, and `ratio` times any within `reach_ms`.

    The reach must exceed a pitch period, or every glottal pulse would count.
    """
    sharp = np.abs(np.diff(audio.samples, 2))
    peaks = np.maximum.reduceat(sharp, np.arange(len(sharp) * 1000 // audio.rate) * audio.rate // 1000)
    rises = np.diff(peaks, prepend=0, append=0)
    loud = np.flatnonzero((peaks > least) & (rises[:-1] >= 0) & (rises[1:] < 0))
    away = np.arange(CLICK_MS, max(CLICK_MS, reach_ms) + 1)
    around = np.pad(peaks, away[-1])[loud[:, None] + away[-1] + np.concatenate([-away, away])].max(axis=1)
    return loud[peaks[loud] > ratio * around] / 1000


def out_of_place(clicks: FloatArray, phones: Sequence[Phone], ends: FloatArray, margin: float) -> FloatArray:
    """Those of the clicks that lie `margin` seconds or more from any phone with a burst or friction."""
    smooth = np.array([phone.manner in SMOOTH_MANNERS for phone in phones] + [True])
    sides = clicks[:, None] + margin * np.array([-1, 0, 1])
    return clicks[smooth[np.searchsorted(ends, sides)].all(axis=1)]
