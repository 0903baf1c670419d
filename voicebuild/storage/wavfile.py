"""16-bit mono WAV, the audio format inside a voice, and the form that it takes in a pack."""

import shutil
import struct
from collections.abc import Callable, Iterable
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..audio import FULL_SCALE, Audio, FloatArray, IntArray, to_pcm16
from ..errors import InputError
from . import packed_audio

HEADER_BYTES = 44
MOST_DATA_BYTES = 2**32 - HEADER_BYTES
_UNKNOWN_LENGTH = 0x7FFFF000  # what players take to mean: read until the stream ends
_DAMAGED = "this recording was changed or cut short. Build the voice again."


def _header(rate: int, data_bytes: int) -> bytes:
    fields = (b"RIFF", data_bytes + 36, b"WAVEfmt ", 16, 1, 1, rate, 2 * rate, 2, 16, b"data", data_bytes)
    return struct.pack("<4sI8sIHHIIHH4sI", *fields)


def wav_bytes(pcm: IntArray, rate: int) -> bytes:
    return _header(rate, pcm.nbytes) + pcm.tobytes()


def wav_samples(data: bytes, rate: int, path: Path) -> IntArray:
    """The reverse of `wav_bytes`."""
    if len(data) % 2 or data[:HEADER_BYTES] != _header(rate, max(0, len(data) - HEADER_BYTES)):
        raise InputError.at(path, None, _DAMAGED)
    return np.frombuffer(data, "<i2", offset=HEADER_BYTES)


def write_wav(path: Path, audio: Audio) -> None:
    path.write_bytes(wav_bytes(to_pcm16(audio.samples), audio.rate))


def stream_wav(
    file: BinaryIO, chunks: Iterable[FloatArray], rate: int, warn: Callable[[str], None] | None = None
) -> None:
    """Writes each chunk as it comes, and the true length afterwards if the file can be rewound."""
    if not file.seekable():
        _stream_to_pipe(file, chunks, rate, warn)
    elif not _only_appends(file, _header(rate, _UNKNOWN_LENGTH)):
        _stream_to_file(file, chunks, rate)
    elif file.seek(0, 2):
        raise InputError("Speech cannot be added to the end of a WAV file. Use > or -o in the place of >>.")
    else:
        import tempfile

        with tempfile.TemporaryFile() as whole:
            try:
                stream_wav(whole, chunks, rate)
            finally:
                whole.seek(0)
                shutil.copyfileobj(whole, file)


def _only_appends(file: BinaryIO, header: bytes) -> bool:
    """Found by writing the header twice in one place, which every system allows. If so, that is undone."""
    start, size = file.tell(), file.seek(0, 2)
    for _ in range(2):
        file.seek(start)
        file.write(header)
        file.flush()
    if file.seek(0, 2) > max(size, start + len(header)):
        file.truncate(size)
        return True
    file.seek(start)
    return False


def _stream_to_file(file: BinaryIO, chunks: Iterable[FloatArray], rate: int) -> None:
    start, written = file.tell(), 0
    file.seek(start + HEADER_BYTES)
    try:
        for chunk in chunks:
            if written + 2 * len(chunk) > MOST_DATA_BYTES:
                raise InputError(
                    f"A WAV file holds at most 4 GB, so this one ends after {written / rate / 7200:.1f} "
                    "hours, before the text does. Split the text."
                )
            written += file.write(to_pcm16(chunk).tobytes())
            file.flush()
    finally:
        file.seek(start)
        file.write(_header(rate, written))
        file.seek(0, 2)


def _stream_to_pipe(
    file: BinaryIO, chunks: Iterable[FloatArray], rate: int, warn: Callable[[str], None] | None
) -> None:
    file.write(_header(rate, _UNKNOWN_LENGTH))
    written = 0
    for chunk in chunks:
        if warn and written <= _UNKNOWN_LENGTH < written + 2 * len(chunk):
            warn("The stream has passed the 2 GB that its WAV header states. Some programs stop there.")
        written += file.write(to_pcm16(chunk).tobytes())
        file.flush()


def save_stream(path: Path, chunks: Iterable[FloatArray], rate: int) -> None:
    """Opens the file only once there is sound for it, so that an early fault spoils no earlier file."""
    remaining = iter(chunks)
    first = list(islice(remaining, 1))
    with path.open("wb") as file:
        stream_wav(file, chain(first, remaining), rate)


def read_span(path: Path | str, rate: int, first: int = 0, end: int | None = None) -> FloatArray:
    """Samples of a file that `write_wav` wrote, or of its packed form, with zeros for any outside it."""
    try:
        stored = _stored_span(path, rate, max(0, first), end)
    except FileNotFoundError:
        if not (packed := Path(f"{path}{packed_audio.MARK}")).exists():
            raise
        stored = packed_audio.unpack(packed.read_bytes(), packed, max(0, first), end)
    samples = np.zeros(max(0, -first) + len(stored) if end is None else end - first, np.float32)
    samples[max(0, -first) :][: len(stored)] = stored
    return samples / FULL_SCALE


def _stored_span(path: Path | str, rate: int, first: int, end: int | None) -> IntArray:
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123 - called for every unit; Path is slow
        header, size = file.read(HEADER_BYTES), file.seek(0, 2) - HEADER_BYTES
        if header != _header(rate, max(0, size)):
            raise InputError.at(path, None, _DAMAGED)
        file.seek(HEADER_BYTES + 2 * first)
        return np.frombuffer(file.read(size if end is None else 2 * max(0, end - first)), "<i2")
