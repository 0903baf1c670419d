"""The catalogue and selection trees that Festival's clunits module reads."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from ..audio import FloatArray
from ..model.voice_model import VoiceModel
from ..phoneset import SILENCE, PhoneSet
from ..storage.database import NO_UNIT, Candidates, Database
from .est import table_bytes
from .evening import spectral_changes, write_recordings
from .scheme import to_scheme
from .trees import tree_texts
from .unit_tables import half_table, played_projection, stretch_table, unit_lists

CLUSTER_SIZE = 12  # the search has no time for more
HEAD = "head"  # the type of the units through which the Scheme reaches any part of a recording


def write_units(folder: Path, name: str, model: VoiceModel, phoneset: PhoneSet, rate: int) -> None:
    changes = spectral_changes(model)
    projection = played_projection(model, phoneset)
    files = {
        f"clunits/{name}.catalogue": _catalogue(model.database, phoneset, rate).encode(),
        f"trees/{name}.tree": _selection_trees(model, phoneset).encode(),
        f"clunits/{name}.halves": table_bytes(half_table(model, projection, changes, phoneset)),
        f"clunits/{name}.units": unit_lists(name, model, projection, phoneset).encode(),
        f"clunits/{name}.stretches": stretch_table(name, model).encode(),
    }
    write_recordings(folder, model.database, changes, rate)
    for relative, data in files.items():
        path = folder / "festival" / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


def _seconds_at(database: Database, frames: np.ndarray, rate: int) -> FloatArray:
    """[unit, any] frames as times in their recordings."""
    last = database.frames.first[database.units.recording + 1, None] - 1
    return database.frames.sample[np.minimum(frames, last)] / rate


def _catalogue(database: Database, phoneset: PhoneSet, rate: int) -> str:
    """Every segment, pruned or not: Festival misplays a unit whose predecessor is missing."""
    units = database.units
    times = _seconds_at(database, units.cuts, rate)
    inner = np.flatnonzero(np.diff(units.recording) == 0)
    times[inner, 2] = times[inner + 1, 0]
    times[:, 1] = times[:, 1].clip(times[:, 0], times[:, 2])
    lines: list[tuple[str, str, float, float, float]] = [
        (f"{phoneset.names[phone]}_{number}", database.recordings[recording], start, middle, end)
        for number, (phone, recording, (start, middle, end)) in enumerate(
            zip(units.phones[:, 0].tolist(), units.recording.tolist(), times.tolist(), strict=True)
        )
    ]
    # Festival always plays the whole of an utterance's first and last unit, so the calm part of the
    # voice's pause is a unit of its own.
    name, id, start, _, end = lines[database.pause]
    margin = min(0.02, (end - start) / 4)
    calm = _seconds_at(database, units.hold, rate)[database.pause].clip(start + margin, end - margin)
    names = (f"{SILENCE}_{len(lines)}", name, f"{SILENCE}_{len(lines) + 1}")
    lines[database.pause : database.pause + 1] = [
        (part, id, first, (first + last) / 2, last)
        for part, (first, last) in zip(names, pairwise([start, *calm, end]), strict=True)
    ]
    frames = database.frames
    for number, id in enumerate(database.recordings):
        first, middle, last = frames.sample[frames.first[number] + np.arange(3)] / rate
        lines.append((f"{HEAD}_{number}", id, first, middle, last))
    header = f"EST_File index\nDataType ascii\nNumEntries {len(lines)}\nEST_Header_End\n"
    return header + "".join("{} {} {:.5f} {:.5f} {:.5f}\n".format(*line) for line in lines)


def _offers(candidates: Candidates, row: int) -> str:
    """Festival squares a score to get the cost."""
    pairs = zip(
        candidates.units[row, :CLUSTER_SIZE].tolist(),
        np.sqrt(candidates.costs[row, :CLUSTER_SIZE]).tolist(),
        strict=True,
    )
    return " ".join([f"({unit} {score:.3f})" for unit, score in pairs if unit != NO_UNIT])


def _selection_trees(model: VoiceModel, phoneset: PhoneSet) -> str:
    database = model.database
    texts = tree_texts(
        database.trees, model.questions, lambda leaf: f"(({_offers(database.clusters, leaf)}) 0)"
    )
    trees = dict(zip(phoneset.names, texts, strict=True)) | {SILENCE: f"(((({database.pause} 0)) 0))"}
    entries = "".join(
        f"({to_scheme(name)}\n{tree})\n" for name, tree in trees.items() if name not in model.back_off
    )
    return f"(set! clunits_selection_trees '(\n{entries}))\n"
