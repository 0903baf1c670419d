"""A speaker's pitch range, F0, and pitchmarks that sit at the same point of every period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import soxr

from ..audio import Audio, BoolArray, FloatArray, IntArray
from .spectra import frame_power

# Praat's cost grows with the sample rate, and the first harmonics are all that it needs.
ANALYSIS_RATE = 4000
STEP_SECONDS = 0.01
LEAST_LOW_BAND_SHARE = 0.04  # of the power; a frame with less is friction, however periodic its low band
LEAST_MARKS_IN_RUN = 3


class SpeakerPitch(NamedTuple):
    floor_hz: float
    ceiling_hz: float
    median_hz: float
    pulse_phase: float  # where the energy of a period peaks, in radians of the fundamental


ANY_SPEAKER = SpeakerPitch(55.0, 600.0, 140.0, 0.0)


class Pitchmarks(NamedTuple):
    """Marks over a whole recording. Unvoiced stretches have them at the speaker's usual period."""

    samples: IntArray
    voiced: BoolArray
    f0_hz: FloatArray  # interpolated where unvoiced


class PitchSample(NamedTuple):
    f0_hz: FloatArray
    pulse: complex


def sample_pitch(audio: Audio) -> PitchSample:
    """A first pass over one recording, with a range wide enough for anyone."""
    if audio.seconds < 0.2:
        return PitchSample(np.zeros(0), 0j)
    track = _Track(audio, ANY_SPEAKER)
    times, runs = track.pulses()
    energy = np.diff(audio.samples, prepend=np.float32(0)) ** 2
    fundamental = _first_harmonic(track.low, ANALYSIS_RATE, times, runs)
    pulses = _first_harmonic(energy, audio.rate, times, runs) * np.conj(fundamental)
    return PitchSample(track.f0_hz[track.f0_hz > 0], complex(np.exp(1j * np.angle(pulses)).sum()))


def speaker_pitch(samples: Sequence[PitchSample]) -> SpeakerPitch:
    f0_hz = np.concatenate([np.zeros(0), *(sample.f0_hz for sample in samples)])
    if not len(f0_hz):
        return ANY_SPEAKER
    # Quartiles, because octave errors distort the extremes.
    low, median, high = np.percentile(f0_hz, [25, 50, 75]).tolist()
    phase = -float(np.angle(sum(sample.pulse for sample in samples)))
    return SpeakerPitch(round(0.7 * low), round(1.7 * high), round(median), round(phase, 2))


def f0_track(audio: Audio, speaker: SpeakerPitch, times: FloatArray) -> FloatArray:
    """F0 at the given times, and 0 where there is no voice."""
    track = _Track(audio, speaker)
    return track.f0_at(times) * track.is_voiced_at(times)


def find_pitchmarks(audio: Audio, speaker: SpeakerPitch) -> Pitchmarks:
    track = _Track(audio, speaker)
    times, runs = track.pulses()
    times = _at_phase(times, runs, _first_harmonic(track.low, ANALYSIS_RATE, times, runs), speaker)
    pulses = np.rint(times * audio.rate).astype(np.int64)
    shortest = int(0.7 * audio.rate / speaker.ceiling_hz)
    earlier = np.maximum.accumulate(np.concatenate([[0], pulses]))[:-1]
    keep = (pulses - earlier >= shortest) & (pulses < len(audio.samples) - shortest)
    pulses, runs = pulses[keep], runs[keep]

    anchors = np.concatenate([[0], pulses, [len(audio.samples) - 1]])
    gaps = np.diff(anchors)
    within_run = (np.diff(runs, prepend=-1, append=-2) == 0) & (gaps < 1.3 * audio.rate / speaker.floor_hz)
    steps = np.where(within_run, 1, np.maximum(1, np.rint(gaps * speaker.median_hz / audio.rate)))
    anchor_index = np.concatenate([[0], np.cumsum(steps.astype(int))])
    marks = np.rint(np.interp(np.arange(anchor_index[-1] + 1), anchor_index, anchors)).astype(np.int32)
    voiced = np.zeros(len(marks), bool)
    voiced[anchor_index[1:-1]] = True
    return Pitchmarks(marks[1:], voiced[1:], track.f0_at(marks[1:] / audio.rate).astype(np.float32))


