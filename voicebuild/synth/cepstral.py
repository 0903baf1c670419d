"""Cepstral synthesis: pulses and noise through a log magnitude approximation filter."""

import numpy as np

from ..audio import FloatArray
from ..phoneset import PhoneSet
from ..storage.context import COLUMN
from ..storage.parameters import PARTS, Parameters, Targets
from ..storage.tracks import between_rows
from .lma_filter import filtered, frame_times

STEP_SECONDS = 0.005
STEPS_OF_RINGING = 6  # the filter's response has died away by then
# The gemination rule of Tadesse Anberbir and Takara.
CONTINUANT_SECONDS, CLOSURE_SECONDS = 0.09, 0.10
BREATH = 0.3  # the amplitude of high-pitched noise in voiced speech; pure pulses buzz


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
    spectra: FloatArray,
    seconds: FloatArray,
    closures: FloatArray,
    f0_hz: FloatArray,
    rate: int,
) -> FloatArray:
    """`spectra` is [segment, part, channel], and `f0_hz` has a value for each sample."""
    step = round(STEP_SECONDS * rate)
    times = frame_times(len(f0_hz), step, rate)
    tracks = _tracks(targets, spectra, seconds, closures, times)
    periodic = np.interp(np.arange(len(f0_hz)) / rate, times, np.clip(3 * tracks[:, -1] - 1, 0, 1))
    noise = np.random.default_rng(0).standard_normal(len(f0_hz) + 2)
    voice = _pulses(f0_hz, rate) + BREATH * np.diff(noise, 2) / 2
    excitation = np.sqrt(periodic) * voice + np.sqrt(1 - periodic) * noise[2:]
    return filtered(excitation.astype(np.float32), tracks[:, :-1], step, STEPS_OF_RINGING, rate)


def _tracks(
    targets: Targets, spectra: FloatArray, seconds: FloatArray, closures: FloatArray, times: FloatArray
) -> FloatArray:
    """Cepstra and voicing at each of `times`, moving straight from one part's target to the next."""
    # Each part has two knots, which are apart only where a closure or a pause is held.
    held, silent = np.zeros((len(seconds), PARTS)), targets.types == 0
    held[np.arange(len(seconds)), spectra[:, :-1, 0].argmin(axis=1)] = closures
    held[silent] = 0.8 * seconds[silent, None] / PARTS
    lengths = ((seconds - held.sum(axis=1))[:, None] / PARTS + held).ravel()
    centres = np.cumsum(lengths) - lengths / 2
    knots = (centres[:, None] + held.reshape(-1, 1) * np.array([-0.5, 0.5])).ravel()
    places = np.interp(times, knots, np.repeat(np.arange(len(centres)), 2))
    return between_rows(spectra.reshape(len(centres), -1), places)


def _pulses(f0_hz: FloatArray, rate: int) -> FloatArray:
    """A pulse train of unit power, with no offset."""
    starts = np.diff(np.floor(np.cumsum(f0_hz) / rate), prepend=0)
    return starts * np.sqrt(rate / f0_hz) - np.sqrt(f0_hz / rate)
