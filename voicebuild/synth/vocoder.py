"""A mixed-excitation vocoder: each period is a pulse and a burst of noise through that moment's envelope."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, mel_warped
from ..storage.acoustic_frames import CEPSTRUM_COUNT, PERIODICITY, VOICING, band_weights
from ..storage.tracks import rows_at

GRID_SECONDS = 0.001
UNVOICED_HZ = 250.0  # how often the envelope of plain noise is renewed
RESPONSE_SECONDS = 0.032
LEAD_SECONDS = 0.004  # room for what the band weights and a fractional delay put before the pulse
VOICING_ONSET = (0.35, 0.6)  # the pulses fade in as the predicted voicing crosses this range
# Two periods also differ by the movement of pitch and formants, which is not noise.
NOISE_POWER = 2.0
NOISELESS_HZ = 800.0  # under this, a voiced sound's noise fades away: it would be heard as roughness
OFFSET_CUT = 0.45  # of the fundamental. A pulse train has an offset, which would thump at each onset
BATCH = 96  # periods at a time, to stay in the processor's cache


class _Tables(NamedTuple):
    log_amplitudes: FloatArray  # [cepstrum, bin]
    phases: FloatArray  # [cepstrum, bin]: the minimum phase
    bands: FloatArray  # [band, bin]
    angles: FloatArray  # of each bin
    taper: FloatArray  # a response cut off dead would buzz in every quiet band


def vocode(
    times: FloatArray, cepstra: FloatArray, frames: FloatArray, f0_hz: FloatArray, length: int, rate: int
) -> FloatArray:
    """The arrays have a row for each of `times`. Only periodicity and voicing are taken from `frames`."""
    grid = np.arange(0, length / rate + GRID_SECONDS, GRID_SECONDS)
    voiced = np.interp(grid, times, frames[:, VOICING]) > VOICING_ONSET[0]
    turns = np.cumsum(np.where(voiced, np.interp(grid, times, f0_hz), UNVOICED_HZ)) * GRID_SECONDS
    pulses = np.interp(np.arange(int(turns[-1]) + 2), turns, grid) * rate
    starts = pulses.astype(int)
    periods, delays = (values.astype(np.float32)[:, None] for values in (np.diff(starts), pulses - starts))
    pulse_times, starts = pulses[:-1] / rate, starts[:-1]
    cepstra, excitation = (rows_at(pulse_times, times, rows) for rows in (cepstra, frames[:, : VOICING + 1]))
    voicing = np.interp(excitation[:, VOICING, None], VOICING_ONSET, (0, 1)).astype(np.float32)
    unlike = (1 - excitation[:, PERIODICITY]).clip(0.01, 1)
    log_noise = np.log(1 - voicing * (1 - unlike**NOISE_POWER))

    size, lead = 32 * round(RESPONSE_SECONDS * rate / 32), round(LEAD_SECONDS * rate)
    tables = _tables(size, lead, rate)
    hz, offsets = tables.angles * np.float32(rate / 2 / np.pi), np.arange(size, dtype=np.float32) - lead
    lowness = 1 - (hz / NOISELESS_HZ).clip(0.05, 1) ** 2
    high_pass = (1 - 1 / (1 + 1j * hz / (OFFSET_CUT * np.median(f0_hz)))).astype(np.complex64)
    noise = np.random.default_rng(0).standard_normal(length + 3 * size, np.float32)
    noise_windows = np.lib.stride_tricks.sliding_window_view(noise, size)
    output = np.zeros(length + 3 * size, np.float32)
    for first in range(0, len(starts), BATCH):
        batch = slice(first, first + BATCH)
        noise_share = np.exp(log_noise[batch] @ tables.bands) * (1 - voicing[batch] * lowness)
        burst = noise_windows[starts[batch]] * ((offsets >= 0) & (offsets < periods[batch]))
        # With any `norm` but the default, numpy keeps the transform in float32.
        spectra = np.fft.rfft(burst, norm="ortho") * np.sqrt(noise_share)
        pulse = _unit_circle(-tables.angles * (lead + delays[:-1][batch])) * high_pass
        spectra += pulse * np.sqrt(periods[batch] / size * np.abs(1 - noise_share))
        spectra *= _unit_circle(cepstra[batch] @ tables.phases) * np.exp(
            cepstra[batch] @ tables.log_amplitudes
        )
        responses = np.fft.irfft(spectra, norm="ortho") * tables.taper
        for start, response in zip(starts[batch].tolist(), responses, strict=True):
            output[start : start + size] += response
    return output[lead : lead + length]


def _unit_circle(angles: FloatArray) -> np.ndarray:
    """exp(i * angles), which numpy would take far longer over."""
    points = np.empty(angles.shape, np.complex64)
    points.real, points.imag = np.cos(angles), np.sin(angles)
    return points


@cache
def _tables(size: int, lead: int, rate: int) -> _Tables:
    bins, places = size // 2 + 1, np.arange(size)
    turns = np.arange(CEPSTRUM_COUNT)[:, None] * mel_warped(bins, rate)
    taper = np.sin(np.pi / 2 * np.minimum(places / (0.75 * lead), places[::-1] / (size / 3)).clip(0, 1)) ** 2
    tables = (np.cos(turns), -np.sin(turns), band_weights(bins, rate), np.linspace(0, np.pi, bins), taper)
    return _Tables(*(table.astype(np.float32) for table in tables))
