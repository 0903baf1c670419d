"""The best path through a left-to-right chain of states with optional pauses.

The loop runs over states, not frames. With C the running sum of a state's log likelihoods, the best
score for leaving it at time t is C[t] plus the running maximum of (score on entry - C): two array
operations per state, however long the recording is.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray


class OptionalPause(NamedTuple):
    least_frames: int
    cost: float


class Path(NamedTuple):
    starts: IntArray  # each state's first frame; a gap before it is a pause
    ends: IntArray
    score: float


def best_path(scores: FloatArray, chain: IntArray, silence: int, pauses: Mapping[int, OptionalPause]) -> Path:
    """Align `chain`, which lists rows of `scores` (models by frames), with all the frames.

    `pauses` says before which positions row `silence` may be inserted; position len(chain) is the
    end. There must be at least one frame per state.
    """
    count, frames = len(chain), scores.shape[1]
    # Time is counted in spare frames: state j cannot start before frame j.
    width = frames - count + 1
    sums = np.zeros((len(scores), frames + 1), np.float32)
    np.add.accumulate(scores, axis=1, out=sums[:, 1:])
    # A sliding window view, without the checks that would take longer than aligning a word.
    windows: FloatArray = np.ndarray(
        (len(sums), count + 1, width), sums.dtype, sums, 0, (*sums.strides, sums.itemsize)
    )
    positions = np.arange(count)
    entries = np.empty((count + 1, width), np.float32)
    entries[0] = 0
    entries[1:] = windows[chain, positions + 1]
    entries[:-1] -= windows[chain, positions]

    rows = list(entries)
    best = np.full(width, -np.inf, np.float32)
    best[0] = 0
    detours = {}
    running_maximum = np.fmax.accumulate
    for position, row in enumerate(rows):
        row += best
        pause = pauses.get(position)
        if pause and pause.least_frames < width:
            offset = windows[silence, position]
            if position < count:
                offset = offset - windows[chain[position], position]
            entering = row - offset
            leaving = running_maximum(entering[: -pause.least_frames])
            leaving += offset[pause.least_frames :] - pause.cost
            np.maximum(row[pause.least_frames :], leaving, out=row[pause.least_frames :])
            detours[position] = entering, leaving
        running_maximum(row, out=best)

    starts, ends = [0] * (count + 1), [0] * (count + 1)
    spare = width - 1
    for position in range(count, -1, -1):
        if position < count:
            spare = int(rows[position][: spare + 1].argmax())
        starts[position] = spare
        if position in detours:
            entering, leaving = detours[position]
            latest = spare - pauses[position].least_frames
            if latest >= 0 and leaving[latest] == rows[position][spare]:
                spare = int(entering[: latest + 1].argmax())
        ends[position] = spare
    return Path(np.array(starts[:-1]) + positions, np.array(ends[1:]) + positions + 1, float(rows[-1][-1]))
