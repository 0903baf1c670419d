"""Compares spoken sentences with their recordings. Every engine is measured from its audio alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import Audio, FloatArray, IntArray
from ..phoneset import SILENCE
from ..signal.cepstra import mel_cepstra
from ..signal.pitch import SpeakerPitch, f0_track

STEP_SECONDS, WINDOW_SECONDS = 0.01, 0.025
JUMP_SECONDS = 0.01  # a jump is between the moments this long before and after a join
DECIBELS = 10 / np.log(10) * np.sqrt(2)  # from cepstral distance to mel-cepstral distortion


class Rendering(NamedTuple):
    audio: Audio
    phones: Sequence[str]
    ends: FloatArray
    joins: Sequence[float]


class Observed(NamedTuple):
    """Of the speech alone: pauses are left out."""

    cepstra: FloatArray  # without c0
    semitones: FloatArray  # NaN where unvoiced
    phones: list[str]
    durations: FloatArray
    spectral_jumps: FloatArray
    pitch_jumps: FloatArray


class Scores(NamedTuple):
    distortion_db: float
    f0_error_semitones: float
    duration_error_ms: float
    spectral_jump_db: float
    pitch_jump_semitones: float
    joins_per_second: float
    f0_spread_semitones: float
    spectral_variance: float  # over the recordings'
    identified: int  # sentences that are closer to their own recording than to any other


def observe(rendering: Rendering, speaker: SpeakerPitch) -> Observed:
    audio, ends = rendering.audio, np.asarray(rendering.ends)
    is_speech = np.array([phone != SILENCE for phone in rendering.phones] + [False])
    times = np.arange(0, min(audio.seconds, ends[-1]), STEP_SECONDS)
    times = times[is_speech[np.searchsorted(ends, times)]]
    joins = np.array(rendering.joins)
    sides = np.stack([joins - JUMP_SECONDS, joins + JUMP_SECONDS])
    sides = sides[:, is_speech[np.searchsorted(ends, sides)].all(axis=0)]

    moments = np.concatenate([times, *sides])
    centres = np.rint(moments * audio.rate).astype(int).clip(0, len(audio.samples) - 1)
    cepstra = mel_cepstra(audio, centres, np.full(len(centres), round(WINDOW_SECONDS * audio.rate)))[:, 1:]
    f0_hz = f0_track(audio, speaker, moments)
    semitones = 12 * np.log2(np.where(f0_hz > 0, f0_hz, np.nan))
    cuts = [len(times), len(times) + sides.shape[1]]
    (frames, before, after), (pitch, pitch_before, pitch_after) = (
        np.split(cepstra, cuts),
        np.split(semitones, cuts),
    )
    return Observed(
        cepstra=frames,
        semitones=pitch,
        phones=[phone for phone in rendering.phones if phone != SILENCE],
        durations=np.diff(ends, prepend=0)[is_speech[:-1]],
        spectral_jumps=DECIBELS * np.linalg.norm(after - before, axis=1),
        pitch_jumps=np.abs(pitch_after - pitch_before),
    )


def score(spoken: Sequence[Observed], recorded: Sequence[Observed], *, identify: bool = True) -> Scores:
    distances, pitch_errors, duration_errors, identified = [], [], [], 0
    for index, (ours, theirs) in enumerate(zip(spoken, recorded, strict=True)):
        rows, columns, along = time_warp(ours.cepstra, theirs.cepstra)
        distances.append(along)
        pitch_errors.append(ours.semitones[rows] - theirs.semitones[columns])
        # A baseline built with another lexicon may say other phones.
        if ours.phones == theirs.phones:
            duration_errors.append(ours.durations - theirs.durations)
        if identify:
            others = (other for place, other in enumerate(recorded) if place != index)
            identified += all(
                along.mean() < time_warp(ours.cepstra, other.cepstra)[2].mean() for other in others
            )

    def variance(sentences: Sequence[Observed]) -> FloatArray:
        return np.mean([sentence.cepstra.var(axis=0) for sentence in sentences], axis=0)

    frames = sum(len(sentence.cepstra) for sentence in spoken)
    return Scores(
        distortion_db=DECIBELS * _mean(distances),
        f0_error_semitones=_mean([error**2 for error in pitch_errors]) ** 0.5,
        duration_error_ms=1000 * _mean([error**2 for error in duration_errors]) ** 0.5,
        spectral_jump_db=_mean([sentence.spectral_jumps for sentence in spoken]),
        pitch_jump_semitones=_mean([sentence.pitch_jumps for sentence in spoken]),
        joins_per_second=sum(len(sentence.spectral_jumps) for sentence in spoken) / (frames * STEP_SECONDS),
        f0_spread_semitones=_mean([(s.semitones - _mean([s.semitones])) ** 2 for s in spoken]) ** 0.5,
        spectral_variance=float(variance(spoken).sum() / variance(recorded).sum()),
        identified=identified,
    )


def time_warp(first: FloatArray, second: FloatArray) -> tuple[IntArray, IntArray, FloatArray]:
    """The cheapest monotonic pairing of frames, and the distance of each pair."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    distance = np.sqrt(np.maximum(squares, 0), dtype=float)
    total = np.full((len(first) + 1, len(second) + 1), np.inf)
    total[0, 0] = 0
    for row, (costs, running) in enumerate(zip(distance, distance.cumsum(axis=1), strict=True)):
        # Steps along the row become a running minimum, once the row's own costs are taken out.
        arriving = np.minimum(total[row, 1:], total[row, :-1]) + costs
        total[row + 1, 1:] = running + np.minimum.accumulate(arriving - running)
    path = [(len(first), len(second))]
    while path[-1] != (1, 1):
        row, column = path[-1]
        path.append(min((row - 1, column - 1), (row - 1, column), (row, column - 1), key=total.item))
    rows, columns = (np.array(path[::-1]) - 1).T
    return rows, columns, distance[rows, columns]


def _mean(parts: Sequence[FloatArray]) -> float:
    """Of the values that there are, and NaN if there are none."""
    values = np.concatenate([np.zeros(0), *parts])
    values = values[~np.isnan(values)]
    return float(values.mean()) if len(values) else float("nan")
