"""Values that change with time, one row for each moment."""

import numpy as np

from ..audio import FloatArray, IntArray


def between_rows(rows: FloatArray, positions: FloatArray) -> FloatArray:
    """Straight-line interpolation at fractional row numbers."""
    below = np.minimum(positions.astype(int), len(rows) - 2)
    shares = (positions - below).astype(np.float32)[:, None]
    return (rows[below] + shares * (rows[below + 1] - rows[below])).astype(np.float32, copy=False)


def rows_at(times: FloatArray, row_times: FloatArray | IntArray, rows: FloatArray) -> FloatArray:
    return between_rows(rows, np.interp(times, row_times, np.arange(len(rows))))


def smoothed(rows: FloatArray, reach: int) -> FloatArray:
    """By a triangle that takes in `reach` rows on each side. The end rows stand for those beyond."""
    width = reach + 1
    padded = np.concatenate([np.repeat(rows[:1], width + 1, 0), rows, np.repeat(rows[-1:], reach, 0)])
    for _ in range(2):
        sums = np.cumsum(padded, axis=0, dtype=float)
        padded = (sums[width:] - sums[:-width]) / width
    return padded.astype(rows.dtype)
