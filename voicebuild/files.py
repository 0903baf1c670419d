"""Writes files so that a crash or a full disk leaves each as it was, or complete."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which becomes `path` once it is whole. A file that was there keeps its mode."""
    partial = path.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        yield partial
        with suppress(FileNotFoundError):
            shutil.copymode(path, partial)
        partial.replace(path)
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
