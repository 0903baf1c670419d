"""From words to samples, by unit selection or by cepstral synthesis."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, soft_limit
from ..errors import InputError
from ..phoneset import PhoneSet
from ..storage import database, parameters
from ..storage.costs import PYTHON_COSTS, Costs
from ..storage.voice_folder import VoiceFolder
from ..utterance import Segment, Word
from .cepstral import geminated_seconds, synthesize_cepstral
from .equaliser import equalised
from .psola import overlap_add
from .runs import splice
from .selection import select_units

ENGINES = ("units", "cepstral")
RANGES = {"rate": (0.5, 3.0), "pitch": (0.5, 2.0), "volume": (0.0, 4.0)}
LIMITER_KNEE, LIMITER_CEILING = 0.75, 0.98


class Settings(NamedTuple):
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    engine: str = ENGINES[0]
    units: str = database.UNIT_SIZES[0]

    def checked(self) -> "Settings":
        for name, (low, high) in RANGES.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise InputError(f"The {name} must be from {low:g} to {high:g}, not {value:g}.")
        for name, choices in (("engine", ENGINES), ("units", database.UNIT_SIZES)):
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"The {name} must be one of {', '.join(choices)}, not {value!r}.")
        return self


class Speech(NamedTuple):
    samples: FloatArray
    segments: list[Segment]
    ends: FloatArray  # of the segments, in seconds
    joins: list[float]  # when one recording gives way to another


class Engines:
    def __init__(
        self, folder: Path, phoneset: PhoneSet, sample_rate: int, costs: Costs = PYTHON_COSTS
    ) -> None:
        self._stored, self.rate, self._costs = VoiceFolder(folder), sample_rate, costs
        self.parameters = self._stored.parameters()
        if set(self.parameters.phones) != set(phoneset.names):
            raise InputError.at(
                folder, None, "the phone set has changed since the build. Build the voice again."
            )
        # In the order of the build, whatever has become of the order of the table since.
        self._phoneset = PhoneSet(phoneset[name] for name in self.parameters.phones)

    @cached_property
    def database(self) -> database.Database:
        return self._stored.database(self.parameters)

    def stream(self, words: Sequence[Word], settings: Settings) -> Iterator[Speech]:
        """One sentence in pieces that follow each other without a gap. Each is timed from its own start."""
        yield self.speak(words, settings)

    def speak(self, words: Sequence[Word], settings: Settings) -> Speech:
        targets = self.parameters.targets(words, self._phoneset)
        spectra = self.parameters.acoustics.sharpened(targets.spectra, targets.types == 0)
        seconds, closures = targets.seconds, 0 * targets.seconds
        if settings.engine == "cepstral":
            seconds, closures = geminated_seconds(targets, self.parameters, self._phoneset)
        seconds = seconds / settings.rate

        def f0_at(times: FloatArray) -> FloatArray:
            return settings.pitch * parameters.f0_contour(targets, seconds, self._phoneset, times)

        if settings.engine == "cepstral":
            f0_hz, joins = f0_at(np.arange(round(seconds.sum() * self.rate)) / self.rate), []
            samples = synthesize_cepstral(
                targets, spectra, seconds, closures / settings.rate, f0_hz, self.rate
            )
        else:
            chosen = select_units(self.database, targets, settings.units, self._costs)
            runs = splice(self.database, chosen, seconds)
            samples = overlap_add(self.database.frames, runs, f0_at, self._read, self.rate)
            samples = equalised(samples, self.database, chosen, targets, spectra, seconds, self.rate)
            joins = [run.times[0] for run in runs[1:]]
        samples = soft_limit(samples * np.float32(settings.volume), LIMITER_KNEE, LIMITER_CEILING)
        return Speech(samples, targets.segments, np.cumsum(seconds), joins)

    def _read(self, recording: int, first: int, end: int) -> FloatArray:
        return self._stored.samples(self.database.recordings[recording], first, end)
