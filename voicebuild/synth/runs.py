"""Turns chosen units into runs of recorded frames, and says when each frame is to be heard."""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..storage.database import DECAY_SECONDS, ONSET_SECONDS, Database

COUPLING_FRAMES = 2  # how far a join inside a phone may move on each side


class Run(NamedTuple):
    """Unbroken recorded speech. Frame positions are fractional, and linear between the knots."""

    recording: int
    is_pause: bool
    frames: list[float]
    times: list[float]


def splice(database: Database, chosen: IntArray, seconds: FloatArray) -> list[Run]:
    units = database.units
    runs: list[Run] = []
    clock = 0.0

    def add(unit: int, first: float, last: float, duration: float) -> None:
        nonlocal clock
        recording = int(units.recording[unit])
        place = (recording, unit == database.pause, first)
        if not runs or (runs[-1].recording, runs[-1].is_pause, runs[-1].frames[-1]) != place:
            runs.append(Run(recording, unit == database.pause, [first], [clock]))
        clock += duration
        runs[-1].frames.append(last)
        runs[-1].times.append(clock)

    frame_seconds = float(units.seconds[database.pause] / np.ptp(units.cuts[database.pause]).clip(1))
    middles = _coupled_middles(database, chosen).tolist()
    for index, (left, right) in enumerate(chosen.tolist()):
        if left == database.pause:
            before = int(chosen[index - 1, 1]) if index else None
            after = int(chosen[index + 1, 0]) if index + 1 < len(chosen) else None
            pieces = _pause_pieces(database, before, after, float(seconds[index]), frame_seconds)
        else:
            pieces = _phone_pieces(database, left, right, middles[index], float(seconds[index]))
        for piece in pieces:
            add(*piece)
    return runs


Piece = tuple[int, float, float, float]  # unit, first frame, the frame after the last, seconds


def _coupled_middles(database: Database, chosen: IntArray) -> IntArray:
    """Optimal coupling: for halves from two units, the nearby pair of frames that are most alike."""
    cuts = database.units.cuts[chosen]
    shifts = np.array(sorted(range(-COUPLING_FRAMES, COUPLING_FRAMES + 1), key=abs))
    reach = (cuts[..., 2:] - cuts[..., :1]) // 5
    options = np.minimum(cuts[..., 1:2] + np.clip(shifts, -reach, reach), len(database.frames.join) - 1)
    features = database.frames.join[options].astype(np.float32)
    distance = ((features[:, 0, :, None] - features[:, 1, None, :]) ** 2).sum(axis=3)
    best = np.stack(np.divmod(distance.reshape(len(chosen), -1).argmin(axis=1), len(shifts)), axis=1)
    return np.take_along_axis(options, best[..., None], 2)[..., 0]


def _phone_pieces(
    database: Database, left: int, right: int, middles: list[int], seconds: float
) -> list[Piece]:
    """Extra length goes to the frames that may be held, so a long stop keeps its single burst."""
    cuts, hold = database.units.cuts, database.units.hold
    halves = ((left, int(cuts[left, 0]), middles[0]), (right, middles[1], int(cuts[right, 2])))
    spans = []
    for unit, first, last in halves:
        frame_seconds = float(database.units.seconds[unit]) / max(1, int(cuts[unit, 2] - cuts[unit, 0]))
        held_first, held_last = (min(max(edge, first), last) for edge in hold[unit].tolist())
        for start, end, held in (
            (first, held_first, False),
            (held_first, held_last, True),
            (held_last, last, False),
        ):
            if end > start:
                spans.append((unit, start, end, (end - start) * frame_seconds, held))
    recorded = sum(span[3] for span in spans)
    holdable = sum(span[3] for span in spans if span[4])
    if seconds <= recorded or not holdable:
        return [(unit, start, end, length * seconds / recorded) for unit, start, end, length, _ in spans]
    stretch = 1 + (seconds - recorded) / holdable
    return [
        (unit, start, end, length * stretch if held else length) for unit, start, end, length, held in spans
    ]


def _pause_pieces(
    database: Database, before: int | None, after: int | None, seconds: float, frame_seconds: float
) -> list[Piece]:
    """The room's own sound, between the decay of the last phone and the onset of the next."""
    units = database.units

    def edge(unit: int | None, step: int, wanted: float) -> list[Piece]:
        if unit is None or not 0 <= unit + step < len(units.cuts):
            return []
        if units.phones[unit + step, 0] != 0 or units.recording[unit + step] != units.recording[unit]:
            return []
        first, _, last = units.cuts[unit + step].tolist()
        count = min(last - first, round(min(wanted, seconds / 3) / frame_seconds))
        start = first if step > 0 else last - count
        return [(unit, start, start + count, count * frame_seconds)] if count else []

    decay, onset = edge(before, 1, DECAY_SECONDS), edge(after, -1, ONSET_SECONDS)
    calm = max(seconds - sum(piece[3] for piece in decay + onset), 1e-3)
    first, last = units.hold[database.pause].tolist()
    return [*decay, (database.pause, first, min(last, first + calm / frame_seconds), calm), *onset]
