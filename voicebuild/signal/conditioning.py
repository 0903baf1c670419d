"""Makes recordings alike: no offset, step or hum, one sample rate, one level. Times never move."""

import numpy as np
import soxr

from ..audio import Audio, FloatArray

SPEECH_RMS = 0.07
PEAK = 0.9
RUMBLE_HZ = (40.0, 62.0)  # nothing passes below the first, everything above the second
MAINS_HZ = (50.0, 60.0)
HUM_HARMONICS = 8
HUM_PROMINENCE = 12.0  # power of a mains line over its surroundings
FRAME_SECONDS = 0.02


def condition(audio: Audio, rate: int) -> Audio:
    samples = _without_offset(audio)
    if audio.rate != rate:
        samples = soxr.resample(samples, audio.rate, rate)
    return Audio(_at_standard_level(_without_hum(samples, rate), rate), rate)


def _without_offset(audio: Audio) -> FloatArray:
    """Runs of digital zeros carry no offset; subtracting it there too would leave a step."""
    samples = audio.samples.astype(np.float32)
    edges = np.flatnonzero(np.diff(samples == 0, prepend=False, append=False)).reshape(-1, 2)
    live = np.ones(len(samples), bool)
    for start, end in edges[edges[:, 1] - edges[:, 0] >= audio.rate // 500]:
        live[start:end] = False
    if live.any():
        np.subtract(samples, samples[live].mean(), out=samples, where=live)
    return samples


def _without_hum(samples: FloatArray, rate: int) -> FloatArray:
    """A zero-phase high-pass, and notches at those mains harmonics that stand out."""
    size = _fast_size(len(samples) + rate // 4)
    spectrum = np.fft.rfft(samples, size)
    hz = np.arange(int(size / rate * (max(MAINS_HZ) * HUM_HARMONICS + 20))) * (rate / size)
    power = np.abs(spectrum[: len(hz)]) ** 2
    gain = np.sin(np.pi / 2 * np.clip((hz - RUMBLE_HZ[0]) / (RUMBLE_HZ[1] - RUMBLE_HZ[0]), 0, 1)) ** 2
    for mains in MAINS_HZ:
        for harmonic in range(1, HUM_HARMONICS + 1):
            away = np.abs(hz - mains * harmonic)
            line, around = power[away < 0.5 + 0.1 * harmonic], power[(away > 2) & (away < 8)]
            if len(line) and len(around) and line.max() > HUM_PROMINENCE * around.mean():
                gain *= 1 - np.exp(-((away / (1.5 + 0.1 * harmonic)) ** 4))
    spectrum[: len(hz)] *= gain.astype(np.float32)
    return np.fft.irfft(spectrum, size)[: len(samples)]


def _fast_size(least: int) -> int:
    return min(odd << max(0, (-(-least // odd) - 1).bit_length()) for odd in (1, 3, 5, 9, 15, 25, 45))


def _at_standard_level(samples: FloatArray, rate: int) -> FloatArray:
    """Power is measured over speech alone, so the length of the silences does not matter."""
    width = round(FRAME_SECONDS * rate)
    frames = samples[: len(samples) // width * width].reshape(-1, width)
    power = np.einsum("ij,ij->i", frames, frames) / width
    if not power.any():
        return samples
    speech = power[power >= 0.01 * np.percentile(power, 95)]
    gain = min(SPEECH_RMS / np.sqrt(speech.mean()), PEAK / np.abs(samples).max())
    return samples * np.float32(gain)
