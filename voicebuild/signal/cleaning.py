"""Takes the room out of a conditioned recording: its steady noise, and its own tone. Times never move."""

from collections.abc import Sequence

import numpy as np

from ..audio import Audio, FloatArray
from .conditioning import at_standard_level
from .noise import STEP_SECONDS, denoising_gains
from .spectra import from_short_time_spectra, short_time_spectra
from .tone import measure_tone, tone_gains


def cleaned(audio: Audio, usual_tone: Sequence[float] = ()) -> Audio:
    """Without `usual_tone`, only the noise is removed."""
    spectra, power = _denoised(audio)
    if len(usual_tone):
        spectra *= tone_gains(
            measure_tone(power, audio.rate), np.array(usual_tone), power.shape[1], audio.rate
        )
    samples = from_short_time_spectra(spectra, len(audio.samples))
    return audio._replace(samples=at_standard_level(samples, audio.rate))


def tone_of(audio: Audio) -> FloatArray:
    """The median of this over a corpus is its usual tone."""
    return measure_tone(_denoised(audio)[1], audio.rate).terms


def _denoised(audio: Audio) -> tuple[np.ndarray, FloatArray]:
    """The short-time spectra, and their power."""
    spectra = short_time_spectra(audio.samples, round(STEP_SECONDS * audio.rate))
    power = np.square(spectra.real) + np.square(spectra.imag)
    gains = denoising_gains(power)
    return spectra * gains, power * np.square(gains)
