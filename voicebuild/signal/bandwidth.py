"""How high a recording's speech really reaches, whatever its sample rate."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft, rfftfreq
from scipy.ndimage import uniform_filter1d

from ..audio import Audio
from .noise import STEP_SECONDS, noise_spectrum
from .spectra import speech_power

VOICE_RATES = (16000, 22050, 24000)
LOWEST_HZ = 100
BAND_BINS = 7  # about 300 Hz
LEAST_OVER_NOISE = 6.0  # in power
LEAST_SHARE = 2e-5  # of the speech's mean power: fainter than this, a band is only a filter's skirt
OVERSHOOT = 1.06  # bandwidth this far past half a rate is that skirt too


def bandwidth_hz(audio: Audio) -> float:
    """The top of the highest band that the recording's loudest moments there lift clear of its pauses."""
    width = 2 * round(STEP_SECONDS * audio.rate)
    # A window with low side lobes, or the vowels would leak into bands that are empty.
    frames = sliding_window_view(audio.samples, width)[:: width // 2] * np.blackman(width).astype(np.float32)
    hz = rfftfreq(width, 1 / audio.rate)
    power = np.abs(rfft(frames)) ** 2 * (hz > LOWEST_HZ)
    noise = noise_spectrum(power)
    bands = uniform_filter1d(power, BAND_BINS)
    floor = np.percentile(bands, 20, axis=0) if noise is None else uniform_filter1d(noise, BAND_BINS)
    speech = speech_power(power[:, hz < VOICE_RATES[0] / 2].mean(axis=1))
    held = np.percentile(bands, 98, axis=0) > np.maximum(LEAST_OVER_NOISE * floor, LEAST_SHARE * speech)
    return float(hz[held].max(initial=0))


def voice_rate(bandwidth: float) -> int:
    return next((rate for rate in VOICE_RATES if bandwidth <= OVERSHOOT * rate / 2), VOICE_RATES[-1])
