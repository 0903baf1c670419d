"""The Scheme that defines a voice: everything from pauses to the waveform."""

from pathlib import Path

import numpy as np

from ..model.unit_measures import JOIN_WEIGHTS
from ..model.voice_model import VoiceModel
from ..phoneset import SILENCE, PhoneSet
from ..storage.costs import FESTIVAL_BEAM, FESTIVAL_COSTS, FESTIVAL_UNIT_SIZE
from ..storage.manifest import Manifest
from ..storage.parameters import F0_PLACES, SHORTEST_SECONDS
from ..synth.runs import DECAY_SECONDS, ONSET_SECONDS
from .scheme import render
from .trees import effect_tree_texts, summed_tree_texts
from .unit_tables import SCALE

DURATION_SCALE = 100_000


def write_voice_scheme(folder: Path, manifest: Manifest, model: VoiceModel, phoneset: PhoneSet) -> None:
    name, prosody, units = manifest.name, model.parameters.prosody, model.database.units
    f0_hz = np.exp(units.log_f0[units.voicing >= np.median(units.voicing)])

    values = {
        **manifest._asdict(),
        "silence": SILENCE,
        "back_off": model.back_off,
        "vowels": [phone.name for phone in phoneset if phone.is_vowel],
        "voiced": [phone.name for phone in phoneset if phone.is_voiced],
        "stops": [phone.name for phone in phoneset if phone.has_closure],
        "pause_seconds": prosody.pause_seconds.tolist(),
        "geminate_seconds": dict(zip(phoneset.names, prosody.geminate_seconds.tolist(), strict=True)),
        "shortest_seconds": SHORTEST_SECONDS,
        "duration_trees": summed_tree_texts(prosody.durations.trees, model.questions),
        "duration_effects": effect_tree_texts(prosody.durations.effects, model, DURATION_SCALE),
        "duration_scale": DURATION_SCALE,
        "f0_trees": summed_tree_texts(prosody.log_f0, model.questions),
        "f0_places": F0_PLACES,
        "f0_mean": round(float(f0_hz.mean())),
        "f0_std": max(1, round(float(f0_hz.std()))),
        "unit_count": len(units.cuts),
        "directions": range(model.festival.projection.points.shape[1]),
        "point_scale": SCALE,
        "unit_size": FESTIVAL_UNIT_SIZE,
        "join_weights": JOIN_WEIGHTS,
        "costs": FESTIVAL_COSTS,
        "beam": FESTIVAL_BEAM,
        "decay_seconds": DECAY_SECONDS,
        "onset_seconds": ONSET_SECONDS,
    }
    files = {"load": "load.scm", "voice": f"festvox/{name}.scm"}
    files |= {part: f"festvox/{name}_{part}.scm" for part in ("context", "prosody", "clunits", "psola")}
    (folder / "festvox").mkdir(exist_ok=True)
    for template, relative in files.items():
        (folder / relative).write_text(render(f"synthesis/{template}.scm.j2", **values), encoding="utf-8")
