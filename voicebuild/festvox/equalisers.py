"""Festival's share of evening out the units: a mild all-pole filter at each pitchmark.

Festival's only filter that changes with time is that of LPC synthesis. Given the plain recording as
its residual and these coefficients, it moves each unit towards the spectrum expected in its context.
"""

from pathlib import Path

import numpy as np

from ..audio import FloatArray, mel_warped
from ..storage.database import Database
from ..storage.parameters import PARTS
from ..synth.lma_filter import between_rows
from .est import track_bytes

FOLDER, SUFFIX = "eq", ".lpc"
ORDER = 14
BINS = 65


def write_equalisers(folder: Path, database: Database, changes: FloatArray, rate: int) -> None:
    """`changes` is [unit, part, mel-cepstrum]."""
    (folder / FOLDER).mkdir(exist_ok=True)
    reflections = _reflections(changes.reshape(-1, changes.shape[2]), rate)
    first, _, end = database.units.cuts.T
    centres = (first[:, None] + (end - first)[:, None] * (np.arange(PARTS) + 0.5) / PARTS).ravel() - 0.5
    places = np.interp(
        np.arange(len(database.frames.sample)), np.maximum.accumulate(centres), np.arange(len(centres))
    )
    for number, id in enumerate(database.recordings):
        frames = slice(*database.frames.first[number : number + 2])
        # Reflection coefficients, because filters between two stable ones are then stable too.
        channels = _predictors(between_rows(reflections, places[frames]).T.copy()).T
        (folder / FOLDER / f"{id}{SUFFIX}").write_bytes(
            track_bytes(database.frames.sample[frames] / rate, channels)
        )


def _reflections(cepstra: FloatArray, rate: int) -> FloatArray:
    """Of the all-pole filters nearest to the given ones, by Levinson's recursion."""
    cosines = np.cos(np.arange(1, cepstra.shape[1])[:, None] * mel_warped(BINS, rate)).astype(np.float32)
    to_lags = np.fft.irfft(np.eye(BINS))[:, : ORDER + 1].astype(np.float32)
    lags = to_lags.T @ np.exp(2 * cepstra[:, 1:] @ cosines).T
    predictors, reflections = np.zeros((2, ORDER, len(cepstra)), np.float32)
    error = lags[0].copy()
    for order in range(ORDER):
        reflections[order] = (lags[order + 1] - (predictors[:order] * lags[order:0:-1]).sum(axis=0)) / error
        _step_up(predictors, order, reflections[order])
        error *= 1 - reflections[order] ** 2
    return np.ascontiguousarray(reflections.T)


def _predictors(reflections: FloatArray) -> FloatArray:
    """[channel, frame]. Channel 0 is the gain, which Festival ignores."""
    channels = np.ones((ORDER + 1, reflections.shape[1]), np.float32)
    for order in range(ORDER):
        _step_up(channels[1:], order, reflections[order])
    return channels


def _step_up(predictors: FloatArray, order: int, reflection: FloatArray) -> None:
    predictors[:order] -= reflection * predictors[:order][::-1]
    predictors[order] = reflection
