"""Spectral envelopes free of the harmonics, after Morise's CheapTrick (2015), and periodicity by band."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dct, idct, rfft

from ..audio import Audio, BoolArray, FloatArray, mel_warped
from ..storage.acoustic_frames import CEPSTRUM_COUNT, band_weights
from .cepstra import POWER_FLOOR, hann_windows
from .spectra import fast_size

UNVOICED_HZ = 220.0  # sets the window of an unvoiced frame: short, to keep a burst sharp
LOWEST_HZ = 65.0
RECOVERY = -0.15  # CheapTrick's q1: gives back the peaks that smoothing flattened


def envelopes(audio: Audio, times: FloatArray, f0_hz: FloatArray, voiced: BoolArray) -> FloatArray:
    """[frame, cepstrum]. A flat envelope of 1 is white noise, or pulses, of unit power."""
    hz = np.where(voiced, np.maximum(f0_hz, LOWEST_HZ), UNVOICED_HZ).astype(np.float32)[:, None]
    size = fast_size(round(3 * audio.rate / LOWEST_HZ))
    spectra = _spectra(audio, times, 1.5 * audio.rate / hz[:, 0], size)
    power, bins = (
        np.square(spectra.real) + np.square(spectra.imag),
        np.arange(size // 2 + 1, dtype=np.float32),
    )

    # Below the fundamental there is nothing to measure, so the spectrum is mirrored there.
    f0_bins = hz * size / audio.rate
    low = bins[: int(f0_bins.max()) + 1]
    mirrored = np.take_along_axis(power, np.rint(f0_bins - low).clip(0).astype(int), 1)
    power[:, : len(low)] += mirrored * (low < f0_bins) * voiced[:, None]

    periods = bins * (hz / audio.rate)  # each lag or quefrency, in periods
    smooth = idct(dct(power.astype(float), 1) * np.sinc(2 / 3 * periods), 1)
    log_amplitude = np.log(np.maximum(smooth, 0).astype(np.float32) + np.float32(POWER_FLOOR)) / 2
    lifter = np.sinc(periods) * (1 - 2 * RECOVERY + 2 * RECOVERY * np.cos(2 * np.pi * periods))
    return idct(dct(log_amplitude, 1) * lifter, 1) @ _to_mel_cepstra(len(bins), audio.rate)


def periodicity(audio: Audio, times: FloatArray, f0_hz: FloatArray) -> FloatArray:
    """[frame, band]: the coherence of the periods before and after each time, from 0 to 1.

    Its magnitude is taken, so a period that is a little off does not count as noise.
    """
    period = 1 / np.maximum(f0_hz, LOWEST_HZ)
    size = fast_size(round(3 * audio.rate / LOWEST_HZ))
    before, after = (
        _spectra(audio, times + side * period, 1.5 * audio.rate * period, size) for side in (-0.5, 0.5)
    )
    bands = np.square(band_weights(size // 2 + 1, audio.rate).T)
    cross = before * after.conj()
    powers = [(np.square(side.real) + np.square(side.imag)) @ bands for side in (before, after)]
    return np.hypot(cross.real @ bands, cross.imag @ bands) / np.sqrt(powers[0] * powers[1] + 1e-20)


def _spectra(audio: Audio, times: FloatArray, half_widths: FloatArray, size: int) -> np.ndarray:
    centres = np.rint(times * audio.rate).astype(int).clip(0, len(audio.samples))
    frames = sliding_window_view(np.pad(audio.samples, size // 2), size)[centres]
    return rfft(frames * hann_windows(size)[np.rint(half_widths).astype(int).clip(1, size // 2)])


@cache
def _to_mel_cepstra(bins: int, rate: int) -> FloatArray:
    """[bin, cepstrum]: least squares, with equal weight along the mel axis."""
    warped = mel_warped(bins, rate)
    weights = np.sqrt(np.gradient(warped))
    cosines = np.cos(warped[:, None] * np.arange(CEPSTRUM_COUNT))
    return (np.linalg.pinv(cosines * weights[:, None]) * weights).T.astype(np.float32)
