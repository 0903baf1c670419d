"""The files with which Festival's own build steps carry on from a built voice."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from ...corpus.labels import read_labels, to_alignment
from ...corpus.labels.formats import SILENCE_NAMES
from ...corpus.prompts import read_prompts
from ...corpus.recordings import load_audio
from ...errors import InputError
from ...files import replace_file
from ...phoneset import SILENCE, PhoneSet
from ...storage.manifest import read_manifest
from ...text import FrontEnd
from ...utterance import Alignment
from ..scheme import Symbol, render
from .features import phone_durations, prosody_description, unit_description, vowel_f0
from .utterance import format_utterance

DESCRIPTION_FILE = "festival/clunits/all.desc"
PROSODY_DESCRIPTION_FILE = "festival/clunits/prosody.desc"
BUILD_SCRIPT = "festvox/build_clunits.scm"
PROMPTS_FILE = "etc/txt.done.data"
DIGESTS_FILE = "etc/festvox_files.json"  # of the files as written, which shows what the user has edited since
LEAST_GEMINATES = 3  # for a unit type of their own


def stock_name(name: str) -> str:
    """The voice that build_clunits makes. It has an index of its own, so the built voice stays whole."""
    return f"{name}_stock"


def write_handoff(voice: Path, into: Path, warn: Callable[[str], None]) -> None:
    """F0 is from the pitchmarks in `into`. Files that the user has edited stay, and `warn` is told."""
    files = {name: text.encode() for name, text in _handoff_files(voice, into / "pm").items()}
    written = _read_digests(into / DIGESTS_FILE)
    digests = {name: _digest(data) for name, data in files.items()}
    for name, data in files.items():
        path = into / name
        if path.exists() and _digest(path.read_bytes()) not in (written.get(name), digests[name]):
            warn(f"{path}: kept, because it has been changed. Delete it to get a new one.")
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            replace_file(path, data)
    for path in (into / "festival" / "utts").glob("*.utt"):
        name = path.relative_to(into).as_posix()
        if name not in files and _digest(path.read_bytes()) == written.get(name):
            path.unlink()
    replace_file(into / DIGESTS_FILE, json.dumps(digests, indent=1).encode() + b"\n")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _read_digests(path: Path) -> dict[str, str]:
    """Without them, every file that differs counts as edited."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def _handoff_files(voice: Path, pitchmarks: Path) -> dict[str, str]:
    """The text of each file, by its path in the voice."""
    name, front_end = read_manifest(voice).name, FrontEnd.from_voice(voice)
    prompts, problems = read_prompts(voice / PROMPTS_FILE)
    if problems:
        raise InputError.listing(problems)
    files, alignments = {}, []
    for id, text, *_ in prompts:
        labels = read_labels(voice / "lab" / f"{id}.lab")
        seconds = load_audio(voice / "wav" / f"{id}.wav").seconds
        alignments.append(to_alignment(labels, front_end.words(text), front_end.phoneset, seconds))
        f0_hz = vowel_f0(pitchmarks / f"{id}.pm", alignments[-1], front_end.phoneset)
        files[f"festival/utts/{id}.utt"] = format_utterance(id, text, alignments[-1], f0_hz)
    stock = stock_name(name)
    values = {
        "name": name,
        "stock": stock,
        "any_id": prompts[0].id,
        "silence": SILENCE,
        "silences": sorted(SILENCE_NAMES),
        "prompts_file": PROMPTS_FILE,
        "description_file": DESCRIPTION_FILE,
        "prosody_description_file": PROSODY_DESCRIPTION_FILE,
        **_unit_types(alignments, front_end.phoneset),
    }
    definitions = {"INST": "voicebuild", "LANG": "amharic", "NAME": name, "TYPE": "clunits"}
    # Festvox names its files after the voice, so this keeps it away from the built voice's.
    definitions |= {"VOICENAME": stock, "FULLVOICENAME": stock}
    return files | {
        "etc/voice.defs": "".join(f"FV_{key}={value}\n" for key, value in definitions.items()),
        DESCRIPTION_FILE: unit_description(front_end.phoneset),
        PROSODY_DESCRIPTION_FILE: prosody_description(front_end.phoneset),
        BUILD_SCRIPT: render("handoff/build_clunits.scm.j2", **values),
        f"festvox/{stock}.scm": render("handoff/stock_voice.scm.j2", **values),
        f"festvox/{stock}_clunits.scm": render("handoff/stock_clunits.scm.j2", **values),
        f"festvox/{stock}_steps.scm": render("handoff/stock_steps.scm.j2", **values),
    }


def _unit_types(alignments: Sequence[Alignment], phoneset: PhoneSet) -> dict[str, object]:
    """Festival drops the rest of the text at a type with no units, so no segment may have such a type."""
    counts = Counter((s.phone, s.long) for alignment in alignments for s in alignment.segments)
    durations = phone_durations(alignments)
    back_off = {name: phoneset.nearest(name, durations) for name in phoneset.names if name not in durations}
    return {
        "back_off": back_off,
        "durations": [(Symbol(name), *durations[back_off.get(name, name)]) for name in phoneset.names],
        "long_types": [
            name for name in phoneset.names if counts[name, True] >= LEAST_GEMINATES and counts[name, False]
        ],
    }
