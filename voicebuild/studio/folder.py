"""The only way in which the studio writes: inside one folder, and whole files at a time."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..files import replacing
from ..locks import locked
from .messages import StudioError

OWN = "studio"  # holds all that the studio keeps, apart from the recordings in use


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._lock = threading.Lock()

    def inside(self, path: Path) -> Path:
        """`path`, unless it or a link on the way to it leads out of the folder."""
        if not Path(os.path.realpath(path)).is_relative_to(self.root):
            raise StudioError("fault.outside", at=(path, None), folder=self.root)
        return path

    def write(self, path: Path, data: bytes, *, dated_as: Path | None = None) -> None:
        """After a crash or a full disk, `path` is either as it was or complete."""
        self.inside(path)
        self.inside(path.parent).mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if dated_as is not None:
                status = dated_as.stat()
                os.utime(draft, ns=(status.st_atime_ns, status.st_mtime_ns))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other requests, and other studios on this folder, out of a read-then-write."""
        lock = self.inside(self.root / OWN / ".lock")
        self.inside(lock.parent).mkdir(exist_ok=True)
        with self._lock, locked(lock):
            yield
