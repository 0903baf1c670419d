"""Which recorded frame each moment of the output stands for."""

from collections.abc import Sequence

import numpy as np

from ..audio import FloatArray, IntArray
from ..storage.database import Frames
from .runs import Run


class Timeline:
    def __init__(self, frames: Frames, runs: Sequence[Run]) -> None:
        self._frames = frames
        self.recordings = np.array([run.recording for run in runs])
        self.is_pause = np.array([run.is_pause for run in runs])
        self.starts = np.array([run.times[0] for run in runs])
        self.ends = np.array([run.times[-1] for run in runs])
        self._knot_times = np.array([time for run in runs for time in run.times])
        self._knot_frames = np.array([frame for run in runs for frame in run.frames])
        self._edge_frames = np.array([(run.frames[0], run.frames[-1]) for run in runs])

    def runs_at(self, times: FloatArray) -> IntArray:
        return np.searchsorted(self.starts, times, "right") - 1

    def frames_at(self, times: FloatArray, runs: IntArray) -> IntArray:
        return self._within_recording(np.interp(times, self._knot_times, self._knot_frames), runs)

    def frames_beyond(self, periods: FloatArray, runs: IntArray) -> IntArray:
        """Frames recorded some periods after a run's end or, if negative, before its start."""
        return self._within_recording(self._edge_frames[runs, (periods >= 0).astype(int)] + periods, runs)

    def _within_recording(self, positions: FloatArray, runs: IntArray) -> IntArray:
        recordings = self.recordings[runs]
        first, end = self._frames.first[recordings], self._frames.first[recordings + 1]
        # Each period needs the marks on both sides of it.
        return np.clip(positions.astype(np.int64), first + 1, end - 2)
