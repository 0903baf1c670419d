"""One face for the two decoders: libsndfile, and PyAV's FFmpeg for MP3 and what phones record."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Protocol

import numpy as np
import soundfile

from ..audio import FloatArray

if TYPE_CHECKING:
    from av import AudioFrame, Packet

# FFmpeg also reads playlists, which name other files and addresses; a recording must be only itself.
_FFMPEG_OPTIONS = {
    "format_whitelist": "mov,matroska,aac,amr,asf,mp3,ogg,caf,wav,flac",
    "protocol_whitelist": "none",
}
_AMR_PAUSE_BYTES, _AMR_FRAME_SECONDS = 6, 0.02
_SETTLING_SECONDS = 0.5  # decoded before a place that is sought, since each frame leans on those before


class UnknownFormatError(Exception):
    pass


class DamageError(Exception):
    pass


class Decoder(Protocol):
    rate: int
    channels: int
    seconds: float | None  # None where the file states no length that can be trusted

    def pieces(self, first_frame: int) -> Iterator[FloatArray]:
        """Consecutive arrays of frames by channels, to the end. Raises DamageError."""

    def count_seconds(self) -> float:
        """The length, by a pass over the file if need be, after which nothing more can be read."""


@contextmanager
def open_decoder(path: Path) -> Iterator[Decoder]:
    """Chosen by the content, so a misnamed file works. Raises UnknownFormatError."""
    with ExitStack() as stack:
        stream = stack.enter_context(path.open("rb"))
        # libsndfile guesses the length of an MP3 file that does not state one, and stops there.
        is_mpeg = stream.read(3).startswith((b"ID3", b"\xff")) or path.suffix.lower() == ".mp3"
        # By name, since on Windows a library need not share Python's file descriptors.
        name = str(path.absolute()) if sys.platform == "win32" else bytes(path.absolute())
        try:
            sound = None if is_mpeg else soundfile.SoundFile(name)
        except soundfile.SoundFileError:
            sound = None
        yield _Libsndfile(stack.enter_context(sound)) if sound is not None else _FFmpeg(stream, stack)


class _Libsndfile:
    def __init__(self, sound: soundfile.SoundFile) -> None:
        if sound.frames >= 2**62:
            raise DamageError
        self._sound, self.rate, self.channels = sound, sound.samplerate, sound.channels
        self.seconds: float | None = self.count_seconds()

    def count_seconds(self) -> float:
        return float(self._sound.frames / self.rate)

    def pieces(self, first_frame: int) -> Iterator[FloatArray]:
        try:
            for start in range(first_frame, self._sound.frames, 10 * self.rate):
                if start == first_frame > 0:
                    self._sound.seek(start)
                count = min(10 * self.rate, self._sound.frames - start)
                piece = self._sound.read(count, dtype="float32", always_2d=True)
                if len(piece) < count:
                    raise DamageError
                yield piece
        except soundfile.SoundFileError:
            raise DamageError from None


class _FFmpeg:
    def __init__(self, stream: BinaryIO, stack: ExitStack) -> None:
        import av  # a tenth of a second, which a corpus of WAV files is spared

        self._av = av
        stream.seek(0)
        try:
            opened = av.open(stream, "r", container_options=_FFMPEG_OPTIONS, metadata_errors="ignore")
        except (av.FFmpegError, OSError):
            raise UnknownFormatError from None
        self._file = stack.enter_context(opened)
        tracks = [track for track in opened.streams.audio if track.codec_context and track.rate]
        if not tracks:
            raise UnknownFormatError
        self._track = tracks[0]
        self.rate, self.channels = self._track.rate, self._track.channels
        is_estimate = opened.format.name in ("mp3", "aac", "amr")
        self.seconds = opened.duration / av.time_base if opened.duration and not is_estimate else None

    def count_seconds(self) -> float:
        if self.seconds is not None:
            return self.seconds
        try:
            ticks = sum(packet.duration or 0 for packet in self._file.demux(self._track))
        except self._av.FFmpegError:
            raise DamageError from None
        return float(ticks * (self._track.time_base or 0))

    def pieces(self, first_frame: int) -> Iterator[FloatArray]:
        try:
            position = None if self._seek(first_frame / self.rate - _SETTLING_SECONDS) else 0
            for frame in self._frames():
                if position is None:
                    origin = (self._track.start_time or 0) * (self._track.time_base or 0)
                    position = round(((frame.time or 0) - origin) * self.rate)
                if position + frame.samples > first_frame:
                    yield np.asarray(frame.to_ndarray(), np.float32).T[max(0, first_frame - position) :]
                position += frame.samples
        except self._av.FFmpegError:
            raise DamageError from None

    def _seek(self, seconds: float) -> bool:
        if seconds <= 0 or not self._track.time_base:
            return False
        self._file.seek(int(seconds / self._track.time_base), stream=self._track)
        return True

    def _frames(self) -> Iterator["AudioFrame"]:
        """As floats, at the first rate and channels even where files were joined end to end."""
        converter, converts, begun, broken = None, None, False, False
        layout = self._track.layout.name
        for packet in self._file.demux(self._track):
            try:
                frames = [self._pause(packet)] if self._is_pause(packet) else packet.decode()
            except self._av.InvalidDataError:
                # Tags at either end, and between joined files, come as packets that are not sound.
                broken |= begun and not any(tag in bytes(packet) for tag in (b"ID3", b"TAG"))
                continue
            for frame in frames:
                if broken:
                    raise DamageError
                begun, kind = True, (frame.format.name, frame.layout.name, frame.rate)
                if converter is None or kind != converts:
                    converter, converts = self._av.AudioResampler("fltp", layout, self.rate), kind
                yield from converter.resample(frame)

    def _is_pause(self, packet: "Packet[Any]") -> bool:
        """An AMR encoder sends no sound in pauses, and FFmpeg cannot decode what it sends instead."""
        return self._track.codec_context.name.startswith("amr") and 0 < packet.size <= _AMR_PAUSE_BYTES

    def _pause(self, packet: "Packet[Any]") -> "AudioFrame":
        silence = np.zeros((1, round(_AMR_FRAME_SECONDS * self.rate)), np.float32)
        frame = self._av.AudioFrame.from_ndarray(silence, "fltp", "mono")
        frame.rate, frame.pts, frame.time_base = self.rate, packet.pts, packet.time_base
        return frame
