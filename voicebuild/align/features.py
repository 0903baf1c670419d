"""From a recording's cepstra to what the hidden Markov models observe."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import correlate1d, maximum_filter1d

from ..audio import Audio, BoolArray, FloatArray, IntArray
from ..signal.mfcc import CEPSTRA, STEP_SECONDS, band_level, mfcc

STEPS_PER_FRAME = 2
FRAME_SECONDS = STEPS_PER_FRAME * STEP_SECONDS
DIMENSIONS = 3 * CEPSTRA
QUIET, LOUD = 0.3, 0.6  # on the scale of Observations.loudness
VOWEL_BANDS, SONOROUS = slice(1, 8), 0.65  # about 200 to 800 Hz
SILENCE_MARGIN = 25  # frames kept on each side of a sound; the rest of a long silence tells nothing


class Observations(NamedTuple):
    vectors: FloatArray  # cepstra with their deltas and accelerations, one row per kept frame
    kept: IntArray  # each row's frame in the recording
    loudness: FloatArray  # 0 at the recording's noise floor, 1 at its loud vowels
    sonorous: BoolArray  # loud where vowels are, which breaths and hisses are not


def frames_of(audio: Audio) -> FloatArray:
    """All that the aligner needs of one conditioned recording."""
    return mfcc(audio)


def observe(steps: FloatArray) -> Observations:
    if len(steps) % STEPS_PER_FRAME:
        steps = np.concatenate([steps, steps[-1:]])
    cepstra = (steps[0::2] + steps[1::2]) / 2
    deltas = _slope(cepstra)
    loudness = _loudness(cepstra[:, 0])
    kept = np.flatnonzero(near(loudness > QUIET, SILENCE_MARGIN))
    if not len(kept):
        kept = np.arange(len(cepstra))
    sonorous = _loudness(band_level(cepstra, VOWEL_BANDS))[kept] > SONOROUS
    return Observations(np.hstack([cepstra, deltas, _slope(deltas)])[kept], kept, loudness[kept], sonorous)


def near(marked: BoolArray, reach: int) -> BoolArray:
    """Which frames lie within `reach` of a marked one."""
    return maximum_filter1d(marked, 2 * reach + 1, mode="constant")


def _slope(rows: FloatArray) -> FloatArray:
    return correlate1d(rows, np.arange(-2, 3) / 10, axis=0, mode="nearest")


def _loudness(level: FloatArray) -> FloatArray:
    ordered = np.sort(level)
    # Digital silence lies below the room's noise, so it is set aside unless it is all the silence there is.
    live = ordered[ordered > ordered[0] + 0.05]
    loud = ordered[-1 - len(ordered) // 20]
    quiet = live[len(live) // 20] if len(live) else loud
    quiet = max(ordered[0], min(quiet, loud - 4))
    return (level - quiet) / max(loud - quiet, 1)
