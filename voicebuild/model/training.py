"""From measured recordings to everything that the engines use."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray
from ..errors import InputError
from ..parallel import parallel_tasks
from ..phoneset import PhoneSet
from ..synth.context import COLUMN, Question, Questions, backed_off
from ..synth.database import Database, Frames, Stretches, Units, named_stretches, stretch_key
from ..synth.parameters import Acoustics, Parameters, Prosody
from ..utterance import Alignment
from .acoustics import learn_acoustics, with_spread_and_silence
from .clustering import cluster, selection_spectra, without_outliers
from .growing import question_list
from .measuring import CALM_SECONDS, Measured, joined
from .prosody import learn_durations, learn_f0, learn_pauses

MOST_TAKES = 12  # of one word or syllable


class VoiceModel(NamedTuple):
    questions: list[Question]
    parameters: Parameters
    database: Database
    stretches: dict[str, list[int]]  # the first units of each word's and syllable's best takes
    back_off: dict[str, str]


def train(
    alignments: Mapping[str, Alignment], measured: Sequence[Measured], phoneset: PhoneSet, jobs: int
) -> VoiceModel:
    units = joined(measured)
    recording = np.repeat(np.arange(len(measured), dtype=np.int32), [len(part.cuts) for part in measured])
    types = units.contexts[:, COLUMN["type"]]
    # Festival joins a recording's first unit to anything for free.
    usable = units.trusted & (types != 0) & (np.diff(recording, prepend=-1) == 0)
    if not usable.any():
        raise InputError("No phone in the recordings could be labelled. Run `voicebuild check` on them.")
    present = [phoneset.names[number] for number in sorted(set(types[usable].tolist()))]
    back_off = {name: phoneset.nearest(name, present) for name in phoneset.names[1:] if name not in present}
    stand_ins = np.array(
        [phoneset.names.index(back_off.get(name, name)) for name in phoneset.names], np.int16
    )
    questions = question_list(phoneset)
    table = Questions.of(questions, phoneset)
    answers = table.answers(backed_off(units.contexts, stand_ins))

    def units_and_spectra() -> tuple[Acoustics, Database, dict[str, list[int]]]:
        acoustics = learn_acoustics(units, usable, answers, questions, phoneset)
        expected = acoustics.predict(types, answers)
        kept = without_outliers(units, usable, expected)
        pause = _typical_pause(units)
        acoustics = with_spread_and_silence(
            acoustics, units.spectra[kept], expected[kept], units.calm[pause, :-1]
        )
        stretches = _stretches(alignments, units, kept, expected)
        keyed = sorted((stretch_key(name), unit) for name, takes in stretches.items() for unit in takes)
        database = Database(
            list(alignments),
            Frames(
                np.cumsum([0, *(len(part.sample) for part in measured)]),
                units.sample,
                units.voiced,
                units.join,
            ),
            _unit_table(units, recording),
            *cluster(units, kept, expected, answers, questions, len(phoneset)),
            Stretches(*np.array(keyed, np.int64).reshape(-1, 2).T),
            pause,
        )
        return acoustics, database, stretches

    tasks: list[Callable[[], Any]] = [
        units_and_spectra,
        lambda: learn_durations(units, answers, questions, phoneset),
        lambda: learn_f0(units, answers, questions, phoneset),
    ]
    (acoustics, database, stretches), durations, log_f0 = parallel_tasks(tasks, jobs)
    prosody = Prosody(durations[0], durations[1], learn_pauses(units), log_f0)
    parameters = Parameters(list(phoneset.names), stand_ins, table, prosody, acoustics)
    return VoiceModel(questions, parameters, database, stretches, back_off)


def _unit_table(units: Measured, recording: np.ndarray) -> Units:
    return Units(
        recording=recording,
        cuts=units.cuts,
        hold=units.hold,
        phones=units.contexts[:, :3],
        long=units.contexts[:, COLUMN["long"]] > 0,
        seconds=units.seconds,
        log_f0=units.log_f0.mean(axis=1),
        voicing=units.spectra[..., -1].mean(axis=1),
        spectra=selection_spectra(units.spectra),
    )


def _typical_pause(units: Measured) -> int:
    """A long, steady silence that sounds like most of the others."""
    pauses = np.flatnonzero(units.contexts[:, COLUMN["type"]] == 0)
    if not len(pauses):
        raise InputError(
            "The recordings have no silence at all. Leave a little before and after each sentence."
        )
    shortfall = np.maximum(0, 1 - units.seconds[pauses] / CALM_SECONDS)
    level, unrest = units.calm[pauses, :-1], units.calm[pauses, -1]
    oddness = np.linalg.norm(level - np.median(level[shortfall <= np.median(shortfall)], axis=0), axis=1)
    return int(pauses[(oddness + 2 * unrest + 3 * shortfall).argmin()])


def _stretches(
    alignments: Mapping[str, Alignment], units: Measured, kept: BoolArray, expected: FloatArray
) -> dict[str, list[int]]:
    distance = ((selection_spectra(units.spectra) - selection_spectra(expected)) ** 2).sum(axis=(1, 2))
    cost = np.where(kept, distance, np.inf).tolist()
    takes: dict[str, list[tuple[float, int]]] = {}
    first = 0
    for alignment in alignments.values():
        for name, start, length in named_stretches(alignment.segments):
            if length > 1 and (total := sum(cost[first + start : first + start + length])) < np.inf:
                takes.setdefault(name, []).append((total, first + start))
        first += len(alignment.segments)
    return {name: [unit for _, unit in sorted(takes[name])[:MOST_TAKES]] for name in sorted(takes)}
