"""Cepstral synthesis: pulses and noise through a log magnitude approximation (LMA) filter."""

from functools import cache

import numpy as np

from ..audio import FloatArray, mel_warped
from ..phoneset import PhoneSet
from .context import COLUMN
from .parameters import PARTS, Parameters, Targets, f0_contour

STEP_SECONDS = 0.005
RESPONSE_SECONDS = 0.032  # the filter's impulse response has died away by then
# The gemination rule of Tadesse Anberbir and Takara.
CONTINUANT_SECONDS, CLOSURE_SECONDS = 0.09, 0.10
NOISE_FROM_HZ = (3500.0, 7000.0)  # voiced speech turns from pulses to breath over this band
# Numerator of the [4/4] Pade approximant of exp(x); the denominator is the same at -x.
PADE = (1 / 1680, 1 / 84, 3 / 28, 1 / 2, 1.0)
STAGES = 4  # in cascade, which keeps each one's x within the approximant's range
BATCH = 256


def geminated_seconds(
    targets: Targets, parameters: Parameters, phoneset: PhoneSet
) -> tuple[FloatArray, FloatArray]:
    """Each segment's length by the gemination rule, and how much of it is added closure."""
    phones = [phoneset.names.index(segment.phone) for segment in targets.segments]
    long = targets.contexts[:, COLUMN["long"]]
    is_stop = np.array([phoneset[segment.phone].has_closure for segment in targets.segments])
    single = targets.seconds - long * parameters.prosody.geminate_seconds[phones]
    return single + long * np.where(
        is_stop, CLOSURE_SECONDS, CONTINUANT_SECONDS
    ), long * is_stop * CLOSURE_SECONDS


def synthesize_cepstral(
    targets: Targets,
    parameters: Parameters,
    phoneset: PhoneSet,
    seconds: FloatArray,
    closures: FloatArray,
    pitch: float,
    rate: int,
) -> FloatArray:
    step, length = round(STEP_SECONDS * rate), round(float(seconds.sum()) * rate)
    times = np.arange(-(-length // step) + 1) * (step / rate)
    tracks = _tracks(targets, parameters, seconds, closures, times)
    f0_hz = pitch * f0_contour(
        targets, seconds, phoneset, np.arange((len(times) + 1) * step) / rate - step / rate
    )
    pulses = _pulses(f0_hz, rate)
    noise = np.random.default_rng(0).standard_normal(len(pulses), np.float32)

    size = 1 << round(np.log2(RESPONSE_SECONDS * rate + 2 * step))
    window = np.hanning(2 * step + 1)[:-1].astype(np.float32)
    breath = np.interp(np.fft.rfftfreq(size, 1 / rate), NOISE_FROM_HZ, (0.0, 0.7)).astype(np.float32)
    output = np.zeros(len(times) * step + size)
    for start in range(0, len(times), BATCH):
        batch = tracks[start : start + BATCH]
        places = (start + np.arange(len(batch)))[:, None] * step + np.arange(size)
        periodic = np.clip(3 * batch[:, -1:] - 1, 0, 1) * (1 - breath)
        excitation = np.sqrt(periodic) * np.fft.rfft(pulses[places[:, : 2 * step]] * window, size)
        excitation += np.sqrt(1 - periodic) * np.fft.rfft(noise[places[:, : 2 * step]] * window, size)
        responses = np.fft.irfft(excitation * lma_response(batch[:, :-1], size, rate), size)
        output += np.bincount(places.ravel(), responses.ravel(), len(output))
    return output[step : step + length].astype(np.float32)


def lma_response(cepstra: FloatArray, size: int, rate: int) -> np.ndarray:
    """The LMA filter's frequency response for each row of mel-cepstra.

    The filter is a cascade of Pade approximants to exp(F(z)), where F is the cepstral series. Running
    it as a product of spectra gives the recursion's result without a loop over samples.
    """
    series = (cepstra[:, 1:] / STAGES) @ _delays(size, rate, cepstra.shape[1])
    square = series * series
    even = (PADE[0] * square + PADE[2]) * square + PADE[4]
    odd = (PADE[1] * square + PADE[3]) * series
    return np.exp(cepstra[:, :1]) * ((even + odd) / (even - odd)) ** STAGES


@cache
def _delays(size: int, rate: int, count: int) -> np.ndarray:
    return np.exp(-1j * np.arange(1, count)[:, None] * mel_warped(size // 2 + 1, rate)).astype(np.complex64)


def _tracks(
    targets: Targets, parameters: Parameters, seconds: FloatArray, closures: FloatArray, times: FloatArray
) -> FloatArray:
    """Cepstra and voicing at each of `times`, moving straight from one part's target to the next."""
    spectra, silent = targets.spectra, targets.types == 0
    speech_mean = spectra[~silent].mean(axis=(0, 1))
    # Averages are blunter than speech, which would muffle the formants.
    spectra = np.where(
        silent[:, None, None], spectra, speech_mean + (spectra - speech_mean) * parameters.acoustics.spread
    )
    spectra[..., 0] -= _log_gain(spectra) - _log_gain(targets.spectra)

    # Each part has two knots, which are apart only where a closure or a pause is held.
    held = np.zeros((len(seconds), PARTS))
    held[np.arange(len(seconds)), spectra[:, :-1, 0].argmin(axis=1)] = closures
    held[silent] = 0.8 * seconds[silent, None] / PARTS
    lengths = ((seconds - held.sum(axis=1))[:, None] / PARTS + held).ravel()
    centres = np.cumsum(lengths) - lengths / 2
    knots = (centres[:, None] + held.reshape(-1, 1) * (-0.5, 0.5)).ravel()
    position = np.interp(times, knots, np.repeat(np.arange(len(centres)), 2))
    parts = spectra.reshape(len(centres), -1)
    below = np.minimum(position.astype(int), len(parts) - 2)
    return (parts[below] + (position - below)[:, None] * (parts[below + 1] - parts[below])).astype(np.float32)


def _log_gain(spectra: FloatArray) -> FloatArray:
    cosines = np.cos(np.arange(spectra.shape[-1] - 1)[:, None] * np.linspace(0, np.pi, 64))
    return 0.5 * np.log(np.exp(2 * spectra[..., :-1] @ cosines).mean(axis=-1))


def _pulses(f0_hz: FloatArray, rate: int) -> FloatArray:
    """A pulse train of unit power, with no offset."""
    starts = np.diff(np.floor(np.cumsum(f0_hz) / rate), prepend=0)
    return (starts * np.sqrt(rate / f0_hz) - np.sqrt(f0_hz / rate)).astype(np.float32)
