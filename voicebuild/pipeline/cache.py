"""Results kept between builds, under names made from all that went into them."""

import hashlib
from collections.abc import Collection
from functools import cache
from pathlib import Path

from ..corpus.recordings import LARGEST_BYTES
from ..errors import InputError
from ..files import replacing
from ..resources import PACKAGE
from ..storage.arrays import Record, load_record, save_record

LEAST_SHARED = 0.8  # of the recordings, between those a model was trained on and those it may serve
_CODE = (
    "*.py",
    *(f"{part}/**/*.py" for part in ("align", "corpus", "festvox", "model", "pipeline", "signal", "storage")),
)


class Cache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._wanted: set[str] = set()

    def key(self, *parts: object) -> str:
        """Also marks what is kept under it as still wanted."""
        key = hashlib.sha256(repr((_code_digest(), parts)).encode(errors="replace")).hexdigest()[:24]
        self._wanted.add(key)
        return key

    def path(self, key: str, suffix: str = "arrays") -> Path:
        return self._folder / f"{key}.{suffix}"

    def load(self, key: str, kind: type[Record], *, mapped: bool = False) -> Record | None:
        try:
            return load_record(self.path(key), kind, mapped=mapped)
        except InputError:
            return None

    def save(self, key: str, record: Record) -> Record:
        with replacing(self.path(key)) as partial:
            save_record(partial, record)
        return record

    def prune(self) -> None:
        """The JSON files are not named by keys, and are replaced by their own writers."""
        for path in self._folder.iterdir():
            if path.name.partition(".")[0] not in self._wanted and path.suffix != ".json":
                path.unlink()


def mostly_shared(trained_on: Collection[str], present: Collection[str]) -> bool:
    before, now = set(trained_on), set(present)
    return len(before & now) >= LEAST_SHARED * max(len(before), len(now))


def file_digest(path: Path) -> str:
    """Of the content. A file that cannot be used is not read."""
    try:
        if path.is_file() and path.stat().st_size <= LARGEST_BYTES:
            return hashlib.sha256(path.read_bytes()).hexdigest()[:24]
    except OSError:
        pass
    return f"unread {path.name}"


@cache
def _code_digest() -> str:
    paths = sorted(path for pattern in _CODE for path in PACKAGE.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
