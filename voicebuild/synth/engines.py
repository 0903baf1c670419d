"""From words to samples: by unit selection, by the network and its vocoder, or by cepstral synthesis."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, soft_limit
from ..errors import InputError
from ..phoneset import PhoneSet
from ..storage import database, network, phrasing
from ..storage.acoustic_frames import CEPSTRA
from ..storage.checksums import damaged
from ..storage.costs import PYTHON_COSTS, Costs
from ..storage.pace import paced
from ..storage.plan import Plan
from ..storage.prediction import predict
from ..storage.voice_folder import VoiceFolder
from ..utterance import Segment, Utterance, Word
from . import pieces
from .cepstral import geminated_seconds, synthesize_cepstral
from .equaliser import equalised
from .guide import network_guide, regression_guide
from .intonation import played_f0
from .psola import overlap_add
from .runs import splice
from .selection import select_units
from .timeline import Timeline
from .vocoder import vocode

ENGINES = ("units", "compact", "cepstral")
_LACKING = {
    "units": "this voice was packed without its recordings. Use --engine compact, or the full voice.",
    "compact": "this voice has no network, so no compact engine. Build it again, without --draft.",
}
RANGES = {"rate": (0.5, 3.0), "pitch": (0.5, 2.0), "volume": (0.0, 4.0)}
PAUSE_GAIN, HUSH_SECONDS = 0.25, 0.025
LIMITER_KNEE, LIMITER_CEILING = 0.75, 0.98


class Settings(NamedTuple):
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    engine: str | None = None  # the voice's first
    units: str = database.UNIT_SIZES[0]

    def checked(self) -> "Settings":
        for name, (low, high) in RANGES.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise InputError(f"The {name} must be from {low:g} to {high:g}, not {value:g}.")
        for name, choices in (("engine", ENGINES), ("units", database.UNIT_SIZES)):
            if (value := getattr(self, name)) not in choices and (name, value) != ("engine", None):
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
        has_network = self._stored.has(network.FILE)
        # Only a compact pack is without units. Any other voice that lacks them is damaged.
        present = (self._stored.has(database.FILE) or not has_network, has_network, True)
        self.available = tuple(engine for engine, has in zip(ENGINES, present, strict=True) if has)

    @cached_property
    def database(self) -> database.Database:
        return self._stored.database(self.parameters)

    @cached_property
    def _network(self) -> network.Network:
        check = partial(network.check_network, parameters=self.parameters)
        return self._stored.record(network.FILE, network.Network, check).as_type(np.float32)

    @cached_property
    def _phrasing(self) -> phrasing.Phrasing | None:
        if not self._stored.has(phrasing.FILE):
            return None
        return self._stored.record(phrasing.FILE, phrasing.Phrasing, phrasing.check_phrasing)

    def phrased(self, words: Sequence[Word]) -> Utterance:
        """With a boundary wherever the voice takes a breath."""
        return self._phrasing.phrased(words) if self._phrasing else tuple(words)

    def speak(self, words: Sequence[Word], settings: Settings) -> Speech:
        return self._perform(self._plan(words, settings), settings)

    def stream(self, words: Sequence[Word], settings: Settings) -> Iterator[Speech]:
        """One sentence in pieces that follow each other without a gap, the first of them short.

        Each is timed from its own start. The segment in which one ends is also the first of the next.
        """
        plan, fade = self._plan(words, settings), round(pieces.FADE_SECONDS * self.rate)
        ends, overhang = np.cumsum(plan.seconds), np.zeros(0, np.float32)
        for piece in pieces.cut(plan):
            first = max(0, piece.first - pieces.CONTEXT)
            wider = self._perform(plan.part(first, piece.last + 1 + pieces.CONTEXT), settings)
            begins = float(ends[first] - plan.seconds[first])
            start, end = (
                round(time * self.rate) - round(begins * self.rate) for time in (piece.start, piece.end)
            )
            samples = wider.samples[start:end].copy()
            rising = np.linspace(0, 1, len(overhang), dtype=np.float32)
            samples[: len(overhang)] = overhang + rising * (samples[: len(overhang)] - overhang)
            overhang, rows = wider.samples[end : end + fade], slice(piece.first, piece.last + 1)
            joins = [
                begins + join - piece.start
                for join in wider.joins
                if piece.start < begins + join <= piece.end
            ]
            yield Speech(
                samples, plan.targets.segments[rows], np.minimum(ends[rows], piece.end) - piece.start, joins
            )

    def _engine(self, settings: Settings) -> str:
        engine = settings.engine or self.available[0]
        if engine not in self.available:
            raise InputError.at(self._stored.path, None, _LACKING[engine])
        return engine

    def _plan(self, words: Sequence[Word], settings: Settings) -> Plan:
        targets = self.parameters.targets(self.phrased(words), self._phoneset)
        if self._engine(settings) == "cepstral":
            seconds, closures = geminated_seconds(targets, self.parameters, self._phoneset)
            return Plan(
                targets, seconds / settings.rate, closures / settings.rate, settings.pitch, self._phoneset
            )
        is_vowel = np.array([phone.is_vowel for phone in self._phoneset])[targets.types]
        seconds = paced(targets.seconds, targets.types == 0, is_vowel, settings.rate)
        return Plan(targets, seconds, 0 * seconds, settings.pitch, self._phoneset)

    def _perform(self, plan: Plan, settings: Settings) -> Speech:
        engine = self._engine(settings)
        joins: list[float] = []
        # Weights that are finite but make no sense overflow somewhere, and are refused below.
        with np.errstate(all="ignore"):
            if engine == "units":
                samples, joins = self._from_units(plan, settings.units)
            else:
                samples = self._from_network(plan) if engine == "compact" else self._from_cepstra(plan)
        if not np.isfinite(samples).all():
            raise damaged(self._stored.path / "model", "it gives impossible sound")
        if engine != "cepstral" and "compact" in self.available:
            samples = _with_hushed_pauses(samples, plan, self.rate)
        samples = soft_limit(samples * np.float32(settings.volume), LIMITER_KNEE, LIMITER_CEILING)
        return Speech(samples, plan.targets.segments, np.cumsum(plan.seconds), joins)

    def _from_units(self, plan: Plan, unit_size: str) -> tuple[FloatArray, list[float]]:
        has_network, frames = "compact" in self.available, self.database.frames
        guide = network_guide(self._network, plan) if has_network else regression_guide(self.parameters, plan)
        chosen = select_units(self.database, plan.targets, guide.choose_by, unit_size, self._costs)
        timeline = Timeline(frames, splice(self.database, chosen, plan.seconds))
        samples = overlap_add(frames, timeline, played_f0(frames, timeline, plan), self._read, self.rate)
        samples = equalised(samples, self.database, chosen, timeline, plan, guide, self.rate)
        return samples, timeline.starts[1:].tolist()

    def _from_network(self, plan: Plan) -> FloatArray:
        times, frames, cepstra, log_f0 = predict(self._network, plan, CEPSTRA)
        return vocode(times, cepstra, frames, plan.pitch * np.exp(log_f0), plan.length(self.rate), self.rate)

    def _from_cepstra(self, plan: Plan) -> FloatArray:
        spectra = self.parameters.acoustics.sharpened(self.parameters.spectra(plan.targets), plan.is_pause)
        f0_hz = plan.pitch * np.exp(plan.log_f0(np.arange(plan.length(self.rate)) / self.rate))
        return synthesize_cepstral(plan.targets, spectra, plan.seconds, plan.closures, f0_hz, self.rate)

    def _read(self, recording: int, first: int, end: int) -> FloatArray:
        return self._stored.samples(self.database.recordings[recording], first, end)


def _with_hushed_pauses(samples: FloatArray, plan: Plan, rate: int) -> FloatArray:
    """Denoising leaves some noise, to spare weak consonants. A pause has none to spare."""
    edges = np.rint(np.append(0, np.cumsum(plan.seconds)) * rate).astype(int)
    for pause in np.flatnonzero(plan.is_pause).tolist():
        silence = samples[edges[pause] : edges[pause + 1]]
        inwards = np.arange(len(silence), dtype=np.float32) / (HUSH_SECONDS * rate)
        sides = [inwards] * (pause > 0) + [inwards[::-1]] * (pause < len(plan.seconds) - 1)
        silence *= PAUSE_GAIN ** np.minimum.reduce([np.ones_like(inwards), *sides])
    return samples
