"""16-bit mono WAV, the one audio format inside a voice."""

import struct
from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..audio import FULL_SCALE, Audio, FloatArray, to_pcm16
from ..errors import InputError

HEADER_BYTES = 44
_UNKNOWN_LENGTH = 0x7FFFF000  # what players take to mean: read until the stream ends


def _header(rate: int, data_bytes: int) -> bytes:
    fields = (b"RIFF", data_bytes + 36, b"WAVEfmt ", 16, 1, 1, rate, 2 * rate, 2, 16, b"data", data_bytes)
    return struct.pack("<4sI8sIHHIIHH4sI", *fields)


def write_wav(path: Path, audio: Audio) -> None:
    data = to_pcm16(audio.samples).tobytes()
    path.write_bytes(_header(audio.rate, len(data)) + data)


def stream_wav(file: BinaryIO, chunks: Iterable[FloatArray], rate: int) -> None:
    """Writes each chunk as it comes, and the true length afterwards if the file can be rewound."""
    start = file.tell() if file.seekable() else None
    file.write(_header(rate, _UNKNOWN_LENGTH))
    written = 0
    try:
        for chunk in chunks:
            written += file.write(to_pcm16(chunk).tobytes())
            file.flush()
    finally:
        if start is not None and written < 2**32 - HEADER_BYTES:
            file.seek(start)
            file.write(_header(rate, written))
            file.seek(0, 2)


def save_stream(path: Path, chunks: Iterable[FloatArray], rate: int) -> None:
    """Opens the file only once there is sound for it, so that an early fault spoils no earlier file."""
    remaining = iter(chunks)
    first = list(islice(remaining, 1))
    with path.open("wb") as file:
        stream_wav(file, chain(first, remaining), rate)


def read_span(path: Path | str, rate: int, first: int = 0, end: int | None = None) -> FloatArray:
    """Samples of a file that `write_wav` wrote, with zeros for any that lie outside it."""
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123 - called for every unit; Path is slow
        header, size = file.read(HEADER_BYTES), file.seek(0, 2) - HEADER_BYTES
        if header != _header(rate, max(0, size)):
            raise InputError.at(path, None, "this recording was changed or cut short. Build the voice again.")
        end = size // 2 if end is None else end
        file.seek(HEADER_BYTES + 2 * max(0, first))
        stored = np.frombuffer(file.read(2 * max(0, end - max(0, first))), "<i2")
    samples = np.zeros(end - first, np.float32)
    samples[max(0, -first) :][: len(stored)] = stored
    return samples / FULL_SCALE
