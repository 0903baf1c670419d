"""Recordings as a pack holds them: the same samples, arranged so that zip halves them.

After the count of samples come their second differences, which start afresh in each block so that any span
can be read alone. All the low bytes come first, and then the high ones, which are mostly zero.
"""

import struct
from pathlib import Path

import numpy as np

from ..audio import IntArray
from ..errors import InputError

MARK = "z"  # added to the name of a file in its packed form
_HEADER = struct.Struct("<4sI")
_MAGIC = b"WAVZ"
_BLOCK = 512


def split_bytes(values: IntArray) -> bytes:
    """Small numbers of either sign become small unsigned ones, and like bytes are put together."""
    folded = np.ascontiguousarray((values << 1) ^ (values >> (8 * values.itemsize - 1)), values.dtype)
    return folded.reshape(-1).view(np.uint8).reshape(-1, values.itemsize).T.tobytes()


def join_bytes(planes: IntArray) -> IntArray:
    """The reverse of `split_bytes`, from [byte, number]."""
    folded = np.ascontiguousarray(planes.T).reshape(-1).view(f"<u{len(planes)}")
    return ((folded >> 1) ^ -(folded & 1)).view(f"<i{len(planes)}")


def pack(pcm: IntArray) -> bytes:
    blocks = np.pad(pcm, (0, -len(pcm) % _BLOCK)).reshape(-1, _BLOCK)
    # The arithmetic wraps round, and wraps back in `unpack`.
    changes = np.diff(np.pad(blocks, ((0, 0), (2, 0))), 2).astype("<i2")
    return _HEADER.pack(_MAGIC, len(pcm)) + split_bytes(changes)


def unpack(data: bytes, path: Path, first: int = 0, end: int | None = None) -> IntArray:
    magic, count = _HEADER.unpack_from(data.ljust(_HEADER.size))
    if magic != _MAGIC or len(data) != _HEADER.size + 2 * (count + -count % _BLOCK):
        raise InputError.at(path, None, "this recording was changed or cut short. Unzip the voice again.")
    end = max(first, count if end is None else min(end, count))
    start = first - first % _BLOCK
    planes = np.frombuffer(data, np.uint8, offset=_HEADER.size).reshape(2, -1)
    blocks = join_bytes(planes[:, start : end + -end % _BLOCK]).reshape(-1, _BLOCK)
    pcm = blocks.cumsum(axis=1, dtype="<i2").cumsum(axis=1, dtype="<i2")
    return pcm.reshape(-1)[first - start : end - start]
