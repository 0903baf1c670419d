"""Judges one recording as it came: silent, clipped, noisy or cut off.

Offset, mains hum and runs of digital zeros do not count, since the build removes them.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..audio import Audio, BoolArray, FloatArray

SHORTEST_SECONDS = 0.25
# The loud frames, against full scale.
SILENT_DB = -75.0
QUIET_DB = -50.0
# Loud frames over the noise floor.
SPOILING_NOISE_DB = 24.0
AUDIBLE_NOISE_DB = 30.0
NO_SPEECH_DB = 10.0
# Shares of the samples of speech.
SPOILING_CLIPPING = 0.004
AUDIBLE_CLIPPING = 0.0005
SPOILING_SMEARED_CLIPPING = 0.005
CUT_OFF_DB = -12.0  # the first or last two frames, against the loud frames

OTHER_VOICE = "other_voice"  # a kind of fault that shows only beside other recordings

_FRAME_SECONDS = 0.032
_WORD_FRAMES = 6
_BLOCK_FRAMES = 48
_BAND_EDGES_HZ = (200, 500, 1000, 1500, 2000, 3000, 4000, 7000)  # the strong hum lies below them
_HISTOGRAM_BINS = 24  # from the resting level to the peak


class Fault(NamedTuple):
    message: str
    spoils: bool  # the recording cannot be used; otherwise this is a warning
    bearable: bool = False  # it spoils only beside better recordings
    kind: str = ""  # unreadable, empty, silent, quiet, no_speech, noisy, clipped, cut_start or cut_end
    value: float = 0.0  # seconds if empty, decibels if quiet or noisy, the share if clipped


class Levels(NamedTuple):
    speech_db: float  # of the loud frames, against full scale
    over_noise_db: float
    first_db: float  # these two against the loud frames
    last_db: float
    is_speech: BoolArray  # for each frame


def audio_faults(audio: Audio, levels: Levels | None = None) -> list[Fault]:
    """Those that spoil it come first. Pass `levels` if they are already measured."""
    if audio.seconds < SHORTEST_SECONDS:
        message = f"the recording is nearly empty: it lasts {audio.seconds:.2f} s. Record it again."
        return [Fault(message, True, kind="empty", value=audio.seconds)]
    levels = levels or measure_levels(audio)
    if levels is None or levels.speech_db < (QUIET_DB if levels.over_noise_db < NO_SPEECH_DB else SILENT_DB):
        return [
            Fault("the recording is silent. Check the microphone, and record it again.", True, kind="silent")
        ]
    faults = [_clipping(audio, levels), _noise(levels)]
    if levels.over_noise_db >= SPOILING_NOISE_DB:
        faults += [_cut_off("start", levels.first_db), _cut_off("end", levels.last_db)]
    if levels.speech_db < QUIET_DB:
        message = f"the recording is very quiet ({levels.speech_db:.0f} dB). Raise the microphone's level."
        faults.append(Fault(message, False, kind="quiet", value=levels.speech_db))
    return sorted(filter(None, faults), key=lambda fault: not fault.spoils)


def judged_together(corpus: Sequence[Sequence[Fault]]) -> list[list[Fault]]:
    """Where most recordings are noisy or clipped, they are the best there is, and only get a warning."""
    poor = sum(any(fault.spoils and fault.bearable for fault in faults) for faults in corpus)
    lenient = poor > len(corpus) / 2
    return [
        [fault._replace(spoils=False) if lenient and fault.bearable else fault for fault in faults]
        for faults in corpus
    ]


def measure_levels(audio: Audio) -> Levels | None:
    """None for digital silence."""
    frames = _frames(audio)
    if len(frames) == 0:
        return None
    bands = _band_powers(frames, audio.rate)
    power = bands.sum(axis=1)
    live = np.flatnonzero(power > 1e-16)
    if len(live) == 0:
        return None
    # Zeros padded on at the ends say nothing of the noise; a gate's zeros between words do.
    inner = slice(live[0], live[-1] + 1)
    count = inner.stop - inner.start
    ranked = np.sort(power[live])
    # The second term finds one word in a long take.
    loud = max(ranked[len(live) * 19 // 20], ranked[-_WORD_FRAMES:][0] / 4)
    # Band by band, so that speech without a pause still shows its floor.
    floor = np.sort(bands[inner], axis=0)[count // 20].sum()
    return Levels(
        _decibels(loud),
        _decibels(loud) - _decibels(floor),
        # One frame may hold only the step between an offset and a codec's padding.
        _decibels(power[:2].min() / loud),
        _decibels(power[-2:].min() / loud),
        power > loud / 100,
    )


def _frames(audio: Audio) -> FloatArray:
    width = round(_FRAME_SECONDS * audio.rate / 32) * 32
    return audio.samples[: len(audio.samples) // width * width].reshape(-1, width)


def _band_powers(frames: FloatArray, rate: int) -> FloatArray:
    width = frames.shape[1]
    edges = np.unique(np.minimum(_BAND_EDGES_HZ, rate // 2) * width // rate)
    bands = np.empty((len(frames), len(edges) - 1))
    # Small blocks stay in the cache, and any `norm` but the default keeps numpy's FFT in float32.
    for start in range(0, len(frames), _BLOCK_FRAMES):
        block = frames[start : start + _BLOCK_FRAMES]
        block = (block - block.mean(axis=1, keepdims=True)) * _window(width)
        parts = np.fft.rfft(block, norm="ortho").view(block.dtype)[:, : 2 * edges[-1]]
        bands[start : start + _BLOCK_FRAMES] = np.add.reduceat(parts * parts, 2 * edges[:-1], axis=1)
    return bands


@cache
def _window(width: int) -> FloatArray:
    """Scaled so that a frame's bins add up to its mean square."""
    window = np.hanning(width)
    return (window / np.sqrt(np.sum(window**2) / 2)).astype(np.float32)


