"""A recording as strips of spectrogram, with its phones and words beneath."""

import math
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from ..audio import IntArray
from ..utterance import Alignment
from .media import picture_uri, read_clip, sound_uri, spectrogram
from .svg import WIDTH, box, figure, label, line, picture

STRIP_SECONDS = 3.0
MOST_STRIPS = 3
_MARGIN_SECONDS = 0.2
# Heights at which the picture and the rows of phones, words and times end.
_PICTURE, _PHONES, _WORDS, _TIMES = 110, 138, 160, 180


class Excerpt(NamedTuple):
    start: float
    end: float
    sound: str
    strips: list[Markup]


def excerpt_of(path: Path, alignment: Alignment) -> Excerpt | None:
    start, end = _span(alignment)
    audio = read_clip(path, start, end)
    if audio is None:
        return None
    greys = spectrogram(audio)
    columns_a_second = greys.shape[1] / audio.seconds
    strips = []
    for index in range(math.ceil(audio.seconds / STRIP_SECONDS - 0.01)):
        first, last = (round(edge * STRIP_SECONDS * columns_a_second) for edge in (index, index + 1))
        part = greys[:, first:last]
        strips.append(
            _strip(part, start + first / columns_a_second, part.shape[1] / columns_a_second, alignment)
        )
    return Excerpt(start, start + audio.seconds, sound_uri(audio), strips)


def _span(alignment: Alignment) -> tuple[float, float]:
    """All the speech, or of a long recording the stretch with most untrusted segments."""
    starts, longest = alignment.starts, STRIP_SECONDS * MOST_STRIPS
    spoken = [index for index, segment in enumerate(alignment.segments) if segment.word >= 0] or [0]
    first = max(0.0, starts[spoken[0]] - _MARGIN_SECONDS)
    last = min(alignment.ends[-1], alignment.ends[spoken[-1]] + _MARGIN_SECONDS)
    suspects = [start for start, trusted in zip(starts, alignment.trusted, strict=True) if not trusted]
    choices = [first, *(max(first, min(suspect - 1, last - longest)) for suspect in suspects)]
    start = max(choices, key=lambda start: sum(start <= suspect < start + longest for suspect in suspects))
    return start, min(last, start + longest)


def _strip(greys: IntArray, start: float, seconds: float, alignment: Alignment) -> Markup:
    def place(time: float) -> float:
        return min(max(time - start, 0), seconds) * WIDTH / STRIP_SECONDS

    shapes = [picture(picture_uri(greys), 0, 0, place(start + seconds), _PICTURE)]
    lowered = False
    for segment, begin, end, trusted in zip(
        alignment.segments, alignment.starts, alignment.ends, alignment.trusted, strict=True
    ):
        left, right = place(begin), place(end)
        if right <= left:
            continue
        if not trusted:
            shapes.append(box("suspect", left, 0, right - left, _PHONES))
        if begin >= start:
            shapes.append(line("edge", left, 0, left, _PHONES))
        name = segment.phone + ":" * segment.long
        # Names wider than their segments take turns on a lower line, clear of their neighbours.
        lowered = not lowered and right - left < 7 * len(name)
        height = _PICTURE + (24 if lowered else 12)
        shapes.append(label("phone" if trusted else "phone alert", (left + right) / 2, height, name))
    words = [(text, place(begin), place(end)) for text, begin, end in _timed_words(alignment)]
    for text, left, right in words:
        if right > left:
            shapes.append(box("word", left, _PHONES, right - left, _WORDS - _PHONES))
            if right - left > 12 * len(text) or 0 < left < right < WIDTH - 1:
                shapes.append(label("fidel", (left + right) / 2, _WORDS - 6, text))
    for half in range(math.ceil(2 * start + 0.1), math.floor(2 * (start + seconds) - 0.1) + 1):
        shapes.append(label("", place(half / 2), _TIMES - 6, f"{half / 2:.1f} s"))
    return figure(
        _TIMES, f"Spectrogram with labels, from {start:.1f} to {start + seconds:.1f} seconds", shapes
    )


def _timed_words(alignment: Alignment) -> Iterator[tuple[str, float, float]]:
    timed = zip(alignment.segments, alignment.starts, alignment.ends, strict=True)
    for word, group in groupby(timed, lambda item: item[0].word):
        if word >= 0:
            items = list(group)
            yield alignment.words[word].text, items[0][1], items[-1][2]
