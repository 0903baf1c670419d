"""Runs `voicebuild build` as a child process, which can be followed and stopped whatever it is doing."""

import os
import re
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from ..progress import parse_line

_KEPT_LINES = 5
_REMARK = re.compile(r"\[ *[\d.]+ s\] |Warning: ")


class Status(NamedTuple):
    state: Literal["idle", "running", "done", "failed", "cancelled"] = "idle"
    stage: str = "starting"
    share: float = 0.0
    seconds_left: int | None = None
    fault: str = ""  # the build's last words, if it failed


class Builder:
    """One build at a time."""

    def __init__(self) -> None:
        self.status = Status()
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._follower: threading.Thread | None = None
        self._cancelled = False

    def start(self, arguments: Callable[[], Sequence[str]], when_built: Callable[[], object]) -> bool:
        """False if a build is running, in which case `arguments` is not called."""
        with self._lock:
            if self.status.state == "running":
                return False
            self._process = subprocess.Popen(
                [sys.executable, "-m", "voicebuild", "build", *arguments()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,  # so that its workers can be stopped with it; Windows ignores this
            )
            self.status, self._cancelled = Status("running"), False
            self._follower = threading.Thread(
                target=self._follow, args=[self._process, when_built], daemon=True
            )
            self._follower.start()
            return True

    def cancel(self) -> None:
        """Returns once the build has ended. A voice is only ever replaced whole, so killing it is safe."""
        with self._lock:
            if self._process and self._follower and self.status.state == "running":
                self._cancelled = True
                _kill_with_workers(self._process)
                self._follower.join()

    def _follow(self, process: "subprocess.Popen[str]", when_built: Callable[[], object]) -> None:
        last_words: deque[str] = deque(maxlen=_KEPT_LINES)
        with process:
            for line in process.stderr or ():
                if report := parse_line(line):
                    share = max(report.share, self.status.share)
                    self.status = Status("running", report.stage, share, report.seconds_left)
                    last_words.clear()
                elif not _REMARK.match(line):
                    last_words.append(line)
        if process.returncode == 0:
            with suppress(OSError):
                when_built()
            self.status = Status("done", share=1.0)
        elif self._cancelled:
            self.status = Status("cancelled")
        else:
            self.status = Status("failed", fault="".join(last_words).strip() or f"({process.returncode})")


def _kill_with_workers(process: "subprocess.Popen[str]") -> None:
    with suppress(OSError):  # it may have just ended
        if sys.platform == "win32":
            subprocess.run(
                ["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False
            )
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
