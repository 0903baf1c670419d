"""Turns each recording into a point that depends on who speaks, and little on the words or the microphone.

Frames are sorted into broad classes of sound that are learned from the corpus itself, and a recording's
point is how its own frames differ from each class's mean: a mean supervector, as in speaker verification.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from ..audio import Audio, FloatArray

RATE, WINDOW, STEP = 16000, 512, 256
BAND_HZ = (70.0, 7000.0)
BANDS = 50
TELEPHONE_BANDS = 36  # up to 3.4 kHz
CEPSTRA_PER_BAND = 0.6  # finer detail is mostly the pitch of the moment
FLOOR_DB = -25.0  # under each band's mean, which hides faint noise
SPEECH_DB = -18.0  # against the loud frames
CLASSES = 16
MODELS = 2  # from different random starts
SOFTNESS = 2.5

_EMPTY_BAND_DB = -60.0  # against a recording's strongest band
_MISSING_BAND_DB = -25.0  # against the same band of the other recordings
_BLOCK_FRAMES = 48
_PRIOR_FRAMES = 2
_TRAINING_RECORDINGS, _TRAINING_FRAMES, _TRAINING_ROUNDS = 300, 4000, 8
_RECORDINGS_TO_SPOIL = 10
_LEAST_VARIANCE = 0.16  # no person is steadier, but a synthesiser is
_LEAST_POWER = 1e-14
_NEPERS_PER_DB = np.log(10) / 10


class Voiceprints(NamedTuple):
    """One row for each recording. Its halves have the same speaker, but different words."""

    whole: FloatArray
    first_half: FloatArray
    second_half: FloatArray
    frames: FloatArray  # of speech


def band_levels(audio: Audio) -> FloatArray:
    """All that is needed of one recording: the log power of mel bands, by frame."""
    samples = audio.samples if audio.rate == RATE else soxr.resample(audio.samples, audio.rate, RATE)
    frames = sliding_window_view(np.pad(samples, (0, max(0, WINDOW - len(samples)))), WINDOW)[::STEP]
    window, filters = np.hanning(WINDOW).astype(np.float32), _filters().repeat(2, axis=0)
    power = np.empty((len(frames), BANDS), np.float32)
    # Small blocks stay in the cache, and any `norm` but the default keeps numpy's FFT in float32.
    for first in range(0, len(frames), _BLOCK_FRAMES):
        block = frames[first : first + _BLOCK_FRAMES]
        block = (block - block.mean(axis=1, keepdims=True)) * window
        parts = np.fft.rfft(block, norm="ortho").view(np.float32)
        power[first : first + _BLOCK_FRAMES] = (parts * parts) @ filters
    return np.log(power + _LEAST_POWER).astype(np.float16)


def voiceprints(recordings: Sequence[FloatArray]) -> Voiceprints:
    """From each recording's `band_levels`."""
    bands = _shared_bands(recordings)
    recordings = [levels[:, :bands] for levels in recordings]
    speech = [_cepstra(_power(levels)) for levels in recordings]
    frames = np.vstack(_spread(speech, _TRAINING_RECORDINGS))
    classes = _Classes(frames[:: max(1, len(frames) // _TRAINING_FRAMES)])
    points = [classes.points(cepstra) for cepstra in speech]
    stacked = np.array(points, np.float32)
    nuisances = _nuisances(_spread(recordings, _RECORDINGS_TO_SPOIL), classes)
    stacked -= stacked @ nuisances @ nuisances.T
    stacked -= stacked.mean(axis=0)
    return Voiceprints(stacked[:, 0], stacked[:, 1], stacked[:, 2], np.array(list(map(len, speech))))


def _spread(recordings: Sequence[FloatArray], count: int) -> Sequence[FloatArray]:
    return recordings[:: max(1, len(recordings) // count)]


def _shared_bands(recordings: Sequence[FloatArray]) -> int:
    """How many bands all of them have, so that a speaker's phone recordings compare with their others."""
    levels = np.log([_power(levels).mean(axis=0) for levels in recordings]) / _NEPERS_PER_DB
    levels -= levels.max(axis=1, keepdims=True)
    is_lacking = levels.min(axis=0) < np.maximum(_EMPTY_BAND_DB, np.median(levels, axis=0) + _MISSING_BAND_DB)
    lacking = np.flatnonzero(is_lacking[TELEPHONE_BANDS:])
    # The band or two below a cut-off are already on its slope.
    return TELEPHONE_BANDS + max(0, int(lacking[0]) - 2) if len(lacking) else BANDS


def _power(levels: FloatArray) -> FloatArray:
    return np.exp(levels.astype(np.float32))


def _cepstra(power: FloatArray) -> FloatArray:
    """Of the frames of speech, less their mean, which is where a microphone's colour lies."""
    levels = np.log(power + power.mean(axis=0) * np.float32(10 ** (FLOOR_DB / 10)))
    loudness = levels.mean(axis=1)
    is_speech = loudness >= np.percentile(loudness, 95) + SPEECH_DB * _NEPERS_PER_DB
    cepstra = levels[is_speech] @ _cosines(power.shape[1])
    return cepstra - cepstra.mean(axis=0)


class _Classes:
    """K-means clusters of frames, to which a frame belongs by degrees. Arrays begin with the model's axis."""

    def __init__(self, frames: FloatArray) -> None:
        # Half-way to equal variances, so that the broad shape of the spectrum still counts most.
        self._scale = (frames.var(axis=0) + 1e-6) ** -0.25
        shapes = frames * self._scale
        self._centres = shapes[np.random.default_rng(0).choice(len(shapes), (MODELS, CLASSES))]
        for _ in range(_TRAINING_ROUNDS):
            members = np.eye(CLASSES, dtype=np.float32)[self._fit(frames).argmax(axis=2)]
            self._centres = members.transpose(0, 2, 1) @ shapes / np.maximum(1, members.sum(1))[..., None]
        self._variance = float(np.mean((shapes - members @ self._centres) ** 2)) + 1e-6
        shares = self._shares(frames)
        counts = shares.sum(axis=1)[..., None] + 1e-6
        self._means = shares.transpose(0, 2, 1) @ frames / counts
        residue = (frames - shares @ self._means).reshape(-1, frames.shape[1])
        variances, axes = np.linalg.eigh(residue.T @ residue / len(residue))
        self._whitening = axes / np.sqrt(np.maximum(variances, _LEAST_VARIANCE))
        self._weights = np.sqrt(counts / counts.sum())

    def points(self, frames: FloatArray) -> FloatArray:
        """Of all the frames, of their first half, and of their second."""
        shares, middle = self._shares(frames).transpose(0, 2, 1), (len(frames) + 1) // 2
        halves = (slice(middle), slice(middle, None))
        counts = np.array([shares[..., half].sum(axis=2, keepdims=True) for half in halves])
        excess = np.array([shares[..., half] @ frames[half] for half in halves]) - counts * self._means
        counts, excess = (np.concatenate([table.sum(0, keepdims=True), table]) for table in (counts, excess))
        # An offset that all classes share is the microphone's, or comes from which sounds were said.
        excess -= counts * excess.sum(axis=2, keepdims=True) / np.maximum(1, counts.sum(2, keepdims=True))
        return np.reshape(excess / (counts + _PRIOR_FRAMES) @ self._whitening * self._weights, (3, -1))

    def _fit(self, frames: FloatArray) -> FloatArray:
        products = (frames * self._scale) @ self._centres.transpose(0, 2, 1)
        return np.asarray(products - (self._centres**2).sum(axis=2)[:, None] / 2)

    def _shares(self, frames: FloatArray) -> FloatArray:
        fit = self._fit(frames) / (SOFTNESS * self._variance)
        odds = np.exp(fit - fit.max(axis=2, keepdims=True))
        return np.asarray(odds / odds.sum(axis=2, keepdims=True))


def _nuisances(recordings: Sequence[FloatArray], classes: _Classes) -> FloatArray:
    """The directions in which hiss, rumble and a room's echo would move these recordings, as columns."""
    chance, moves = np.random.default_rng(0), []
    hiss = _filters().sum(axis=0)[: recordings[0].shape[1]]
    for power in map(_power, recordings):
        flutter = np.asarray(chance.gamma(3, 1 / 3, power.shape), np.float32)
        noises = [shape / shape.sum() * power.sum(axis=1).mean() / 100 for shape in (hiss, 1 / hiss)]
        echo = sum(0.05 * 0.7**delay * np.roll(power, delay + 1, axis=0) for delay in range(12))
        clean, *spoiled = (
            classes.points(_cepstra(power + added * flutter))[0] for added in (0, *noises, echo)
        )
        moves.append(spoiled - clean)
    return np.asarray(np.linalg.qr(np.mean(moves, axis=0).T)[0], np.float32)


@cache
def _filters() -> FloatArray:
    mels = np.log1p(np.fft.rfftfreq(WINDOW, 1 / RATE) / 700)
    edges = np.linspace(np.log1p(BAND_HZ[0] / 700), np.log1p(BAND_HZ[1] / 700), BANDS + 2)
    slopes = 1 - np.abs(mels[:, None] - edges[1:-1]) / (edges[1] - edges[0])
    return np.asarray(np.maximum(0, slopes), np.float32)


@cache
def _cosines(bands: int) -> FloatArray:
    orders = np.arange(1, round(CEPSTRA_PER_BAND * bands) + 1)
    phases = np.pi / bands * np.outer(np.arange(bands) + 0.5, orders)
    return np.asarray(np.cos(phases) * np.sqrt(2 / bands), np.float32)
