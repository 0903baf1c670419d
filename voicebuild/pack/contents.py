"""The files of a voice that are handed on, by a pack or by an install. None comes from outside its folder."""

import os
import stat
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from .. import runtime
from ..errors import InputError
from ..storage import checksums, evened_audio
from ..storage.manifest import ALIGNER_FILE, BUILT_FILES, HELD_OUT_FOLDER, Manifest, read_manifest
from ..storage.verification import verify_voice
from ..text import FrontEnd

Source = Callable[[], bytes]

# What a voice does not read while it speaks.
_LEFT_OUT = {HELD_OUT_FOLDER, "etc", "lab", "pm", "report.html", "report.json", "sample.wav", ALIGNER_FILE}
_CODE = {runtime.FOLDER, *runtime.SCRIPTS}
# `voicebuild rules` may have added files to these since the build.
_UPDATED = ("lexicon/*.tsv", "lexicon/*.json", "lexicon/*.dict", "festvox/*.scm")


class Contents(NamedTuple):
    manifest: Manifest
    files: dict[str, Source]  # by their names in the voice


def built_names(voice: Path) -> set[str]:
    """Whatever else the user keeps in the folder is not published with the voice."""
    read_manifest(voice)
    names = set(source_in(voice, BUILT_FILES)().decode(errors="replace").splitlines()) - {""}
    return names | {
        path.relative_to(voice).as_posix() for pattern in _UPDATED for path in voice.glob(pattern)
    }


def read_contents(voice: Path, names: Iterable[str]) -> Contents:
    """Those of `names` that speaking needs, once the voice has proved whole. The Python is this kit's own."""
    # Only Festvox's steps read mcep/, in a voice that has the later files for Festival.
    unread = _LEFT_OUT | _CODE | ({"mcep"} if (voice / evened_audio.FILE).exists() else set())
    files = {name: source_in(voice, name) for name in sorted(names) if not is_within(name, unread)}
    manifest = verify_voice(voice).manifest
    FrontEnd.from_voice(voice)
    if (listed := checksums.checksums_of_part(voice, files)) is not None:
        files[checksums.FILE_NAME] = lambda: listed
    return Contents(
        manifest, files | {name: path.read_bytes for name, path in runtime.runtime_files().items()}
    )


def is_within(name: str, parts: set[str]) -> bool:
    """`parts` are files, and folders at the top of the voice."""
    return name in parts or name.partition("/")[0] in parts


def source_in(voice: Path, name: str) -> Source:
    """A link could publish any file that the user can read, so it is refused, now and at each reading."""
    if not checksums.is_inner_path(name):
        raise InputError.at(voice, None, f"this voice lists {name!r}, a path that leads outside it.")
    path = voice
    for part in name.split("/"):
        path /= part
        if path.is_symlink() or getattr(path, "is_junction", bool)():
            raise InputError.at(
                path, None, "this is a link. A voice must hold its own files: put a copy here."
            )
    if not path.exists():
        raise InputError.at(path, None, "this part of the voice is missing. Build or get the voice again.")
    if not stat.S_ISREG((checked := path.lstat()).st_mode):
        raise InputError.at(path, None, "this is not an ordinary file. Build or get the voice again.")

    def read() -> bytes:
        with path.open("rb") as file:
            if not os.path.samestat(os.fstat(file.fileno()), checked):
                raise InputError.at(path, None, "this file was replaced while it was being read. Try again.")
            return file.read()

    return read
