"""Reads recordings, in whatever format they come: a sentence whole, or a chapter in blocks."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..audio import Audio, FloatArray
from ..errors import InputError
from .containers import is_truncated
from .decoders import DamageError, Decoder, UnknownFormatError, open_decoder
from .spans import LONGEST_SECONDS, USE_SPLIT, Span

LARGEST_BYTES = 256 * 2**20
LONGEST_CHAPTER_SECONDS = 3 * 3600
LOWEST_RATE, HIGHEST_RATE = 8000, 192_000
MOST_CHANNELS = 8

_BLOCK_SECONDS = 30
_OVERRUN_SECONDS = 0.5  # by which a stated end may pass the recording's, as Kaldi allows
_TRUNCATED = "the file is truncated or damaged: part of its audio is missing. Copy or record it again."
_EMPTY = "the recording is empty, or the recorder never finished its file. Record or export it again."
_UNKNOWN = (
    "this is not WAV, FLAC, MP3, M4A or other audio that the kit reads, or it is truncated or damaged. "
    "Export it as WAV."
)


def load_audio(path: Path, span: Span | None = None) -> Audio:
    """One channel as recorded: not resampled, filtered or scaled."""
    start, end = span or (0.0, None)
    with _opened(path, None if span else LARGEST_BYTES) as decoder:
        rate = decoder.rate
        if (stated := (end or decoder.seconds or 0) - start) > LONGEST_SECONDS:
            raise _too_long(path, stated)
        wanted = max(1, round((end - start) * rate)) if end else LONGEST_SECONDS * rate + 1
        channels = next(_blocks(decoder, path, round(start * rate), wanted), np.empty((0, 1), np.float32))
    seconds = len(channels) / rate
    if seconds > LONGEST_SECONDS:
        raise _too_long(path, max(seconds, stated_seconds(path) - start))
    if span and (not seconds or start + seconds < (end or 0) - _OVERRUN_SECONDS):
        message = f"the list gives a time of {end or start:g} s, after the recording's end. Correct the time."
        raise InputError.at(path, None, message)
    if not seconds:
        raise InputError.at(path, None, _EMPTY)
    return Audio(np.ascontiguousarray(channels[:, _best_channel(channels, rate)]), rate)


def stream_audio(path: Path) -> Iterator[Audio]:
    """A recording of up to three hours, as consecutive blocks of one channel."""
    with _opened(path, None) as decoder:
        rate, channel, seconds = decoder.rate, None, 0.0
        for block in _blocks(decoder, path, 0, _BLOCK_SECONDS * rate):
            seconds += len(block) / rate
            if max(seconds, decoder.seconds or 0) > LONGEST_CHAPTER_SECONDS + 1:
                message = "the recording is longer than the limit of three hours. Cut it into chapters."
                raise InputError.at(path, None, message)
            channel = _best_channel(block, rate, channel)
            yield Audio(np.ascontiguousarray(block[:, channel]), rate)
    if not seconds:
        raise InputError.at(path, None, _EMPTY)


def stated_seconds(path: Path) -> float:
    """The length, without decoding; 0 for a file that cannot be read."""
    try:
        with _opened(path, None) as decoder:
            return decoder.count_seconds()
    except InputError:
        return 0.0


def _too_long(path: Path, seconds: float) -> InputError:
    message = f"the recording lasts {seconds:.1f} s, and the limit is {LONGEST_SECONDS} s. {USE_SPLIT}"
    return InputError.at(path, None, message)


def _blocks(decoder: Decoder, path: Path, first_frame: int, length: int) -> Iterator[FloatArray]:
    """Each of `length` frames, but for the last."""
    held: list[FloatArray] = []
    position, block_end = first_frame, first_frame + length
    for piece in decoder.pieces(first_frame):
        # Some programs write floats on the scale of 32-bit integers, but none beyond it.
        if not (sane := np.abs(piece) <= 2.0**31).all():
            seconds = (position + np.argmin(sane.all(axis=1))) / decoder.rate
            message = f"the audio has invalid samples (NaN or infinity) at {seconds:.2f} s. Export it again."
            raise InputError.at(path, None, message)
        held.append(piece)
        position += len(piece)
        while position >= block_end:
            joined = np.concatenate(held)
            yield joined[:length]
            held, block_end = [joined[length:]], block_end + length
    if position > block_end - length:
        yield np.concatenate(held)


@contextmanager
def _opened(path: Path, largest_bytes: int | None) -> Iterator[Decoder]:
    try:
        if fault := _file_fault(path, largest_bytes):
            raise InputError.at(path, None, fault)
        with open_decoder(path) as decoder:
            if fault := _header_fault(decoder):
                raise InputError.at(path, None, fault)
            yield decoder
    except OSError as error:
        raise InputError.at(path, None, f"the recording cannot be read: {error.strerror}.") from None
    except UnknownFormatError:
        raise InputError.at(path, None, _UNKNOWN) from None
    except DamageError:
        raise InputError.at(path, None, _TRUNCATED) from None


def _file_fault(path: Path, largest_bytes: int | None) -> str | None:
    status = path.stat()
    if not path.is_file():
        return "this is not an ordinary file. Put the recording in its place."
    if status.st_size == 0:
        return "the file is empty. Copy or record it again."
    if largest_bytes and status.st_size > largest_bytes:
        return f"the file is larger than the limit of {largest_bytes // 2**20} MB. {USE_SPLIT}"
    return _TRUNCATED if _is_cut(os.fspath(path), status.st_size, status.st_mtime_ns) else None


@lru_cache(maxsize=64)
def _is_cut(name: str, size: int, _modified: int) -> bool:
    """Remembered, since a chapter is opened once for each of its sentences."""
    with Path(name).open("rb") as stream:
        return is_truncated(stream, size)


def _header_fault(decoder: Decoder) -> str | None:
    if not LOWEST_RATE <= decoder.rate <= HIGHEST_RATE:
        return (
            f"the sample rate of {decoder.rate} Hz is outside the limits of {LOWEST_RATE} to "
            f"{HIGHEST_RATE} Hz. Record at 16000 Hz or more."
        )
    if decoder.channels > MOST_CHANNELS:
        return f"the recording has {decoder.channels} channels, and the limit is {MOST_CHANNELS}. Export one."
    return None


def _best_channel(channels: FloatArray, rate: int, in_use: int | None = None) -> int:
    """The channel whose power varies most, as speech does and a dead input's hum does not.

    A mix would halve the level beside a dead channel, and cancel beside an inverted one. A channel that is
    `in_use` is given up only once it is far weaker, as after an opening tune that was in both.
    """
    width = rate // 50
    if channels.shape[1] == 1 or len(channels) < width:
        return in_use or 0
    frames = channels[: len(channels) // width * width].T.reshape(channels.shape[1], -1, width)
    quiet, loud = np.percentile(frames.var(axis=2, dtype=np.float64), [10, 95], axis=1)
    swing = loud - quiet
    if in_use is not None and swing[in_use] >= 0.01 * swing.max():
        return in_use
    return int(np.argmax(swing >= 0.8 * swing.max()))
