"""Writes files so that a crash or a full disk leaves each as it was, or complete."""

import os
import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_RETRIES = 20 if sys.platform == "win32" else 0


def move(source: Path, target: Path) -> None:
    """Windows refuses while any program has either open, as a virus scanner briefly has each new file."""
    for _ in range(_RETRIES):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.1)
    source.replace(target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which becomes `path` once it is whole. A file that was there keeps its mode."""
    partial = path.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        yield partial
        with suppress(FileNotFoundError):
            shutil.copymode(path, partial)
        move(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def replace_file(path: Path, data: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(data)


def replace_files(texts: Mapping[Path, str]) -> None:
    """Writes all that differ aside before moving any into place, so that a full disk changes none."""
    with ExitStack() as moves:
        for path, text in reversed(list(texts.items())):
            data = text.encode()
            if not path.is_file() or path.read_bytes() != data:
                path.parent.mkdir(parents=True, exist_ok=True)
                moves.enter_context(replacing(path)).write_bytes(data)
