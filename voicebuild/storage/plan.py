"""What is to be said, with the time that each segment takes and its pitch."""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray
from ..phoneset import PhoneSet
from .parameters import Targets, contour_through


class Plan(NamedTuple):
    targets: Targets  # at the speaker's own pace and pitch
    seconds: FloatArray  # of each segment, at the chosen rate
    closures: FloatArray  # how much of that is added closure, for the cepstral engine
    pitch: float
    phoneset: PhoneSet

    @property
    def is_pause(self) -> BoolArray:
        return self.targets.types == 0

    def part(self, first: int, end: int) -> "Plan":
        rows = slice(first, end)
        targets = Targets(*(column[rows] for column in self.targets))  # type: ignore[arg-type]
        return self._replace(targets=targets, seconds=self.seconds[rows], closures=self.closures[rows])

    def length(self, rate: int) -> int:
        return round(float(self.seconds.sum()) * rate)

    def log_f0(self, times: FloatArray) -> FloatArray:
        """At the speaker's own pitch."""
        return contour_through(self.targets.log_f0, self.targets.types, self.seconds, self.phoneset, times)

    def part_times(self, parts: int) -> FloatArray:
        """The middle of each of so many equal parts of every segment."""
        lengths = np.repeat(self.seconds / parts, parts)
        return np.cumsum(lengths) - lengths / 2
