"""What the voice's Scheme knows of each unit and context, beyond Festival's own catalogue and trees."""

from collections.abc import Iterator

import numpy as np

from ..audio import FloatArray
from ..model.voice_model import VoiceModel
from ..phoneset import PhoneSet
from ..storage.database import NO_UNIT
from .scheme import to_scheme
from .trees import effect_tree_texts

SCALE = 100  # points are whole hundredths, which are short to write and quick to read


def unit_tables(name: str, model: VoiceModel, phoneset: PhoneSet, hold_seconds: FloatArray) -> str:
    database, names = model.database, phoneset.names
    tables = {
        "units": (
            "NUMBER LEFT RIGHT LONG LOG_SECONDS LOG_F0 VOICING HOLD_START HOLD_END SQUARE POINT...",
            _units(model, names, hold_seconds),
        ),
        "by_left": (
            "For each phone, its best units by the phone before.",
            _by_neighbour(database.by_left, names),
        ),
        "by_right": ("The same, by the phone after.", _by_neighbour(database.by_right, names)),
        "point_trees": (
            "For each phone, trees whose leaves add up to its predicted point.",
            effect_tree_texts(model.festival.projection.effects, model, SCALE),
        ),
    }
    return "".join(
        f";; {note}\n(set! {name}::{table} '(\n{''.join(rows)}))\n" for table, (note, rows) in tables.items()
    )


def stretch_table(name: str, model: VoiceModel) -> str:
    rows = "".join(
        f"({to_scheme(key)} {' '.join(map(str, takes))})\n" for key, takes in model.festival.stretches.items()
    )
    comment = ";; Whole words (#) and syllables, with the first unit of each take."
    return f"{comment}\n(set! {name}::stretches '(\n{rows}))\n"


def _hundredths(values: FloatArray) -> list[list[int]]:
    return np.rint(SCALE * values).astype(int).tolist()


def _units(model: VoiceModel, names: tuple[str, ...], hold_seconds: FloatArray) -> Iterator[str]:
    """Only those that can be chosen."""
    database, projection, units = model.database, model.festival.projection, model.database.units
    offered = np.zeros(len(units.cuts) + 1, bool)
    offered[database.pause] = True
    for numbers in (database.clusters.units, database.by_left, database.by_right):
        offered[numbers] = True
    for key, takes in model.festival.stretches.items():
        for first in takes:
            offered[first : first + key.count(" ") + 1] = True
    rows = np.flatnonzero(offered[:-1])
    facts = np.column_stack(
        [units.long, np.log(units.seconds), units.log_f0, units.voicing, hold_seconds, projection.squares]
    )
    form = "(%d %s %s %d %.2f %.3f %.1f %.4f %.4f %.3f" + " %d" * projection.points.shape[1] + ")\n"
    columns = (
        rows.tolist(),
        units.phones[rows].tolist(),
        facts[rows].tolist(),
        _hundredths(projection.points[rows]),
    )
    for number, (_, left, right), known, point in zip(*columns, strict=True):
        yield form % (number, names[left], names[right], *known, *point)


def _by_neighbour(lists: np.ndarray, names: tuple[str, ...]) -> Iterator[str]:
    for phone, rows in zip(names, lists.tolist(), strict=True):
        entries = (
            f'\n ("{other}" {" ".join([str(unit) for unit in units if unit != NO_UNIT])})'
            for other, units in zip(names, rows, strict=True)
            if units[0] != NO_UNIT
        )
        yield f'("{phone}"{"".join(entries)})\n'
