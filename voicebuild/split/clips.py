"""A sentence with its place in the recording, and its audio."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..audio import Audio


class Clip(NamedTuple):
    text: str
    line: int
    start: float  # seconds
    end: float


def clock(seconds: float) -> str:
    """As an editor shows it: 1:02:03.4, or 2:03.4."""
    minutes, tenths = divmod(round(seconds * 10), 600)
    front = f"{minutes // 60}:{minutes % 60:02d}" if minutes >= 60 else f"{minutes}"
    return f"{front}:{tenths / 10:04.1f}"


def audio_of(clips: Sequence[Clip], blocks: Iterable[Audio]) -> Iterator[Audio]:
    """In one reading of the recording. The clips are in the order of their starts, and may overlap."""
    remaining = iter(blocks)
    held, rate = next(remaining)
    offset = 0  # of the samples held
    for clip in clips:
        first, end = round(clip.start * rate), round(clip.end * rate)
        while offset + len(held) < end and (block := next(remaining, None)):
            passed = min(first - offset, len(held))
            held, offset = np.concatenate([held[passed:], block.samples]), offset + passed
        yield Audio(held[first - offset : end - offset], rate)
