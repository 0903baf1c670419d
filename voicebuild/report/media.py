"""Sound and pictures as data URIs, so that the page needs no other file."""

import base64
import io
import struct
import wave
import zlib
from pathlib import Path

import numpy as np
import soundfile
from numpy.lib.stride_tricks import sliding_window_view

from ..audio import Audio, IntArray, to_pcm16

SPECTROGRAM_HZ = 6000
_WINDOW_SECONDS, _STEP_SECONDS = 0.006, 0.004  # a wide band shows boundaries best
_ROWS = 72
_RANGE_DB = 55
_GREYS = 16  # few enough to compress well


def read_clip(path: Path, start: float, end: float) -> Audio | None:
    if not path.is_file():
        return None
    with path.open("rb") as stream, soundfile.SoundFile(stream) as sound:
        sound.seek(min(sound.frames, round(start * sound.samplerate)))
        samples = sound.read(round((end - start) * sound.samplerate), dtype="float32")
        return Audio(samples, sound.samplerate) if len(samples) else None


def data_uri(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def sound_uri(audio: Audio) -> str:
    data = io.BytesIO()
    with wave.open(data, "wb") as sound:
        sound.setparams((1, 2, audio.rate, len(audio.samples), "NONE", ""))
        sound.writeframes(to_pcm16(audio.samples).tobytes())
    return data_uri("audio/wav", data.getvalue())


def spectrogram(audio: Audio) -> IntArray:
    """Grey levels, high frequencies first. Column i is centred on the middle of the i-th step."""
    width, step = round(_WINDOW_SECONDS * audio.rate), round(_STEP_SECONDS * audio.rate)
    emphasised = np.diff(audio.samples, prepend=audio.samples[:1])
    padded = np.pad(emphasised, ((width - step) // 2, width))
    frames = np.ascontiguousarray(sliding_window_view(padded, width)[: len(emphasised) : step])
    # A transform at just the picture's frequencies is quicker than an FFT, and the same at any rate.
    hz = (np.arange(_ROWS, 0, -1) - 0.5) * SPECTROGRAM_HZ / _ROWS
    waves = np.exp(2j * np.pi * np.outer(hz, np.arange(width)) / audio.rate) * np.hanning(width)
    waves[hz > audio.rate / 2] = 0
    power = sum(np.square(part.astype(np.float32) @ frames.T) for part in (waves.real, waves.imag))
    decibels = 10 * np.log10(power + np.float32(1e-14))
    lightness = np.clip((max(decibels.max(), -40) - decibels) / _RANGE_DB, 0, 1)
    return np.rint(lightness * (_GREYS - 1)).astype(np.uint8) * (255 // (_GREYS - 1))


def picture_uri(greys: IntArray) -> str:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    height, width = greys.shape
    unfiltered_rows = np.pad(greys, ((0, 0), (1, 0)))
    png = (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
        + chunk(b"IDAT", zlib.compress(unfiltered_rows.tobytes(), 1))
        + chunk(b"IEND", b"")
    )
    return data_uri("image/png", png)
