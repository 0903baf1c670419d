"""Installs a copy of a voice, and removes it. Whatever can be refused is refused before the first write."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..festvox.scheme import render, to_scheme
from ..pipeline.workspace import BUILT_FILES
from ..resources import TEMPLATES
from ..storage.manifest import HELD_OUT_FOLDER, Manifest, read_manifest
from ..textfile import read_text
from . import speechd
from .blocks import Block
from .files import Record, alone_in, digest, read_or_empty, require_writable, write_whole
from .places import Places, module_name

REGISTRATION = "register.scm"
# What a voice does not read while it speaks.
_NOT_COPIED = {HELD_OUT_FOLDER, "etc", "lab", "pm", "report.html", "report.json", "sample.wav"}
_WORKING_FOLDERS = {"__pycache__", "utts", "feats", "disttabs"}


class Installed(NamedTuple):
    name: str
    folder: Path
    module: str
    python: str
    default: bool
    stand_in: bool


def installed_names(places: Places) -> list[str]:
    return sorted(Record(places.data).voices)


def install(voice: Path, places: Places, *, default: bool = False) -> Installed:
    """A voice that was the default stays so when it is installed again."""
    manifest = read_manifest(voice)
    name, python = manifest.name, speechd.choose_python()
    if not re.fullmatch(r"\w+", name, re.ASCII):
        raise InputError.at(voice, None, f"{name!r} is not a voice's name. Build the voice again.")
    contents = _contents(voice, manifest, places, python)
    with _changing(places) as record:
        earlier = record.voices.get(name, {"default": False, "files": {}})
        is_default = default or earlier["default"]
        _require_own(contents, earlier["files"])
        settings = _settings_with(name, places, record, is_default, last=default)
        for path in [record.path, places.module(name), *settings]:
            require_writable(path)

        wanted = {str(path): [digest(_read(source))] for path, source in contents.items()}
        either = {path: [*earlier["files"].get(path, []), *new] for path, new in wanted.items()}
        record.voices[name] = {"default": is_default, "files": earlier["files"] | either}
        record.save([*contents, *settings])
        for path, source in contents.items():
            if not path.exists() or [digest(path.read_bytes())] != wanted[str(path)]:
                write_whole(path, _read(source), 0o755 if path.name == "say.py" else 0o644)
        _remove({path: digests for path, digests in earlier["files"].items() if path not in wanted})
        _compile(places.voice(name), python)
        for path, text in settings.items():
            write_whole(path, text)
        record.voices[name]["files"] = wanted
        record.tidy()
    return Installed(name, places.voice(name), module_name(name), python, is_default, manifest.stand_in)


def uninstall(name: str, places: Places, warn: Callable[[str], None]) -> None:
    """Files that were added or changed since the install stay, and `warn` is told."""
    with _changing(places) as record:
        if name not in record.voices:
            scope = "for the system" if places.is_system else "for this user (see --system)"
            others = ", ".join(sorted(record.voices)) or "none"
            raise InputError(f"No voice named {name} is installed {scope}. Installed there: {others}.")
        before = {block: read_or_empty(block.path) for block in _blocks(name, places)}
        after = {block.path: new for block, old in before.items() if (new := block.remove(old)) != old}
        for path in [record.path, *after]:
            require_writable(path)
        for path, text in after.items():
            write_whole(path, text)
        _remove(record.voices.pop(name)["files"])
        _remove_compiled(places.voice(name))
        record.tidy()
    for path in [places.module(name), *sorted(places.voice(name).rglob("*"))]:
        if path.is_file():
            warn(f"{path}: kept, because it was added or changed after the install.")


@contextmanager
def _changing(places: Places) -> Iterator[Record]:
    with alone_in(places.festival_settings.parent):
        # Every user must be able to read a system voice, whatever root's own mask.
        mask = os.umask(0o022) if places.is_system else None
        try:
            yield Record(places.data)
        finally:
            if mask is not None:
                os.umask(mask)


def _blocks(name: str, places: Places) -> tuple[Block, Block]:
    return Block(places.festival_settings, ";;;", name), Block(places.speechd_settings, "#", name)


def _contents(voice: Path, manifest: Manifest, places: Places, python: str) -> dict[Path, Path | bytes]:
    """Each file to write, and its bytes or the file that has them."""
    folder = places.voice(manifest.name)
    if voice.resolve() == folder.resolve():
        raise InputError.at(voice, None, "this is the installed copy. Name the folder that the build made.")
    contents: dict[Path, Path | bytes] = {}
    for part in _built_parts(voice):
        for path in sorted(part.rglob("*")) if part.is_dir() else [part]:
            if path.is_file() and path.parent.name not in _WORKING_FOLDERS:
                contents[folder / path.relative_to(voice)] = path
    registration = render("install/register.scm.j2", **manifest._asdict(), folder=f"{folder}/")
    return contents | {
        folder / REGISTRATION: os.fsencode(registration),
        folder / speechd.BRIDGE: TEMPLATES / "scripts" / speechd.BRIDGE,
        places.module(manifest.name): speechd.module_settings(manifest, folder, python).encode(),
    }


def _built_parts(voice: Path) -> list[Path]:
    """Whatever else the user keeps in the folder is not published with the voice."""

    def present(part: Path) -> Path:
        if not part.exists():
            raise InputError.at(part, None, "this part of the voice is missing. Build the voice again.")
        return part

    names = {line.partition("/")[0] for line in read_text(present(voice / BUILT_FILES)).split("\n")}
    return [present(voice / name) for name in sorted(names - _NOT_COPIED) if name.strip(".")]


def _read(source: Path | bytes) -> bytes:
    return source if isinstance(source, bytes) else source.read_bytes()


def _require_own(contents: dict[Path, Path | bytes], own: dict[str, list[str]]) -> None:
    for path, source in contents.items():
        if path.exists() and digest(path.read_bytes()) not in own.get(str(path), []):
            cause = "was changed after the install" if str(path) in own else "was not put here by voicebuild"
            if str(path) not in own or path.read_bytes() != _read(source):
                raise InputError.at(path, None, f"this file {cause}. Move it away, and install again.")


def _settings_with(name: str, places: Places, record: Record, default: bool, last: bool) -> dict[Path, bytes]:
    """The new text of each settings file that changes. Those that do not exist yet go on the record."""
    festival, dispatcher = _blocks(name, places)
    first = {festival.path: "", dispatcher.path: speechd.first_settings(places)}
    old = {path: path.read_bytes() if path.exists() else os.fsencode(text) for path, text in first.items()}

    registration = to_scheme(str(places.voice(name) / REGISTRATION))
    choice = f" (set! voice_default 'voice_{name})" * default
    body = f"(if (probe_file {registration})\n    (begin (load {registration}){choice}))"
    lines = speechd.settings_lines(places, old[dispatcher.path], name, default)
    if not dispatcher.path.exists() and not first[dispatcher.path]:
        lines = []  # Speech Dispatcher is not installed, and a file of ours would hide its settings later
    new = {
        festival.path: festival.put(old[festival.path], body, last=last),
        dispatcher.path: dispatcher.put(old[dispatcher.path], "\n".join(lines), last=last)
        if lines
        else dispatcher.remove(old[dispatcher.path]),
    }
    changed = {path: text for path, text in new.items() if text != old[path]}
    record.settings |= {str(path.resolve()): first[path] for path in changed if not path.exists()}
    return changed


def _remove(files: dict[str, list[str]]) -> None:
    for name, digests in files.items():
        if Path(name).is_file() and digest(Path(name).read_bytes()) in digests:
            Path(name).unlink()


def _compile(folder: Path, python: str) -> None:
    """A screen reader starts say.py at every key, and its user may not be able to write here."""
    _remove_compiled(folder)
    command = [python, "-I", "-m", "compileall", "-q", str(folder / "runtime")]
    subprocess.run(command, capture_output=True, check=False)


def _remove_compiled(folder: Path) -> None:
    for cache in list((folder / "runtime").rglob("__pycache__")):
        shutil.rmtree(cache)
