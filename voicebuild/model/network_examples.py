"""Measures a labelled recording frame by frame, as the network is to predict it."""

from typing import NamedTuple

import numpy as np

from ..audio import Audio, BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..signal.envelopes import envelopes, periodicity
from ..signal.pitch import Pitchmarks
from ..signal.spectra import frame_power
from ..storage.acoustic_frames import Layout, lay_out
from ..storage.context import COLUMN
from ..storage.parameters import contour_through
from ..storage.tracks import rows_at
from .unit_measures import Measured

BURST_STEP_SECONDS = 0.002
BURST_STEPS = 4  # compared on each side of a possible burst
EARLIEST_BURST, LATEST_BURST = 0.25, 0.92  # shares of a stop
FIRST_RISE_SHARE = 0.6  # of the steepest, which in an ejective is often the vowel's onset


class Example(NamedTuple):
    contexts: IntArray
    trusted: BoolArray
    half_seconds: FloatArray  # [segment, half]
    contour: FloatArray  # log F0 through the segments' targets, at each frame
    frames: FloatArray

    @property
    def layout(self) -> Layout:
        return lay_out(self.half_seconds, self.contexts[:, COLUMN["type"]] == 0)


def example_of(
    audio: Audio, marks: Pitchmarks, cepstra: FloatArray, units: Measured, phoneset: PhoneSet
) -> Example:
    """`cepstra` has a row for each pitchmark."""
    types, seconds = units.contexts[:, COLUMN["type"]], units.seconds.astype(float)
    first_halves = seconds / 2
    stops = np.array([phone.has_closure for phone in phoneset])[types]
    first_halves[stops] = _closure_seconds(audio, (np.cumsum(seconds) - seconds)[stops], seconds[stops])
    half_seconds = np.column_stack([first_halves, seconds - first_halves])
    times, mark_times = lay_out(half_seconds, types == 0).times, marks.samples / audio.rate
    f0_hz, voicing = np.interp(times, mark_times, marks.f0_hz), np.interp(times, mark_times, marks.voiced)
    contour = contour_through(units.log_f0, types, seconds, phoneset, times)
    channels = (
        envelopes(audio, times, f0_hz, voicing > 0.5),
        periodicity(audio, times, f0_hz),
        voicing,
        np.log(f0_hz) - contour,
        rows_at(times, mark_times, cepstra),
    )
    return Example(
        units.contexts, units.trusted, half_seconds, contour, np.column_stack(channels).astype(np.float16)
    )


def _closure_seconds(audio: Audio, starts: FloatArray, seconds: FloatArray) -> FloatArray:
    """Each stop's closure ends at its first steep rise in high-pitched power."""
    width = round(BURST_STEP_SECONDS * audio.rate)
    level = np.log(frame_power(np.diff(audio.samples), width) + 1e-9)
    rises = np.convolve(level, np.repeat([1, -1], BURST_STEPS))[BURST_STEPS - 1 :]
    step, closures = width / audio.rate, EARLIEST_BURST * seconds
    for stop, (start, length) in enumerate(zip(starts, seconds, strict=True)):
        first, last = (int((start + share * length) / step) for share in (EARLIEST_BURST, LATEST_BURST))
        if len(inside := rises[first + 1 : last + 1]):
            peaks = np.diff(inside, append=-np.inf) < 0
            burst = np.argmax(peaks & (inside >= min(inside.max(), FIRST_RISE_SHARE * inside.max())))
            closures[stop] = (first + 1 + burst) * step - start
    return closures
