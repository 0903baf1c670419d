"""From measured recordings to everything that the engines use."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray
from ..errors import InputError
from ..parallel import parallel_tasks
from ..phoneset import PhoneSet
from ..storage.context import COLUMN, Question, Questions, backed_off
from ..storage.database import Database, Frames, Stretches, Units, named_stretches, stretch_key
from ..storage.network import Network
from ..storage.parameters import Acoustics, Parameters
from ..utterance import Alignment
from .clustering import cluster, selection_points, selection_spectra, without_outliers
from .prosody import TREES, learn_prosody
from .regression import SPECTRUM_PENALTIES, as_acoustics, learn_effects
from .tree_learner import question_list
from .unit_measures import CALM_SECONDS, Measured, joined

MOST_TAKES = 12  # of one word or syllable


class FestivalUnits(NamedTuple):
    """What Festival's tables are worked out from, since its Scheme can do little while speaking."""

    spectra: FloatArray  # [unit, part, channel]
    expected: FloatArray  # the same, as predicted from each unit's own context
    kept: BoolArray
    stretches: dict[str, list[int]]  # the first units of each word's and syllable's best takes


class VoiceModel(NamedTuple):
    questions: list[Question]
    parameters: Parameters
    database: Database
    festival: FestivalUnits
    back_off: dict[str, str]
    reused: bool  # its prosody and spectrum models are the earlier ones
    network: Network | None = None  # in half floats, as it is stored


def train(
    alignments: Mapping[str, Alignment],
    measured: Sequence[Measured],
    phoneset: PhoneSet,
    jobs: int,
    earlier: Parameters | None = None,
    prosody_trees: int = TREES,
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
    if earlier and not np.array_equal(earlier.stand_ins, stand_ins):
        earlier = None
    questions = question_list(phoneset)
    table = earlier.questions if earlier else Questions.of(questions, phoneset)

    def units_and_spectra() -> tuple[Acoustics, Database, FestivalUnits]:
        answers = table.answers(backed_off(units.contexts, stand_ins))
        if earlier:
            effects = earlier.acoustics.effects
        else:
            outputs = units.spectra[usable].reshape(usable.sum(), -1)
            effects = learn_effects(
                types[usable], answers[usable], outputs, questions, phoneset, SPECTRUM_PENALTIES
            )
        expected = effects.predict(types, answers).reshape(units.spectra.shape)
        # Only a stored model knows silence, and a resumed build must give what a fresh one does.
        expected[types == 0] = units.spectra[types == 0]
        distance = (selection_points(units.spectra - expected) ** 2).sum(axis=1)
        kept, pause = without_outliers(units, usable, distance), _typical_pause(units)
        stretches = _stretches(alignments, np.where(kept, distance, np.inf).tolist())
        keyed = sorted((stretch_key(name), unit) for name, takes in stretches.items() for unit in takes)
        first_frames = np.cumsum([0, *(len(part.sample) for part in measured)])
        database = Database(
            list(alignments),
            Frames(first_frames, units.sample, units.voiced, units.join),
            _unit_table(units, recording),
            *cluster(units, kept, expected, answers, questions, len(phoneset)),
            Stretches(*np.array(keyed, np.int64).reshape(-1, 2).T),
            pause,
        )
        acoustics = as_acoustics(effects, units.spectra[kept], expected[kept], units.calm[pause, :-1])
        return acoustics, database, FestivalUnits(units.spectra, expected, kept, stretches)

    if earlier:
        (acoustics, database, festival), prosody = units_and_spectra(), earlier.prosody
    else:
        tasks = (
            units_and_spectra,
            lambda: learn_prosody(units, questions, table, stand_ins, phoneset, prosody_trees),
        )
        (acoustics, database, festival), prosody = parallel_tasks(tasks, jobs)
    parameters = Parameters(list(phoneset.names), stand_ins, table, prosody, acoustics)
    return VoiceModel(questions, parameters, database, festival, back_off, reused=bool(earlier))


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


def _stretches(alignments: Mapping[str, Alignment], cost: Sequence[float]) -> dict[str, list[int]]:
    takes: dict[str, list[tuple[float, int]]] = {}
    first = 0
    for alignment in alignments.values():
        for name, start, length in named_stretches(alignment.segments):
            if length > 1 and (total := sum(cost[first + start : first + start + length])) < np.inf:
                takes.setdefault(name, []).append((total, first + start))
        first += len(alignment.segments)
    return {name: [unit for _, unit in sorted(takes[name])[:MOST_TAKES]] for name in sorted(takes)}
