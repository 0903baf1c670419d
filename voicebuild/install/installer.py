"""Installs a copy of a voice, and removes it. Whatever can be refused is refused before the first write."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .. import runtime
from ..errors import InputError
from ..pack import opened
from ..pack.contents import Contents, Source
from ..resources import TEMPLATES
from ..storage.checksums import DICTIONARY
from ..storage.manifest import Manifest
from . import speechd
from .blocks import Block
from .files import Record, digest, read_or_empty, require_writable, write_whole
from .lock import alone_in
from .places import Places, native_module_name
from .templates import fill, printable, scheme_string

REGISTRATION = "register.scm"


class Installed(NamedTuple):
    name: str
    folder: Path
    module: str
    python: str
    default: bool
    stand_in: bool
    in_festival: bool = True  # a compact pack has no recordings, which Festival needs
    reads_english: bool = True  # and spells: the tables of the first release could do neither


def installed_names(places: Places) -> list[str]:
    return sorted(Record(places.data).voices)


def install(voice: Path, places: Places, *, default: bool = False) -> Installed:
    """`voice` is a folder or a pack. A voice that was the default stays so when it is installed again."""
    if voice.resolve().parent == places.voice("any").parent.resolve():
        raise InputError.at(voice, None, "this is the installed copy. Name the folder that the build made.")
    with opened(voice) as contents:
        return _install(contents, places, default)


def _install(voice: Contents, places: Places, default: bool) -> Installed:
    name, python = voice.manifest.name, speechd.choose_python()
    folder, in_festival = places.voice(name), f"festvox/{name}.scm" in voice.files
    contents = {folder / relative: source for relative, source in voice.files.items()}
    contents |= _module_files(voice.manifest, places, python)
    if in_festival:
        contents[folder / REGISTRATION] = lambda: _registration(voice.manifest, folder)
    programs = {places.launcher(name), *(folder / script for script in runtime.SCRIPTS)}
    with _changing(places) as record:
        earlier = record.voices.get(name, {"default": False, "files": {}})
        is_default = default or earlier["default"]
        _require_own(contents, earlier["files"])
        settings = _settings_with(name, places, record, is_default, in_festival, last=default)
        for path in [record.path, places.launcher(name), places.module(name), *settings]:
            require_writable(path)

        wanted = {str(path): [digest(source())] for path, source in contents.items()}
        either = {path: [*earlier["files"].get(path, []), *new] for path, new in wanted.items()}
        record.voices[name] = {"default": is_default, "files": earlier["files"] | either}
        record.save([*contents, *settings])
        for path, source in contents.items():
            if not path.exists() or [digest(path.read_bytes())] != wanted[str(path)]:
                write_whole(path, source(), 0o755 if path in programs else 0o644)
        _remove({path: digests for path, digests in earlier["files"].items() if path not in wanted})
        _compile(folder, python)
        for path, text in settings.items():
            write_whole(path, text)
        record.voices[name]["files"] = wanted
        record.tidy()
    traits = (voice.manifest.stand_in, in_festival, DICTIONARY in voice.files)
    return Installed(name, folder, native_module_name(name), python, is_default, *traits)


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
    for path in [places.launcher(name), places.module(name), *sorted(places.voice(name).rglob("*"))]:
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


def _module_files(manifest: Manifest, places: Places, python: str) -> dict[Path, Source]:
    folder = places.voice(manifest.name)
    return {
        folder / speechd.BRIDGE: (TEMPLATES / "scripts" / speechd.BRIDGE).read_bytes,
        places.launcher(manifest.name): lambda: speechd.launcher(manifest.name, folder, python),
        places.module(manifest.name): lambda: speechd.module_settings(manifest, folder, python),
    }


def _registration(manifest: Manifest, folder: Path) -> bytes:
    """Every Festival start loads this, so nothing in the manifest may reach it but as a string."""
    return fill(
        "register.scm",
        name=manifest.name,
        folder=scheme_string(f"{folder}/"),
        description=scheme_string(printable(manifest.description)),
        gender=manifest.gender if manifest.gender in ("female", "male") else "unknown",
    )


def _require_own(contents: dict[Path, Source], own: dict[str, list[str]]) -> None:
    for path, source in contents.items():
        if path.exists() and digest(path.read_bytes()) not in own.get(str(path), []):
            cause = "was changed after the install" if str(path) in own else "was not put here by voicebuild"
            if str(path) not in own or path.read_bytes() != source():
                raise InputError.at(path, None, f"this file {cause}. Move it away, and install again.")


def _settings_with(
    name: str, places: Places, record: Record, default: bool, in_festival: bool, last: bool
) -> dict[Path, bytes]:
    """The new text of each settings file that changes. Those that do not exist yet go on the record."""
    festival, dispatcher = _blocks(name, places)
    first = {festival.path: "", dispatcher.path: speechd.first_settings(places)}
    old = {path: path.read_bytes() if path.exists() else os.fsencode(text) for path, text in first.items()}

    registration = scheme_string(places.voice(name) / REGISTRATION)
    choice = f" (set! voice_default 'voice_{name})" * default
    body = f"(if (probe_file {registration})\n    (begin (load {registration}){choice}))"
    lines = speechd.settings_lines(places, old[dispatcher.path], name, default)
    if not dispatcher.path.exists() and not first[dispatcher.path]:
        lines = []  # Speech Dispatcher is not installed, and a file of ours would hide its settings later
    new = {
        festival.path: festival.put(old[festival.path], body, last=last)
        if in_festival
        else festival.remove(old[festival.path]),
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
    """The generic module starts say.py at every key, and its user may not be able to write here."""
    _remove_compiled(folder)
    command = [python, "-I", "-m", "compileall", "-q", str(folder / runtime.FOLDER)]
    subprocess.run(command, capture_output=True, check=False)


def _remove_compiled(folder: Path) -> None:
    for cache in list((folder / runtime.FOLDER).rglob("__pycache__")):
        shutil.rmtree(cache)
