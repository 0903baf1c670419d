"""How far a long command has come: a bar with the time left on a terminal, and plain lines elsewhere."""

import re
import sys
import time
from collections.abc import Mapping
from typing import Any, NamedTuple, TextIO

# Roughly the seconds that each stage of a build takes. Only their ratios matter.
BUILD_STAGES = {"text": 1.0, "recordings": 2.0, "labels": 5.0, "units": 2.5, "network": 60.0, "files": 1.0}
LINE_SECONDS = 3.0  # between plain lines inside one stage
_LEAST_SHARE_FOR_AN_ESTIMATE = 0.03
_LINE = re.compile(r"\[ *[\d.]+ s\] (.*) \((\w+), (\d+)%(?:, about (\d+) s left)?\)")


class Report(NamedTuple):
    """What one plain line says."""

    message: str
    stage: str
    share: float  # of the whole command, from 0 to 1
    seconds_left: int | None


def parse_line(line: str) -> Report | None:
    """For a program that follows standard error. Warnings and remarks give None."""
    if not (found := _LINE.fullmatch(line.rstrip())):
        return None
    message, stage, percent, left = found.groups()
    return Report(message, stage, int(percent) / 100, int(left) if left else None)


class Progress:
    """Follows `stages`, which holds their names in order, each with its expected cost.

    Calling it prints a remark, and `tell` prints a warning as it is; neither disturbs the bar.
    """

    def __init__(self, stages: Mapping[str, float], stream: TextIO | None = None) -> None:
        self._costs, self._stream = dict(stages), stream or sys.stderr
        self._stage = self._message = ""
        self._begun: set[str] = set()
        self._share_of_stage = 0.0
        self._started = self._last_line = time.monotonic()
        self._bar = _terminal_bar(self._stream) if self._stream.isatty() else None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def __call__(self, message: str) -> None:
        self.tell(f"[{time.monotonic() - self._started:6.2f} s] {message}")

    def tell(self, message: object) -> None:
        if self._bar is None:
            self._stream.write(f"{message}\n")
            self._stream.flush()
        else:
            self._bar.write(str(message), file=self._stream)

    def skip(self, stage: str) -> None:
        """Leaves a stage out of the time left. One that is simply passed over drops out only then."""
        if stage not in self._begun:
            self._costs[stage] = 0.0

    def begin(self, stage: str, message: str) -> None:
        names = list(self._costs)
        for earlier in names[: names.index(stage)]:
            self.skip(earlier)
        self._begun.add(stage)
        self._stage, self._message, self._share_of_stage = stage, message, 0.0
        if self._bar is not None:
            self(message)
        self._show(at_once=True)

    def advance(self, share: float) -> None:
        """The share of the present stage that is done, from 0 to 1. It is cheap, and never goes back."""
        if self._stage and share > self._share_of_stage:
            self._share_of_stage = min(share, 1.0)
            self._show(at_once=False)

    def _show(self, *, at_once: bool) -> None:
        now = time.monotonic()
        if not at_once and now - self._last_line < (LINE_SECONDS if self._bar is None else 0.1):
            return
        self._last_line = now
        costs, place = list(self._costs.values()), list(self._costs).index(self._stage)
        share = (sum(costs[:place]) + costs[place] * self._share_of_stage) / (sum(costs) or 1)
        left = ""
        if share >= _LEAST_SHARE_FOR_AN_ESTIMATE:
            left = f", about {max(1, round((now - self._started) * (1 - share) / share))} s left"
        if self._bar is None:
            self(f"{self._message} ({self._stage}, {int(100 * share)}%{left})")
        else:
            self._bar.n = share
            self._bar.set_description_str(self._stage + left)


def _terminal_bar(stream: TextIO) -> Any:
    import threading

    from tqdm import tqdm

    # The build forks, so the bar may have no thread of its own, nor a lock that a killed worker could hold.
    tqdm.monitor_interval = 0
    tqdm.set_lock(threading.RLock())
    layout = "{percentage:3.0f}% |{bar:24}| {desc}"
    return tqdm(total=1.0, file=stream, leave=False, bar_format=layout)
