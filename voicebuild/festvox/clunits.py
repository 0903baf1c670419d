"""The catalogue and selection trees that Festival's clunits module reads."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from ..audio import FloatArray
from ..model.voice_model import VoiceModel
from ..phoneset import SILENCE, PhoneSet
from ..storage.database import NO_UNIT, Candidates, Database
from .equalisers import write_equalisers
from .trees import tree_texts
from .unit_tables import stretch_table, unit_tables


def write_units(folder: Path, name: str, model: VoiceModel, phoneset: PhoneSet, rate: int) -> None:
    database = model.database
    files = {
        f"clunits/{name}.catalogue": _catalogue(database, phoneset, rate),
        f"trees/{name}.tree": _selection_trees(model, phoneset),
        f"clunits/{name}.units": unit_tables(
            name, model, phoneset, _seconds_at(database, database.units.hold, rate)
        ),
        f"clunits/{name}.stretches": stretch_table(name, model),
    }
    write_equalisers(folder, database, model.festival.changes, rate)
    for relative, text in files.items():
        path = folder / "festival" / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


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
    header = f"EST_File index\nDataType ascii\nNumEntries {len(lines)}\nEST_Header_End\n"
    return header + "".join("{} {} {:.5f} {:.5f} {:.5f}\n".format(*line) for line in lines)


def _offers(candidates: Candidates, row: int) -> str:
    """Festival squares a score to get the cost."""
    pairs = zip(candidates.units[row].tolist(), np.sqrt(candidates.costs[row]).tolist(), strict=True)
    return " ".join([f"({unit} {score:.3f})" for unit, score in pairs if unit != NO_UNIT])


def _selection_trees(model: VoiceModel, phoneset: PhoneSet) -> str:
    database = model.database
    texts = tree_texts(
        database.trees, model.questions, lambda leaf: f"(({_offers(database.clusters, leaf)}) 0)"
    )
    trees = dict(zip(phoneset.names, texts, strict=True)) | {SILENCE: f"(((({database.pause} 0)) 0))"}
    entries = "".join(f'("{name}"\n{tree})\n' for name, tree in trees.items() if name not in model.back_off)
    return f"(set! clunits_selection_trees '(\n{entries}))\n"
