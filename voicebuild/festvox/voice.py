"""The Scheme that defines a voice: everything from pauses to the waveform."""

from pathlib import Path

import numpy as np

from ..model.projection import DIRECTIONS
from ..model.voice_model import VoiceModel
from ..phoneset import SILENCE, PhoneSet
from ..storage import evened_audio, pace
from ..storage.context import NUMBER_FEATURES, PHONE_FEATURES
from ..storage.costs import FESTIVAL_UNIT_SIZE
from ..storage.database import DECAY_SECONDS, ONSET_SECONDS, Database
from ..storage.manifest import Manifest
from ..storage.parameters import F0_PLACES, SHORTEST_SECONDS
from ..storage.phrasing import Phrasing, form_pattern
from .clunits import HEAD
from .costs import COSTS
from .evening import MARKS_FOLDER
from .scheme import render
from .trees import effect_code, phone_classes, summed_tree_code
from .unit_tables import COLUMNS, JOIN_DIRECTIONS, SCALE

DURATION_SCALE = 100_000
PARTS = ("context", "phrasing", "prosody", "search", "clunits", "joining", "psola")


def write_voice_scheme(
    folder: Path, manifest: Manifest, model: VoiceModel, phoneset: PhoneSet, phrasing: Phrasing
) -> None:
    values = {
        **manifest._asdict(),
        "parts": PARTS,
        "silence": SILENCE,
        "phones": phoneset.names,
        "back_off": model.back_off,
        "vowels": [phone.name for phone in phoneset if phone.is_vowel],
        "voiced": [phone.name for phone in phoneset if phone.is_voiced],
        "stops": [phone.name for phone in phoneset if phone.has_closure],
        **_phrasing_values(phrasing),
        **_prosody_values(model, phoneset),
        **_unit_values(model.database),
    }
    files = {"load": "load.scm", "voice": f"festvox/{manifest.name}.scm"}
    files |= {part: f"festvox/{manifest.name}_{part}.scm" for part in PARTS}
    (folder / "festvox").mkdir(exist_ok=True)
    for template, relative in files.items():
        (folder / relative).write_bytes(render(f"synthesis/{template}.scm.j2", **values).encode())


def _phrasing_values(phrasing: Phrasing) -> dict[str, object]:
    patterns = ("\\(" + "\\|".join(map(form_pattern, alike)) + "\\)" for alike in phrasing.forms)
    return {
        "cues": list(zip(phrasing.scores.tolist(), phrasing.is_after, patterns, strict=True)),
        "plain_score": phrasing.plain_score,
        "length_costs": phrasing.length_costs.tolist(),
        "shortest_split": phrasing.shortest_split,
    }


def _prosody_values(model: VoiceModel, phoneset: PhoneSet) -> dict[str, object]:
    prosody, units = model.parameters.prosody, model.database.units
    f0_hz = np.exp(units.log_f0[units.voicing >= np.median(units.voicing)].astype(float))
    return {
        "phone_features": PHONE_FEATURES,
        "number_features": list(NUMBER_FEATURES),
        "classes": phone_classes(model.questions),
        "pause_seconds": prosody.pause_seconds.tolist(),
        "geminate_seconds": dict(zip(phoneset.names, prosody.geminate_seconds.tolist(), strict=True)),
        "pace_powers": (pace.PAUSE_POWER, pace.VOWEL_POWER, pace.CONSONANT_POWER),
        "shortest_seconds": SHORTEST_SECONDS,
        "duration_trees": summed_tree_code(prosody.durations.trees, model.questions),
        "duration_effects": effect_code(prosody.durations.effects, model, DURATION_SCALE),
        "duration_scale": DURATION_SCALE,
        "f0_trees": summed_tree_code(prosody.log_f0, model.questions),
        "f0_places": F0_PLACES,
        "f0_mean": round(float(f0_hz.mean())),
        "f0_std": max(1, round(float(f0_hz.std()))),
    }


def _unit_values(database: Database) -> dict[str, object]:
    recording = int(database.units.recording[database.pause])
    return {
        "column": {name: number for number, name in enumerate(COLUMNS)},
        "directions": range(DIRECTIONS),
        "join_directions": range(JOIN_DIRECTIONS + 1),
        "point_scale": SCALE,
        "unit_size": FESTIVAL_UNIT_SIZE,
        "costs": COSTS,
        "decay_seconds": DECAY_SECONDS,
        "onset_seconds": ONSET_SECONDS,
        "head": HEAD,
        "audio_folder": evened_audio.FOLDER + "/",
        "marks_folder": MARKS_FOLDER + "/",
        "pause_unit": int(database.pause),
        "calm_recording": recording,
        "calm_frames": (database.units.hold[database.pause] - database.frames.first[recording]).tolist(),
        "longest_period": int(np.diff(database.frames.sample).max()),
    }
