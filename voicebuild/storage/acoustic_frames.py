"""The network's frames: where they lie in the segments, and what each channel holds."""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray

FRAME_SECONDS = 0.01  # roughly: the frames of a half divide it evenly
PAUSE_EDGE_SECONDS = 0.07  # the rest of a pause is like the silence beside it
CEPSTRUM_COUNT, UNIT_CEPSTRUM_COUNT = 44, 25
BAND_CENTRES_HZ = (400.0, 1200.0, 2200.0, 3500.0, 5500.0)

CEPSTRA = slice(0, CEPSTRUM_COUNT)  # mel-cepstra of the log amplitude
PERIODICITY = slice(CEPSTRA.stop, CEPSTRA.stop + len(BAND_CENTRES_HZ))  # how alike two periods are, by band
VOICING = PERIODICITY.stop
PITCH_DETAIL = VOICING + 1  # log F0, less the contour through the segments' targets
UNIT_CEPSTRA = slice(PITCH_DETAIL + 1, PITCH_DETAIL + 1 + UNIT_CEPSTRUM_COUNT)  # as the units are measured
CHANNELS = UNIT_CEPSTRA.stop


class Layout(NamedTuple):
    """Each segment has two halves, which in a stop are its closure and its release.

    No frame straddles a burst, so averaging many takes does not blur it.
    """

    halves: IntArray  # of each frame: twice its segment's number, plus one in the second half
    places: FloatArray  # of each frame within its half, from 0 to 1
    lengths: FloatArray  # of each half, in seconds
    times: FloatArray  # of each frame


def lay_out(half_seconds: FloatArray, is_pause: BoolArray) -> Layout:
    """`half_seconds` is [segment, half]."""
    lengths = np.where(is_pause[:, None], np.minimum(half_seconds, PAUSE_EDGE_SECONDS), half_seconds)
    ends = np.cumsum(half_seconds).reshape(-1, 2)
    starts = np.column_stack([ends[:, 0] - half_seconds[:, 0], ends[:, 1] - lengths[:, 1]]).ravel()
    counts = np.maximum(1, np.rint(lengths.ravel() / FRAME_SECONDS)).astype(int)
    halves = np.repeat(np.arange(len(counts)), counts)
    places = (np.arange(len(halves)) - (np.cumsum(counts) - counts)[halves] + 0.5) / counts[halves]
    lengths = lengths.ravel()
    return Layout(halves, places.astype(np.float32), lengths, starts[halves] + places * lengths[halves])


def band_weights(bins: int, rate: int) -> FloatArray:
    """[band, bin]: triangles that add up to one."""
    hz = np.linspace(0, rate / 2, bins)
    return np.array([np.interp(hz, BAND_CENTRES_HZ, row) for row in np.eye(len(BAND_CENTRES_HZ))], np.float32)
