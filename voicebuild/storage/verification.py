"""Checks a whole voice, before it is handed on or trusted to be up to date."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from . import database, evened_audio, network, parameters, phrasing
from .checksums import FRONT_END, check_files, damaged, is_inner_path
from .manifest import BUILT_FILES
from .voice_folder import VoiceFolder
from .wavfile import read_span

_OPTIONAL_RECORDS: dict[str, tuple[type, Callable[[Any], None]]] = {
    evened_audio.FILE: (evened_audio.Evening, evened_audio.check_evening),
    phrasing.FILE: (phrasing.Phrasing, phrasing.check_phrasing),
}
_NOT_BRACKETS = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"|;[^\n]*|[^()";]+', re.DOTALL)
_TRACK = re.compile(rb"EST_File Track\n.*?NumFrames (\d{1,9})\nNumChannels (\d{1,4})\n.*?_End\n", re.DOTALL)


def verify_voice(folder: Path) -> VoiceFolder:
    """Raises InputError at the first damaged file. A copy that holds only some files lists only those.

    The compiled front end is checked only against its checksum: `FrontEnd.from_voice` reads it.
    """
    voice = VoiceFolder(folder)
    check_files(folder)
    model = voice.parameters()
    built = _built_files(folder)
    recordings: list[str] = []
    if voice.has(database.FILE) or database.FILE in built:
        recordings = [f"wav/{id}.wav" for id in voice.database(model).recordings]
    if built and not built.issuperset([parameters.FILE, FRONT_END, *recordings]):
        raise damaged(folder / BUILT_FILES)
    for name in recordings:
        read_span(folder / name, voice.manifest.sample_rate, 0, 0)
    for path in folder.glob("model/*.arrays"):
        if (name := f"model/{path.name}") in _OPTIONAL_RECORDS:
            voice.record(name, *_OPTIONAL_RECORDS[name])
        elif name == network.FILE:
            voice.record(name, network.Network, lambda stored: network.check_network(stored, model))
        elif name not in (parameters.FILE, database.FILE):
            voice.arrays(name)
    own = voice.manifest.name
    present = (path.relative_to(folder).as_posix() for path in folder.glob(f"festvox/{own}*.scm"))
    _check_festivals_files(voice, built or {*present, *voice.checksums})
    return voice


def _read(path: Path) -> bytes:
    if not path.is_file():
        raise damaged(path)
    return path.read_bytes()


def _built_files(folder: Path) -> set[str]:
    """Empty for an installed copy."""
    path = folder / BUILT_FILES
    if not path.exists():
        return set()
    text = _read(path).decode(errors="replace")
    names = set(text.splitlines())
    if not text.endswith("\n") or "\ufffd" in text or not all(map(is_inner_path, names)):
        raise damaged(path)
    return names


def _check_festivals_files(voice: VoiceFolder, names: Iterable[str]) -> None:
    """Scheme may be edited, and format 1 has no checksums, so these are judged by their form."""
    for name in sorted(names):
        path = voice.path / name
        if name.endswith((".scm", ".tree", ".units", ".stretches")):
            _check_scheme(path)
        elif voice.manifest.format_version == 1 and name.endswith(".catalogue"):
            _check_catalogue(path)
        elif voice.manifest.format_version == 1 and name.endswith((".lpc", ".mcep")):
            _check_track(path)


def _check_scheme(path: Path) -> None:
    """One unbalanced file on the voice path stops Festival from starting."""
    data = _read(path)
    brackets = _NOT_BRACKETS.sub(b"", data)
    depth = 0
    for bracket in brackets:
        depth += 1 if bracket == ord("(") else -1
        if depth < 0:
            break
    if depth or not brackets or b'"' in brackets or b"\0" in data:
        raise damaged(path, "it is not whole Scheme: look for an unmatched bracket or quotation mark")


def _check_catalogue(path: Path) -> None:
    header, _, entries = _read(path).partition(b"EST_Header_End\n")
    whole = len(re.findall(rb"(?m)^\w+ [^\x00-\x20]+(?: \d+\.\d+){3}\n", entries))
    if not whole or whole != entries.count(b"\n") or f"NumEntries {whole}\n".encode() not in header:
        raise damaged(path)


def _check_track(path: Path) -> None:
    data = _read(path)
    if not (header := _TRACK.match(data[:4096])):
        raise damaged(path)
    frames, channels = map(int, header.groups())
    if len(data) - header.end() != 4 * frames * (channels + 2):
        raise damaged(path)
    times = np.frombuffer(data, "<f4", offset=header.end())[:: channels + 2]
    if not (times[1:] > times[:-1]).all():
        raise damaged(path)
