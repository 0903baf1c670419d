"""One install at a time, on any system, with the standard library alone and no file left behind."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

STALE_SECONDS = 3.0  # a lock that has not been touched for so long was left by a killed install
_NAME = ".voicebuild-install"


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    lock = next(path for path in (folder, *folder.parents) if path.exists()) / _NAME
    if not _acquire(lock):
        yield
        return
    done = threading.Event()

    def keep_fresh() -> None:
        while not done.wait(STALE_SECONDS / 10):
            with suppress(OSError):
                os.utime(lock)

    threading.Thread(target=keep_fresh, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        with suppress(OSError):
            lock.rmdir()


def _acquire(lock: Path) -> bool:
    """False where nothing can be made. If that matters, the install says so before it writes."""
    touched, since = None, time.monotonic()
    while True:
        try:
            lock.mkdir()
            return True
        except FileExistsError:
            time.sleep(0.05)
        except OSError:
            return False
        with suppress(FileNotFoundError):
            if touched != (touched := lock.lstat().st_mtime_ns):
                since = time.monotonic()
            elif time.monotonic() - since > STALE_SECONDS:
                lock.rmdir()
