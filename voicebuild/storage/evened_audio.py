"""The recordings as Festival plays them: each unit moved towards the spectrum expected in its context.

Festival has no filter that could do this cleanly while speaking. The copies follow from wav/ and a small
file, so a pack leaves them out and an install makes them again.
"""

from typing import NamedTuple

import numpy as np

from ..audio import Audio, IntArray, soft_limit
from .cepstral_filter import filter_times, reshaped
from .checksums import is_inner_path
from .structure import integers, require
from .tracks import rows_at

FILE = "model/evening.arrays"
FOLDER = "festival/wav"
CHANGE_STEP = 1 / 64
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
        centres = filter_times(len(audio.samples), audio.rate) * audio.rate
        cepstra = rows_at(centres, self.sample[knots], self.changes[knots] * np.float32(CHANGE_STEP))
        return Audio(soft_limit(reshaped(audio.samples, cepstra, audio.rate), KNEE, CEILING), audio.rate)


def check_evening(evening: Evening) -> None:
    ids = evening.recordings
    require(isinstance(ids, list) and all(type(id) is str and is_inner_path(id) for id in ids), "recordings")
    integers(evening.sample, "sample", (None,), 0, 2**31)
    integers(evening.changes, "changes", (len(evening.sample), None), -128, 128)
    require(0 < evening.changes.shape[1] <= 64, "changes")
    integers(evening.first, "first", (len(ids) + 1,), 0, len(evening.sample) + 1)
    require((evening.first[1:] > evening.first[:-1] + 1).all(), "first")
