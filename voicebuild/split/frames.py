"""A long recording as coarse frames, with its pauses cut short so that their length cannot mislead."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from ..align.features import FRAME_SECONDS, QUIET, STEPS_PER_FRAME, frames_of, near, observe
from ..audio import Audio, BoolArray, FloatArray, IntArray
from ..signal.conditioning import condition
from ..signal.mfcc import ANALYSIS_RATE, CEPSTRA

BLOCK_SECONDS = 30  # each has its own level, hum and noise floor
PAUSE_MARGIN = 4  # frames kept at each end of a pause
LEVEL_FRAMES = 200  # over which the speaker's level is followed
PEAK_FRAMES, LEAST_PEAK = 150, 0.7
FLOOR_FRAMES, HIGHEST_FLOOR = 400, 0.3


class Frames(NamedTuple):
    """The search runs on two in three of the aligner's frames, less the middle of each pause."""

    vectors: FloatArray  # cepstra and their deltas
    places: IntArray  # each row's frame in the recording
    loudness: FloatArray  # these two for every frame of the recording
    sonorous: BoolArray
    steps: FloatArray  # the whole recording, as the aligner takes it

    @property
    def quiet(self) -> BoolArray:
        return self.loudness[self.places] < QUIET

    @property
    def pauses(self) -> IntArray:
        """The first frame and the end of each run of quiet, closures included."""
        return np.flatnonzero(np.diff(self.loudness < QUIET, prepend=False, append=False)).reshape(-1, 2)

    @property
    def pause_lengths(self) -> IntArray:
        """For each row, how many of the recording's frames the quiet around it lasts."""
        pauses = np.vstack([self.pauses, [len(self.loudness)] * 2])
        return np.diff(pauses)[np.searchsorted(pauses[:, 1], self.places, "right"), 0] * self.quiet


def analyse(blocks: Iterable[Audio]) -> Frames:
    parts = []
    for index, block in enumerate(_even_blocks(blocks)):
        steps = frames_of(condition(block, ANALYSIS_RATE))
        seen = observe(steps)
        count = -(-len(steps) // STEPS_PER_FRAME)
        loudness, sonorous = np.zeros(count, np.float32), np.zeros(count, bool)
        loudness[seen.kept], sonorous[seen.kept] = seen.loudness, seen.sonorous
        loudness = _on_a_local_scale(loudness)
        rows = np.flatnonzero(seen.kept % 3)
        rows = rows[near(np.append(loudness[seen.kept[rows]] >= QUIET, False), PAUSE_MARGIN)[:-1]]
        places = seen.kept[rows] + index * round(BLOCK_SECONDS / FRAME_SECONDS)
        parts.append((seen.vectors[rows, : 2 * CEPSTRA], places, loudness, sonorous, steps))
    frames = Frames._make(np.concatenate(rows) for rows in zip(*parts, strict=True))
    level = frames.vectors[:, 0]
    level -= uniform_filter1d(maximum_filter1d(level, LEVEL_FRAMES), LEVEL_FRAMES)
    return frames


def _on_a_local_scale(loudness: FloatArray) -> FloatArray:
    """An announcer may be louder than the reader, or in a quieter room."""
    peak = np.clip(maximum_filter1d(loudness, PEAK_FRAMES), LEAST_PEAK, 1)
    floor = np.clip(minimum_filter1d(uniform_filter1d(loudness, 8), FLOOR_FRAMES), 0, HIGHEST_FLOOR)
    return (loudness - floor) / (peak - floor)


def _even_blocks(blocks: Iterable[Audio]) -> Iterator[Audio]:
    """The last takes in what is left, which alone might be all silence and have no level to go by."""
    waiting: list[FloatArray] = []
    rate = count = 0
    for samples, rate in blocks:
        waiting.append(samples)
        count += len(samples)
        while count >= 1.5 * (size := BLOCK_SECONDS * rate):
            joined = np.concatenate(waiting) if len(waiting) > 1 else waiting[0]
            yield Audio(joined[:size], rate)
            waiting, count = [joined[size:]], count - size
    if count:
        yield Audio(np.concatenate(waiting), rate)
