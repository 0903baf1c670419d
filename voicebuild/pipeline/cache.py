"""Results kept between builds, under names made from all that went into them."""

import hashlib
from collections.abc import Collection
from functools import cache
from pathlib import Path

from ..corpus.recordings import LARGEST_BYTES
from ..errors import InputError
from ..files import replacing
from ..resources import PACKAGE
from ..storage.arrays import Record, load_arrays, load_record, record_fields, save_arrays
from ..storage.checksums import check_file, checksum

LEAST_SHARED = 0.8  # of the recordings, between those a model was trained on and those it may serve
_BESIDE = "files beside"
_CODE = (
    "*.py",
    *(f"{part}/**/*.py" for part in ("align", "corpus", "festvox", "model", "pipeline", "signal", "storage")),
)


class Cache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._wanted: set[str] = set()
        self._suffixes: set[str] = set()
        self._drop_damaged()

    def key(self, *parts: object) -> str:
        """Also marks what is kept under it as still wanted."""
        key = hashlib.sha256(repr((_code_digest(), parts)).encode(errors="replace")).hexdigest()[:24]
        self._wanted.add(key)
        return key

    def path(self, key: str, suffix: str = "arrays") -> Path:
        self._suffixes.add(suffix)
        return self._folder / f"{key}.{suffix}"

    def load(self, key: str, kind: type[Record], *, mapped: bool = False) -> Record | None:
        try:
            return load_record(self.path(key), kind, mapped=mapped)
        except InputError:
            return None

    def save(self, key: str, record: Record) -> Record:
        """Also vouches for the other files under this key, so write those first."""
        self._save(key, record_fields(record))
        return record

    def _save(self, key: str, fields: dict[str, object]) -> None:
        others = [self.path(key, suffix) for suffix in sorted(self._suffixes - {"arrays"})]
        beside = {path.name: checksum(path.read_bytes()) for path in others if path.exists()}
        with replacing(self.path(key)) as partial:
            save_arrays(partial, {**fields, _BESIDE: beside})

    def _drop_damaged(self) -> None:
        """So that every stage may take a file that exists to be whole."""
        for key, paths in self._files_by_key().items():
            try:
                if self.path(key) in paths:
                    for name, expected in load_arrays(self.path(key)).get(_BESIDE, {}).items():
                        check_file(self._folder / name, expected)
            except InputError:
                for path in paths:
                    path.unlink()

    def prune(self) -> None:
        """Deletes what this build did not want, and vouches for files that have no record beside them."""
        for key, paths in self._files_by_key().items():
            if key not in self._wanted:
                for path in paths:
                    path.unlink()
            elif self.path(key) not in paths:
                self._save(key, {})

    def _files_by_key(self) -> dict[str, list[Path]]:
        """The JSON files are not named by keys, and are checked and replaced by their own writers."""
        by_key: dict[str, list[Path]] = {}
        for path in self._folder.iterdir():
            if path.suffix != ".json":
                by_key.setdefault(path.name.partition(".")[0], []).append(path)
        return by_key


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
