"""The files of a voice that are handed on, by a pack or by an install. None comes from outside its folder."""

import os
import re
import stat
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .. import runtime
from ..errors import InputError
from ..storage import packed_audio
from ..storage.manifest import ALIGNER_FILE, HELD_OUT_FOLDER, Manifest, read_manifest
from ..storage.wavfile import wav_bytes, wav_samples
from ..textfile import decode
from . import listing, tracks

Source = Callable[[], bytes]

BUILT_FILES = "etc/built_files.txt"
_PACKED_AUDIO, _PACKED_TRACK = f".wav{packed_audio.MARK}", ".trackz"
# What a voice does not read while it speaks.
_LEFT_OUT = {HELD_OUT_FOLDER, "etc", "lab", "pm", "report.html", "report.json", "sample.wav", ALIGNER_FILE}
# `voicebuild rules` may have added files to these since the build.
_UPDATED = ("lexicon/*.tsv", "lexicon/*.json", "lexicon/*.dict", "festvox/*.scm")


class Contents(NamedTuple):
    manifest: Manifest
    files: dict[str, Source]  # by their names in the voice


def read_contents(voice: Path) -> Contents:
    """Of a built voice or an unzipped pack, which must be whole. The Python in it is this kit's own."""
    manifest = read_manifest(voice)
    if not re.fullmatch(r"\w+", manifest.name, re.ASCII):
        raise InputError.at(voice, None, f"{manifest.name!r} is not a voice's name. Build the voice again.")
    is_pack = (voice / listing.FILE_NAME).exists() and not (voice / BUILT_FILES).exists()
    files = dict(_unpacked_files(voice, manifest.sample_rate)) if is_pack else _built_files(voice)
    code = {runtime.FOLDER, *runtime.SCRIPTS}
    files = {name: source for name, source in files.items() if name.partition("/")[0] not in code}
    return Contents(
        manifest, files | {name: path.read_bytes for name, path in runtime.runtime_files().items()}
    )


def packed_form(name: str, data: bytes, voice: Path, rate: int) -> tuple[str, bytes]:
    if name.startswith("wav/") and name.endswith(".wav"):
        return name + packed_audio.MARK, packed_audio.pack(wav_samples(data, rate, voice / name))
    return (name + _PACKED_TRACK, tracks.pack(data)) if tracks.is_track(data) else (name, data)


def _built_files(voice: Path) -> dict[str, Source]:
    """Whatever else the user keeps in the folder is not published with the voice."""
    names = set(decode(_source(voice, BUILT_FILES)(), voice / BUILT_FILES).splitlines())
    names |= {path.relative_to(voice).as_posix() for pattern in _UPDATED for path in voice.glob(pattern)}
    wanted = (name for name in sorted(names) if name and not _LEFT_OUT & {name, name.partition("/")[0]})
    return {name: _source(voice, name) for name in wanted}


def _unpacked_files(voice: Path, rate: int) -> Iterator[tuple[str, Source]]:
    def recording(source: Source, path: Path) -> bytes:
        return wav_bytes(packed_audio.unpack(source(), path), rate)

    def track(source: Source, path: Path) -> bytes:
        return tracks.unpack(source(), path)

    listed = listing.parse_listing(_source(voice, listing.FILE_NAME)(), voice / listing.FILE_NAME)
    for name, entry in listed.items():
        source, path = _source(voice, name), voice / name
        if listing.Listed.of(source()) != entry:
            raise InputError.at(path, None, f"this file is damaged. {listing.GET_IT_AGAIN}")
        if name.endswith(_PACKED_AUDIO):
            yield name.removesuffix(packed_audio.MARK), partial(recording, source, path)
        elif name.endswith(_PACKED_TRACK):
            yield name.removesuffix(_PACKED_TRACK), partial(track, source, path)
        else:
            yield name, source


def _source(voice: Path, name: str) -> Source:
    """A link could publish any file that the user can read, so it is refused, now and at each reading."""
    if not listing.stays_inside(name):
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
