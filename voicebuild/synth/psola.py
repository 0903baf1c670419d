"""TD-PSOLA: recorded periods, windowed and laid down again at the wanted times and pitch."""

from collections.abc import Callable

import numpy as np

from ..audio import FloatArray, IntArray
from ..storage.database import Frames
from .timeline import Timeline

GRID_SECONDS = 0.001
BLEND_SECONDS = 0.015  # on each side of a join, periods of both recordings are mixed
BLEND_SHARE = 0.4  # but over no more than this share of the shorter run
FADE_IN_SECONDS, FADE_OUT_SECONDS = 0.012, 0.025

ReadSamples = Callable[[int, int, int], FloatArray]  # recording, first sample, end


def overlap_add(
    frames: Frames,
    timeline: Timeline,
    f0: tuple[FloatArray, FloatArray],
    read: ReadSamples,
    rate: int,
) -> FloatArray:
    """`f0` is times, and the wanted Hz at each."""
    times = _output_marks(frames, timeline, f0, rate)
    marks = np.rint(times * rate).astype(np.int64)
    gaps = np.diff(marks, prepend=0, append=marks[-1] + rate // 200).clip(1)
    run = timeline.runs_at(times)
    frame = timeline.frames_at(times, run)

    # A repeated stretch of noise buzzes, unless every other copy is played backwards.
    is_new = np.diff(frame, prepend=-1) != 0
    repeats = np.arange(len(frame)) - np.maximum.accumulate(np.arange(len(frame)) * is_new)
    backwards = (repeats % 2 == 1) & ~frames.voiced[frame]

    blended, other_run, other_frame, share = _blends(frames, timeline, times, gaps[1:] / rate, run, frame)
    gain = _fades(timeline, times, run)
    gain[blended] *= 1 - share
    mark = np.concatenate([np.arange(len(marks)), blended])
    run, frame = np.concatenate([run, other_run]), np.concatenate([frame, other_frame])
    direction = np.where(np.concatenate([backwards, np.zeros(len(blended), bool)]), -1, 1)
    centre = frames.sample[frame].astype(np.int64)
    # Narrower than the recorded period when pitch rises, so that the windows still sum to one.
    left = np.minimum(gaps[mark], centre - frames.sample[frame - 1])
    right = np.minimum(gaps[mark + 1], frames.sample[frame + 1] - centre)
    reach = np.maximum(left, right)
    source, shift = _gather(timeline, run, centre - reach, centre + reach + 1, read)

    widths = left + right
    offset = np.arange(widths.sum()) - np.repeat(np.cumsum(widths) - right, widths)
    half_width = np.repeat(
        np.stack([left, right], 1).ravel().astype(np.float32), np.stack([left, right], 1).ravel()
    )
    window = 1 + np.cos(np.float32(np.pi) * offset.astype(np.float32) / half_width)
    window *= np.repeat(np.concatenate([gain, share]).astype(np.float32) / 2, widths)
    grains = source[np.repeat(centre + shift[run], widths) + offset * np.repeat(direction, widths)] * window
    length = round(float(timeline.ends[-1]) * rate)
    return np.bincount(np.repeat(marks[mark], widths) + offset, grains, length)[:length].astype(np.float32)


def _output_marks(
    frames: Frames, timeline: Timeline, f0: tuple[FloatArray, FloatArray], rate: int
) -> FloatArray:
    """Voiced speech takes the wanted F0; the rest keeps its recorded spacing, and so is copied."""
    grid = np.arange(0, timeline.ends[-1], GRID_SECONDS)
    frame = timeline.frames_at(grid, timeline.runs_at(grid))
    recorded_hz = 2 * rate / (frames.sample[frame + 1] - frames.sample[frame - 1])
    hz = np.where(frames.voiced[frame], np.interp(grid, *f0), recorded_hz)
    periods = np.cumsum(hz) * GRID_SECONDS
    # The last window must close before the end.
    return np.interp(np.arange(1, max(2, int(periods[-1]) - 1)), periods, grid)


def _fades(timeline: Timeline, times: FloatArray, run: IntArray) -> FloatArray:
    """A unit cut from the middle of speech would otherwise start or stop dead beside a pause."""
    is_pause = np.concatenate([[False], timeline.is_pause, [False]])
    rising = np.where(is_pause[run], (times - timeline.starts[run]) / FADE_IN_SECONDS, 1)
    falling = np.where(is_pause[run + 2], (timeline.ends[run] - times) / FADE_OUT_SECONDS, 1)
    return np.clip(np.minimum(rising, falling), 0, 1)


def _blends(
    frames: Frames,
    timeline: Timeline,
    times: FloatArray,
    periods: FloatArray,
    run: IntArray,
    frame: IntArray,
) -> tuple[IntArray, IntArray, IntArray, FloatArray]:
    """The voiced marks near a join, each with the frame from across the join and that frame's share."""
    since, until = times - timeline.starts[run], timeline.ends[run] - times
    looks_back = since < until
    other = np.clip(np.where(looks_back, run - 1, run + 1), 0, len(timeline.starts) - 1)
    lengths = timeline.ends - timeline.starts
    reach = np.minimum(BLEND_SECONDS, BLEND_SHARE * np.minimum(lengths[run], lengths[other]))
    other_frame = timeline.frames_beyond(np.where(looks_back, since, -until) / periods, other)
    share = 0.5 * (1 - np.minimum(since, until) / reach)
    blended = np.flatnonzero((share > 0) & (other != run) & frames.voiced[frame] & frames.voiced[other_frame])
    return blended, other[blended], other_frame[blended], share[blended]


def _gather(
    timeline: Timeline, run: IntArray, first: IntArray, end: IntArray, read: ReadSamples
) -> tuple[FloatArray, IntArray]:
    """Just the samples that are needed, and for each run how far its samples were moved."""
    lows, highs = np.full(len(timeline.starts), first.max()), np.zeros(len(timeline.starts), np.int64)
    np.minimum.at(lows, run, first)
    np.maximum.at(highs, run, end)
    highs = np.maximum(highs, lows)
    spans = zip(timeline.recordings.tolist(), lows.tolist(), highs.tolist(), strict=True)
    return np.concatenate([read(*span) for span in spans]), np.cumsum(highs - lows) - highs
