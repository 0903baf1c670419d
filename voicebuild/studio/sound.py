"""Audio on its way from and to the browser."""

import io
from pathlib import Path

import numpy as np
import soundfile

from ..audio import Audio
from ..corpus.recordings import LONGEST_SECONDS, LOWEST_RATE
from .messages import StudioError

HIGHEST_RATE = 96_000
MOST_TAKE_BYTES = LONGEST_SECONDS * HIGHEST_RATE * 4


def decode_take(data: bytes, rate: int) -> Audio:
    """The page sends bare 32-bit floats, as the browser captured them."""
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise StudioError("fault.rate", low=LOWEST_RATE, high=HIGHEST_RATE)
    if not data or len(data) % 4:
        raise StudioError("fault.no_audio")
    audio = Audio(np.frombuffer(data, "<f4"), rate)
    if audio.seconds > LONGEST_SECONDS:
        raise StudioError("fault.long_take", seconds=round(audio.seconds), limit=LONGEST_SECONDS)
    if not np.isfinite(audio.samples).all():
        raise StudioError("fault.bad_samples")
    return Audio(np.clip(audio.samples, -1, 1), rate)


def wav_bytes(audio: Audio) -> bytes:
    """24-bit PCM: all that a converter delivers, in a form that every editor opens."""
    scale = 2**23
    steps = np.clip(np.rint(audio.samples * scale), -scale, scale - 1).astype(np.int32)
    file = io.BytesIO()
    soundfile.write(file, steps << 8, audio.rate, "PCM_24", format="WAV")
    return file.getvalue()


def read_speech(path: Path) -> Audio:
    """An engine's output, which may be longer than any recording."""
    return Audio(*soundfile.read(path, dtype="float32"))
