"""The plots of coverage, pitch and duration."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from markupsafe import Markup

from ..audio import FloatArray
from ..corpus.phone_counts import FEW
from .svg import WIDTH, box, figure, label, line

_LEFT, _TOP, _BOTTOM, _HEIGHT = 48, 22, 200, 226
_PITCH_BINS = 80


def coverage_plot(counts: Mapping[str, int]) -> Markup:
    ranked = sorted(counts, key=lambda phone: -counts[phone])
    decades = max(1, math.ceil(math.log10(max([1, *counts.values()]))))

    def height_of(count: float) -> float:
        # The scale starts below 1, so that a single example still shows.
        return _BOTTOM - (_BOTTOM - _TOP) * (math.log10(count) + 0.3) / (decades + 0.3)

    shapes = list(_grid([10**decade for decade in range(decades + 1)], height_of, "count"))
    for phone, middle, width in _slots(ranked):
        few = counts[phone] < FEW
        top = height_of(counts[phone]) if counts[phone] else _BOTTOM
        shapes.append(box("alert" if few else "short", middle - 0.4 * width, top, 0.8 * width, _BOTTOM - top))
        shapes.append(label("", middle, _BOTTOM + 16, phone))
        if few:
            shapes.append(label("alert", middle, top - 4, counts[phone]))
    return figure(
        _HEIGHT, "Bar chart of the examples of each phone. The table of phones has the figures.", shapes
    )


def pitch_plot(f0_hz: FloatArray, floor: float, ceiling: float) -> Markup:
    low, high = 0.9 * floor, 1.05 * ceiling
    counts, _ = np.histogram(f0_hz, _PITCH_BINS, (low, high))
    width = (WIDTH - 2 * _LEFT) / _PITCH_BINS

    def place(hz: float) -> float:
        return _LEFT + (hz - low) / (high - low) * _PITCH_BINS * width

    shapes = [line("grid", _LEFT, _BOTTOM, WIDTH - _LEFT, _BOTTOM)]
    for index, height in enumerate(counts / max(1, counts.max()) * (_BOTTOM - _TOP)):
        shapes.append(box("short", _LEFT + index * width, _BOTTOM - height, 0.9 * width, height))
    step = 20 if high - low < 260 else 50
    for hz in range(math.ceil(low / step) * step, int(high), step):
        shapes.append(label("", place(hz), _BOTTOM + 16, f"{hz} Hz"))
    for name, limit in (("floor", floor), ("ceiling", ceiling)):
        shapes += [
            line("limit", place(limit), _TOP, place(limit), _BOTTOM),
            label("", place(limit), 14, name),
        ]
    return figure(_HEIGHT, "Histogram of the pitch. The text above has its figures.", shapes)


def duration_plot(quartiles: Mapping[str, Mapping[str, Sequence[int]]]) -> Markup:
    longest = max((three[2] for lengths in quartiles.values() for three in lengths.values()), default=1)
    step = 50 * math.ceil(max(1, longest) / 400)
    most = step * math.ceil(max(1, longest) / step)

    def height_of(milliseconds: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * milliseconds / most

    shapes = list(_grid(range(0, most + 1, step), height_of, "ms"))
    for phone, middle, width in _slots(list(quartiles)):
        shapes.append(label("", middle, _BOTTOM + 16, phone))
        for length, three in quartiles[phone].items():
            left = middle + width * (0.02 if length == "long" else -0.4)
            lower, median, upper = map(height_of, three)
            shapes.append(box(length, left, upper - 2, 0.38 * width, lower - upper + 4))
            shapes.append(line("median", left, median, left + 0.38 * width, median))
    return figure(_HEIGHT, "Box plot of each phone's duration. The table of phones has the medians.", shapes)


def _slots(names: Sequence[str]) -> Iterator[tuple[str, float, float]]:
    """Each name with the middle and the width of its column."""
    width = (WIDTH - _LEFT) / max(1, len(names))
    return ((name, _LEFT + (index + 0.5) * width, width) for index, name in enumerate(names))


def _grid(values: Sequence[int], height_of: Callable[[float], float], unit: str) -> Iterator[str]:
    yield label("right", _LEFT - 6, 10, unit)
    for value in values:
        yield line("grid", _LEFT, height_of(value), WIDTH, height_of(value))
        yield label("right", _LEFT - 6, height_of(value) + 4, value)
