"""The recordings as Festival plays them: each unit moved towards the spectrum expected in its context.

Festival has no filter that could do this cleanly while speaking. The copies follow from wav/ and a small
file, so a pack leaves them out and an install makes them again.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..audio import Audio, FloatArray, IntArray, mel_warped, soft_limit
from .checksums import is_inner_path
from .structure import integers, require

FILE = "model/evening.arrays"
FOLDER = "festival/wav"
CHANGE_STEP = 1 / 100
HOP_SECONDS = 0.008
# Festival's overlap-add wraps round where it overflows, so it needs room.
KNEE, CEILING = 0.6, 0.7


class Evening(NamedTuple):
    """The filter of each recording, which changes in a straight line from knot to knot."""

    recordings: list[str]
    first: IntArray  # knot of each recording, and the total at the end
    sample: IntArray  # of each knot, within its recording
    changes: IntArray  # [knot, mel-cepstrum], in CHANGE_STEP

    def applied(self, id: str, audio: Audio) -> Audio:
        """Without a change of phase, so that the pitchmarks stay right."""
        number = self.recordings.index(id)
        knots = slice(self.first[number], self.first[number + 1])
        hop = round(HOP_SECONDS * audio.rate)
        window = np.sin(np.pi * np.arange(2 * hop) / (2 * hop)).astype(np.float32)
        frames = sliding_window_view(np.pad(audio.samples, (hop, 2 * hop)), 2 * hop)[::hop]
        centres = hop * np.arange(len(frames))
        cepstra = np.array(
            [np.interp(centres, self.sample[knots], row) for row in self.changes[knots].T], np.float32
        )
        # With any `norm` but the default, numpy keeps the transform in float32.
        spectra = np.fft.rfft(frames * window, norm="ortho")
        spectra *= np.exp(cepstra.T @ _log_gains(len(cepstra), hop + 1, audio.rate))
        frames = np.fft.irfft(spectra, norm="ortho") * window
        samples = (frames[:-1, hop:] + frames[1:, :hop]).ravel()[: len(audio.samples)]
        return Audio(soft_limit(samples, KNEE, CEILING), audio.rate)


@cache
def _log_gains(count: int, bins: int, rate: int) -> FloatArray:
    """[mel-cepstrum, bin] for one step."""
    return (CHANGE_STEP * np.cos(np.arange(count)[:, None] * mel_warped(bins, rate))).astype(np.float32)


def check_evening(evening: Evening) -> None:
    ids = evening.recordings
    require(isinstance(ids, list) and all(type(id) is str and is_inner_path(id) for id in ids), "recordings")
    integers(evening.sample, "sample", (None,), 0, 2**31)
    integers(evening.changes, "changes", (len(evening.sample), None), -128, 128)
    require(0 < evening.changes.shape[1] <= 64, "changes")
    integers(evening.first, "first", (len(ids) + 1,), 0, len(evening.sample) + 1)
    require((evening.first[1:] > evening.first[:-1]).all(), "first")
