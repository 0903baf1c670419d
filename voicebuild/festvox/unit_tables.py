"""What the voice's Scheme knows of each unit and context, beyond Festival's own catalogue and trees."""

from collections.abc import Iterator

import numpy as np

from ..audio import FloatArray
from ..model.clustering import selection_points
from ..model.projection import DIRECTIONS, HALVES, Projection, main_directions, project
from ..model.unit_measures import JOIN_WEIGHTS
from ..model.voice_model import VoiceModel
from ..phoneset import PhoneSet
from ..storage.database import Database
from .costs import COSTS, JOIN_F0_WEIGHT
from .evening import knot_frames
from .scheme import Code, code_list, render, to_scheme
from .trees import effect_code

SCALE = 100  # predicted points are whole hundredths, which are short to write and quick to read
PRECISION = 256  # of the table of halves, which then takes a third of the room in a zip
JOIN_DIRECTIONS = 5
NEIGHBOUR_LIST_SIZE = 12
SHARPENING, UNEXPECTED_SHARE = 1.5, 0.15
SONORANTS = ("vowel", "glide", "liquid", "nasal")

# The table has a row for each half of each unit, in recorded order. So a half ends as the next row starts.
COLUMNS = (
    "kind",  # twice the phone's number, and 1 more for a second half; -1 where it was pruned
    "neighbour",  # the number of the phone on the half's side
    "recording",
    *("first", "end"),  # frames within the recording
    "hold",  # the frame that parts the closure from the rest of a stop
    *("log_seconds", "log_f0"),  # of the whole unit
    "square",  # the part of the target cost that is the same for every target
    *(f"point{number}" for number in range(DIRECTIONS)),
    "start_log_f0",
    "join_square",
    *(f"join{number}" for number in range(JOIN_DIRECTIONS + 1)),
)


def played_projection(model: VoiceModel, phoneset: PhoneSet) -> Projection:
    """Of the units roughly as evening leaves them: sharpened, and close to what their own context predicts.

    One that had to be changed much still sounds worse, so that is a cost of its own.
    """
    units, types, effects = (
        model.festival,
        model.database.units.phones[:, 0],
        model.parameters.acoustics.effects,
    )
    unexpected = units.spectra - units.expected
    projection = project(
        effects._replace(weights=SHARPENING * effects.weights, offsets=SHARPENING * effects.offsets),
        types,
        units.kept,
        SHARPENING * (units.expected + UNEXPECTED_SHARE * unexpected),
        SHARPENING * units.expected,
    )
    oddness = (selection_points(unexpected).reshape(len(types), HALVES, -1) ** 2).sum(axis=2)
    is_sonorant = np.array([phone.manner in SONORANTS for phone in phoneset])[types, None]
    whisper = is_sonorant * (1 - units.spectra[..., -1].reshape(len(types), HALVES, -1).mean(axis=2))
    return projection._replace(squares=projection.squares + COSTS.oddness * oddness + COSTS.whisper * whisper)


def half_table(
    model: VoiceModel, projection: Projection, changes: FloatArray, phoneset: PhoneSet
) -> FloatArray:
    """[half, COLUMNS], with a spare row at the end so that every half has a next."""
    database, units = model.database, model.database.units
    cuts = units.cuts - database.frames.first[units.recording, None]
    is_stop = np.array([phone.has_closure for phone in phoneset])[units.phones[:, :1]]
    hold = np.where(is_stop, units.hold + (cuts - units.cuts)[:, :1], cuts[:, ::2])
    start_log_f0, joins = _joins(database, changes)
    log_seconds, log_f0 = _rounded(np.log(units.seconds)), _rounded(units.log_f0)
    is_voiced = np.array([phone.is_voiced for phone in phoneset])[units.phones[:, 0]]
    prosody_squares = COSTS.duration * log_seconds**2 + COSTS.f0 * is_voiced * log_f0**2
    columns = (
        np.where(model.festival.kept[:, None], HALVES * units.phones[:, :1] + np.arange(HALVES), -1),
        units.phones[:, 1:],
        units.recording[:, None],
        cuts[:, :2],
        cuts[:, 1:],
        hold.clip(cuts[:, :2], cuts[:, 1:]),
        log_seconds[:, None],
        log_f0[:, None],
        projection.squares + prosody_squares[:, None],
        *np.moveaxis(projection.points, 2, 0),
        start_log_f0,
        (joins**2).sum(axis=2),
        *np.moveaxis(joins, 2, 0),
    )
    table = np.stack(np.broadcast_arrays(*columns), axis=2).reshape(-1, len(COLUMNS))
    table = np.vstack([table, table[-1:]])
    table[-1, COLUMNS.index("kind")] = -1
    return _rounded(table)


def _rounded(values: FloatArray) -> FloatArray:
    return np.rint(values.astype(float) * PRECISION) / PRECISION


def _joins(database: Database, changes: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each half's first frame: its log F0, and a point whose distance from another is their join cost."""
    frames = database.units.cuts[:, :2].clip(0, len(database.frames.join) - 1)
    features = database.frames.join[frames.ravel()].astype(np.float32) / JOIN_WEIGHTS
    knots = knot_frames(database).ravel()
    for channel in range(min(changes.shape[2], features.shape[1] - 1)):
        features[:, 1 + channel] += np.interp(frames.ravel(), knots, changes[..., channel].ravel())
    log_f0, cepstra = features[:, 0], (features * JOIN_WEIGHTS)[:, 1:]
    points = np.column_stack([JOIN_F0_WEIGHT * log_f0, cepstra @ main_directions(cepstra, JOIN_DIRECTIONS)])
    points = _rounded(points - points.mean(axis=0))
    return log_f0.reshape(frames.shape), points.reshape(*frames.shape, -1)


def unit_lists(name: str, model: VoiceModel, projection: Projection, phoneset: PhoneSet) -> str:
    return render(
        "synthesis/units.scm.j2",
        name=name,
        recordings=model.database.recordings,
        by_neighbour=_by_neighbour(model, projection, phoneset),
        point_trees=effect_code(projection.effects, model, SCALE),
    )


def stretch_table(name: str, model: VoiceModel) -> str:
    rows = "".join(
        f"({to_scheme(key)} {' '.join(map(str, takes))})\n" for key, takes in model.festival.stretches.items()
    )
    comment = ";; Whole words (#) and syllables, with the first unit of each take."
    return f"{comment}\n(set! {name}::stretches '(\n{rows}))\n"


def _by_neighbour(model: VoiceModel, projection: Projection, phoneset: PhoneSet) -> Iterator[Code]:
    """For each kind of half, the rows that are most typical beside each neighbour."""
    phones = model.database.units.phones
    for phone in range(len(phoneset)):
        own = np.flatnonzero(model.festival.kept & (phones[:, 0] == phone))
        for half in range(HALVES):
            lists = []
            for neighbour in sorted(set(phones[own, 1 + half].tolist())):
                rows = own[phones[own, 1 + half] == neighbour]
                points = projection.points[rows, half]
                distances = projection.squares[rows, half] - 2 * points @ points.mean(axis=0)
                best = rows[np.argsort(distances, kind="stable")[:NEIGHBOUR_LIST_SIZE]]
                lists.append(Code(f"({neighbour} {' '.join(map(str, (HALVES * best + half).tolist()))})"))
            yield code_list(*lists)
