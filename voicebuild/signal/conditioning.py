"""Makes recordings alike: no offset, step or hum, one sample rate, one level. Times never move."""

import numpy as np
import soxr
from scipy.fft import irfft, rfft

from ..audio import Audio, FloatArray, soft_limit
from .spectra import fast_size, frame_power, speech_power

SPEECH_RMS = 0.07
# Festival adds overlapping periods as 16-bit numbers, which wrap round, so peaks need headroom.
LIMITER_KNEE, LIMITER_CEILING = 0.5, 0.7
RUMBLE_HZ = (35.0, 60.0)  # nothing passes below the first, everything above the second
MAINS_HZ = (50.0, 60.0)
HUM_BAND_HZ = 500.0
HUM_PROMINENCE = 10.0  # power of a mains line over its surroundings
FRAME_SECONDS = 0.02
FADE_SECONDS = 0.01
LEAST_PAUSE_SECONDS = 0.25
SIZE_STEP = 8192


def condition(audio: Audio, rate: int) -> Audio:
    samples = _without_offset(audio)
    if audio.rate != rate:
        samples = soxr.resample(samples, audio.rate, rate)
    return Audio(at_standard_level(_without_rumble_and_hum(samples, rate), rate), rate)


def with_a_pause(audio: Audio) -> Audio:
    """Adds near silence to the end of a recording trimmed so tightly that it has no pause to lend a voice."""
    quiet = frame_power(audio.samples, round(FRAME_SECONDS * audio.rate)) < (SPEECH_RMS / 8) ** 2
    if (
        np.diff(np.flatnonzero(np.concatenate([[True], ~quiet, [True]]))).max() * FRAME_SECONDS
        > LEAST_PAUSE_SECONDS
    ):
        return audio
    hush = np.random.default_rng(0).normal(0, SPEECH_RMS / 500, round(2 * LEAST_PAUSE_SECONDS * audio.rate))
    return audio._replace(samples=np.concatenate([audio.samples, hush], dtype=np.float32))


def _without_offset(audio: Audio) -> FloatArray:
    """Runs of digital zeros carry no offset; subtracting it there too would leave a step."""
    samples = audio.samples.astype(np.float32)
    zero_runs = np.flatnonzero(np.diff(samples == 0, prepend=False, append=False)).reshape(-1, 2)
    gaps = zero_runs[zero_runs[:, 1] - zero_runs[:, 0] >= audio.rate // 500]
    live = np.concatenate([[0], gaps.ravel(), [len(samples)]]).reshape(-1, 2)
    offset = samples.sum(dtype=np.float64) / max(1, np.diff(live).sum())
    for start, end in live:
        samples[start:end] -= np.float32(offset)
    if (width := min(round(FADE_SECONDS * audio.rate), len(samples) // 2)) > 0:
        fade = np.linspace(0, 1, width, dtype=np.float32)
        samples[:width] *= fade
        samples[-width:] *= fade[::-1]
    return samples


def _usual_size(least: int) -> int:
    """Few different sizes, since planning a transform costs as much as doing it."""
    return fast_size(-(-least // SIZE_STEP)) * SIZE_STEP


def _without_rumble_and_hum(samples: FloatArray, rate: int) -> FloatArray:
    size = _usual_size(len(samples) + rate // 4)
    spectrum = rfft(samples, size)
    low = spectrum[: fast_size(int(HUM_BAND_HZ * size / rate)) + 1]
    hz = np.arange(len(low)) * (rate / size)
    low *= np.sin(np.pi / 2 * np.clip((hz - RUMBLE_HZ[0]) / (RUMBLE_HZ[1] - RUMBLE_HZ[0]), 0, 1)) ** 2
    band = irfft(low)
    length = len(samples) * len(band) // size
    low -= rfft(_hum(band[:length], rate * len(band) / size), len(band))
    return irfft(spectrum, size)[: len(samples)]


def _hum(band: FloatArray, rate: float) -> FloatArray:
    """The mains harmonics, fitted in the pauses. A notch would also cut a low voice's fundamental."""
    hum = np.zeros_like(band)
    width = round(3 * FRAME_SECONDS * rate)
    power = frame_power(band, width)
    if len(power) < 8 or not power.any():
        return hum
    is_quiet = (power > 1e-6 * power.mean()) & (power <= 3 * np.percentile(power, 15))
    quiet = np.resize(np.repeat(is_quiet, width), len(band))
    if quiet.sum() < 0.25 * rate:
        return hum
    size = _usual_size(7 * len(band))
    spectrum = rfft(band * quiet, size)
    strength = np.square(spectrum.real) + np.square(spectrum.imag)
    bins_per_hz = size / rate
    lines = {mains * n for mains in MAINS_HZ for n in range(1, int((HUM_BAND_HZ - 30) / mains) + 1)}
    for line in sorted(lines):
        centre, near, far = (round(hz * bins_per_hz) for hz in (line, 0.008 * line, 10.0))
        peak = centre - near + int(strength[centre - near : centre + near + 1].argmax())
        if strength[peak] > HUM_PROMINENCE * np.median(strength[centre - far : centre + far]):
            phase = (2 * np.pi * peak / size) * np.arange(len(band)) + np.angle(spectrum[peak])
            hum += 2 * np.abs(spectrum[peak]) / quiet.sum() * np.cos(phase)
    return hum


def at_standard_level(samples: FloatArray, rate: int) -> FloatArray:
    power = frame_power(samples, round(FRAME_SECONDS * rate))
    if not power.any():
        return samples
    samples = samples * np.float32(SPEECH_RMS / np.sqrt(speech_power(power)))
    return soft_limit(samples, LIMITER_KNEE, LIMITER_CEILING)
