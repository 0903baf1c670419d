"""Names for cached results, made from all that went into them."""

import hashlib
from functools import cache
from pathlib import Path

from ..corpus.recordings import LARGEST_BYTES
from ..resources import PACKAGE

_CODE = (
    "audio.py",
    "align/*.py",
    "signal/*.py",
    "corpus/*.py",
    "build/*.py",
    "model/measuring.py",
    "festvox/est.py",
)


def key_of(*parts: object) -> str:
    return hashlib.sha256(repr((_code_digest(), parts)).encode(errors="replace")).hexdigest()[:24]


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