def _decibels(power: float) -> float:
    return float(10 * np.log10(max(power, 1e-20)))


def _noise(levels: Levels) -> Fault | None:
    margin = levels.over_noise_db
    if margin < NO_SPEECH_DB:
        message = "the recording is only noise, or too noisy to hear speech in. Check the microphone."
        return Fault(message, True, kind="no_speech", value=margin)
    if margin >= AUDIBLE_NOISE_DB:
        return None
    spoils = margin < SPOILING_NOISE_DB
    message = (
        f"the recording is {'' if spoils else 'somewhat '}noisy: the speech is {int(margin)} dB above the "
        f"background, and should be {AUDIBLE_NOISE_DB:.0f}. Record it in a quieter place."
    )
    return Fault(message, spoils, bearable=True, kind="noisy", value=margin)


def _clipping(audio: Audio, levels: Levels) -> Fault | None:
    flat, smeared = clipped_shares(audio, levels)
    share = max(flat, smeared if smeared >= SPOILING_SMEARED_CLIPPING else 0)
    if share < AUDIBLE_CLIPPING:
        return None
    spoils = share >= SPOILING_CLIPPING
    message = (
        f"the recording is {'' if spoils else 'slightly '}clipped: {min(1, share):.2%} of the speech is "
        "flattened. Record it again with the microphone's level lower."
    )
    return Fault(message, spoils, bearable=True, kind="clipped", value=float(min(1, share)))


def clipped_shares(audio: Audio, levels: Levels) -> tuple[float, float]:
    """How much of the speech lies flat at an extreme, and how much more than is natural lies near one.

    Neither depends on the level, so clipping shows after the recording was turned down.
    The second survives resampling and lossy coding, which ripple the flat tops.
    """
    frames, is_speech = _frames(audio), levels.is_speech
    speech = frames[is_speech]
    low, high = speech.min(), speech.max()
    tolerance = (high - low) / 2000
    flat = 0
    for at_extreme in (speech <= low + tolerance, speech >= high - tolerance):
        # Every recording has a highest sample or two, and beside an offset digital zeros are flat too.
        flat += max(0, int(np.count_nonzero(speech[at_extreme])) - 4)
    # Lone frames are passed over, because the step after digital zeros makes one.
    steady = frames[1:-1][is_speech[:-2] & is_speech[1:-1] & is_speech[2:]]
    centred = steady.ravel() - steady.mean() if steady.size else steady
    smeared = sum(_pile_up(side) for side in (centred, -centred) if side.size)
    return flat / speech.size, smeared / speech.size


def _pile_up(samples: FloatArray) -> int:
    """In speech each amplitude is rarer than the one below it. This counts the exceptions."""
    peak, lowest = samples.max(), _HISTOGRAM_BINS // 4
    heights = samples[samples > peak * lowest / _HISTOGRAM_BINS] / peak
    counts = np.bincount(np.minimum(heights * _HISTOGRAM_BINS, _HISTOGRAM_BINS - 1).astype(np.intp))[lowest:]
    return int(np.maximum(0, counts - 1.5 * np.minimum.accumulate(counts) - 8).sum())


def _cut_off(where: str, level_db: float) -> Fault | None:
    if level_db < CUT_OFF_DB:
        return None
    message = f"the speech seems cut off at the {where}. Leave half a second of silence there."
    return Fault(message, False, kind=f"cut_{where}")