class _Track:
    """Praat's pitch analysis of one recording."""

    def __init__(self, audio: Audio, speaker: SpeakerPitch) -> None:
        # Slow to import, and not needed by a build in which no recording has changed.
        import parselmouth

        self._speaker, self._call = speaker, parselmouth.praat.call
        self.low: FloatArray = soxr.resample(audio.samples, audio.rate, ANALYSIS_RATE, "LQ")
        low_power = frame_power(self.low, round(STEP_SECONDS * ANALYSIS_RATE))
        # The silence at the ends is often a third of a recording.
        loud = np.flatnonzero(low_power >= 1e-3 * low_power.max()) * STEP_SECONDS
        first, last = (round(max(0, time) * ANALYSIS_RATE) for time in (loud[0] - 0.1, loud[-1] + 0.1))
        self._sound = parselmouth.Sound(
            self.low[first:last].astype(float), ANALYSIS_RATE, first / ANALYSIS_RATE
        )
        self._pitch = self._sound.to_pitch_ac(
            STEP_SECONDS, speaker.floor_hz, pitch_ceiling=speaker.ceiling_hz
        )
        self._times = self._pitch.xs()
        width = round(STEP_SECONDS * audio.rate)
        power = frame_power(audio.samples, width)
        full = np.interp(self._times, (np.arange(len(power)) + 0.5) * width / audio.rate, power)
        low = np.interp(self._times, (np.arange(len(low_power)) + 0.5) * STEP_SECONDS, low_power)
        self.f0_hz: FloatArray = self._pitch.selected_array["frequency"] * (low > LEAST_LOW_BAND_SHARE * full)

    def f0_at(self, times: FloatArray) -> FloatArray:
        voiced = self.f0_hz > 0
        if not voiced.any():
            return np.full(len(times), float(self._speaker.median_hz))
        return np.interp(times, self._times[voiced], self.f0_hz[voiced])

    def is_voiced_at(self, times: FloatArray) -> BoolArray:
        return np.interp(times, self._times, self.f0_hz > 0, left=0, right=0) >= 0.5

    def pulses(self) -> tuple[FloatArray, IntArray]:
        """Praat's glottal pulses, and for each the number of its unbroken run."""
        points = self._call([self._sound, self._pitch], "To PointProcess (cc)")
        times = (
            self._call(points, "To Matrix").values[0]
            if self._call(points, "Get number of points")
            else np.zeros(0)
        )
        times = times[np.interp(times, self._times, self.f0_hz > 0) > 0]
        runs = np.cumsum(np.diff(times, prepend=-1) * self.f0_at(times) > 1.5)
        keep = np.bincount(runs)[runs] >= LEAST_MARKS_IN_RUN
        return times[keep], runs[keep]


def _periods(times: FloatArray, runs: IntArray) -> FloatArray:
    gaps = np.diff(times, prepend=0, append=0)
    return np.where(np.diff(runs, append=-1) == 0, gaps[1:], gaps[:-1])


def _first_harmonic(signal: FloatArray, rate: int, times: FloatArray, runs: IntArray) -> np.ndarray:
    """The signal's complex amplitude at F0 round each pulse, smoothed along its run."""
    turns = np.linspace(-1, 1, 64 if rate > ANALYSIS_RATE else 32, endpoint=False)
    positions = (times[:, None] + turns * _periods(times, runs)[:, None]) * rate
    periods = np.interp(positions, np.arange(len(signal)), signal)
    amplitude = periods @ (np.cos(np.pi * turns / 2) ** 2 * np.exp(-2j * np.pi * turns))
    linked = np.diff(runs) == 0
    for _ in range(3):
        before = amplitude.copy()
        amplitude[1:] += before[:-1] * linked
        amplitude[:-1] += before[1:] * linked
    return amplitude


def _at_phase(
    times: FloatArray, runs: IntArray, fundamental: np.ndarray, speaker: SpeakerPitch
) -> FloatArray:
    """Praat's pulses are evenly spaced, but start anywhere in the period and drift.

    Periods from two recordings would then meet out of step, so each pulse is moved to one phase of
    the fundamental.
    """
    turns = np.unwrap(speaker.pulse_phase - np.angle(fundamental)) / (2 * np.pi)
    turns -= np.rint(np.bincount(runs, turns) / np.maximum(1, np.bincount(runs)))[runs]
    index, periods = np.arange(len(times)), _periods(times, runs)
    first, last = np.searchsorted(runs, runs), np.searchsorted(runs, runs, "right") - 1
    inside = np.clip(index + turns, first, last)
    return np.interp(inside, index, times) + (index + turns - inside) * periods if len(times) else times
