"""Reads recordings, in whatever format they come."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from ..audio import Audio, FloatArray
from ..errors import InputError
from .containers import is_truncated, mp3_samples
from .ids import FOREIGN_SUFFIXES

LONGEST_SECONDS = 60
LARGEST_BYTES = 256 * 2**20
LOWEST_RATE, HIGHEST_RATE = 8000, 192_000
MOST_CHANNELS = 8

_MP3_PADDING = 4 * 1152  # samples
_TRUNCATED = "the file is truncated or damaged: part of its audio is missing. Copy or record it again."


def load_audio(path: Path) -> Audio:
    """One channel as recorded: not resampled, filtered or scaled."""
    with _opened(path) as sound:
        rate = sound.samplerate
        try:
            channels = sound.read(sound.frames, dtype="float32", always_2d=True)
        except soundfile.SoundFileError:
            raise InputError.at(path, None, _TRUNCATED) from None
        if sound.format == "MP3":
            _require_whole_mp3(path, len(channels))
        elif len(channels) < sound.frames:
            raise InputError.at(path, None, _TRUNCATED)
        # Some programs write floats on the scale of 32-bit integers, but none beyond it.
        if sound.subtype in ("FLOAT", "DOUBLE") and not (sane := np.abs(channels) <= 2.0**31).all():
            seconds = np.argmin(sane.all(axis=1)) / rate
            message = f"the audio has invalid samples (NaN or infinity) at {seconds:.2f} s. Export it again."
            raise InputError.at(path, None, message)
    return Audio(_best_channel(channels, rate), rate)


def _require_whole_mp3(path: Path, decoded: int) -> None:
    """libsndfile estimates a length that the file does not state, and stops there."""
    with path.open("rb") as stream:
        if decoded < max(1, mp3_samples(stream) - _MP3_PADDING):
            message = "only part of this MP3 file can be read: it is damaged, or does not state its length."
            raise InputError.at(path, None, f"{message} Convert it to WAV.")


@contextmanager
def _opened(path: Path) -> Iterator[soundfile.SoundFile]:
    try:
        if fault := _file_fault(path):
            raise InputError.at(path, None, fault)
        stream = path.open("rb", buffering=0)
    except OSError as error:
        raise InputError.at(path, None, f"the recording cannot be read: {error.strerror}.") from None
    with stream:
        try:
            # By descriptor, so that the content decides the format, and any file name works.
            sound = soundfile.SoundFile(stream.fileno(), closefd=False)
        except soundfile.SoundFileError:
            message = "this is not WAV, FLAC, AIFF, OGG or MP3 audio, or it is damaged. Export it as WAV."
            raise InputError.at(path, None, message) from None
        with sound:
            if fault := _header_fault(sound):
                raise InputError.at(path, None, fault)
            yield sound


def _file_fault(path: Path) -> str | None:
    size = path.stat().st_size
    if not path.is_file():
        return "this is not an ordinary file. Put the recording in its place."
    if size == 0:
        return "the file is empty. Copy or record it again."
    if size > LARGEST_BYTES:
        return f"the file is larger than the limit of {LARGEST_BYTES // 2**20} MB. Cut it into sentences."
    if path.suffix.lower() in FOREIGN_SUFFIXES:
        return f"{path.suffix} files cannot be read. Convert it to WAV, for example with ffmpeg or Audacity."
    with path.open("rb") as stream:
        return _TRUNCATED if is_truncated(stream, size) else None


def _header_fault(sound: soundfile.SoundFile) -> str | None:
    if sound.frames == 0:
        return "the recording is empty, or the recorder never finished its file. Record or export it again."
    if sound.frames >= 2**62:
        return "the file does not state its length, so it may be truncated. Export it again."
    if not LOWEST_RATE <= sound.samplerate <= HIGHEST_RATE:
        return (
            f"the sample rate of {sound.samplerate} Hz is outside the limits of {LOWEST_RATE} to "
            f"{HIGHEST_RATE} Hz. Record at 16000 Hz or more."
        )
    if sound.channels > MOST_CHANNELS:
        return f"the recording has {sound.channels} channels, and the limit is {MOST_CHANNELS}. Export one."
    if (seconds := sound.frames / sound.samplerate) > LONGEST_SECONDS:
        return (
            f"the recording lasts {seconds:.1f} s, and the limit is {LONGEST_SECONDS} s. "
            "Cut it into sentences, each with its own prompt."
        )
    return None


def _best_channel(channels: FloatArray, rate: int) -> FloatArray:
    """The channel whose power varies most, as speech does and a dead input's hum does not.

    A mix would halve the level beside a dead channel, and cancel beside an inverted one.
    """
    width = rate // 50
    best = 0
    if channels.shape[1] > 1 and len(channels) >= width:
        frames = channels[: len(channels) // width * width].T.reshape(channels.shape[1], -1, width)
        quiet, loud = np.percentile(frames.var(axis=2, dtype=np.float64), [10, 95], axis=1)
        best = int(np.argmax(loud - quiet >= 0.8 * np.max(loud - quiet)))
    return np.ascontiguousarray(channels[:, best])
