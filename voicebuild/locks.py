"""Keeps two commands from writing the same thing, on any system."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # filelock warns where the system has no locks of its own
    import filelock


@contextmanager
def locked(path: Path, busy: InputError | None = None) -> Iterator[None]:
    """Holds the lock file `path`. If another command has it, this raises `busy`, or without that it waits."""
    if filelock.FileLock is filelock.SoftFileLock:
        # Such a lock is held while its file exists, so it cannot share a name with one that is left behind.
        path = path.with_name(f"{path.name}.held")
    lock = filelock.FileLock(path)
    try:
        # The moment's wait is for the workers of a command that has just been killed.
        lock.acquire(timeout=0.3 if busy else -1, poll_interval=0.03)
    except filelock.Timeout as timeout:
        raise busy or timeout from None
    try:
        yield
    finally:
        lock.release()
