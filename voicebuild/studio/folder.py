"""The only way in which the studio writes: inside one folder, and whole files at a time."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..files import replacing


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._lock = threading.Lock()

    def inside(self, path: Path) -> Path:
        """`path`, unless it or a link on the way to it leads out of the folder."""
        if not Path(os.path.realpath(path)).is_relative_to(self.root):
            message = (
                f"this leads outside {self.root}, and the studio writes only there. "
                "Put a real file or folder in place of the link."
            )
            raise InputError.at(path, None, message)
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
        with self._lock:
            if sys.platform == "win32":
                yield
                return
            import fcntl

            handle = os.open(self.root, os.O_RDONLY)
            try:
                fcntl.flock(handle, fcntl.LOCK_EX)
                yield
            finally:
                os.close(handle)
