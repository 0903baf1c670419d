"""Copies a voice's files into the form that they take in a pack, and back."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from ..errors import InputError
from ..storage import checksums, packed_audio
from ..storage.manifest import FILE_NAME, read_manifest
from ..storage.wavfile import wav_bytes, wav_samples
from . import tracks
from .contents import Contents
from .listing import GET_IT_AGAIN, Listed

_AUDIO, _TRACK = f".wav{packed_audio.MARK}", ".trackz"


def write_packed(contents: Contents, folder: Path) -> list[str]:
    def packed(name: str, data: bytes) -> tuple[str, bytes]:
        if name.startswith("wav/") and name.endswith(".wav"):
            pcm = wav_samples(data, contents.manifest.sample_rate, Path(name))
            return name + packed_audio.MARK, packed_audio.pack(pcm)
        return (name + _TRACK, tracks.pack(data)) if tracks.is_track(data) else (name, data)

    return _write((packed(name, source()) for name, source in contents.files.items()), folder)


def write_unpacked(listed: Mapping[str, Listed], read: Callable[[str], bytes], folder: Path) -> list[str]:
    def unpacked() -> Iterator[tuple[str, bytes]]:
        rate = 0
        for name in sorted(listed, key=lambda name: name != FILE_NAME):
            path = folder / name
            if not checksums.is_inner_path(name) or Listed.of(data := read(name)) != listed[name]:
                raise InputError.at(path, None, f"this file is damaged. {GET_IT_AGAIN}")
            if name.endswith(_AUDIO):
                rate = rate or read_manifest(folder).sample_rate
                yield name.removesuffix(packed_audio.MARK), wav_bytes(packed_audio.unpack(data, path), rate)
            elif name.endswith(_TRACK):
                yield name.removesuffix(_TRACK), tracks.unpack(data, path)
            else:
                yield name, data

    return _write(unpacked(), folder)


def _write(files: Iterable[tuple[str, bytes]], folder: Path) -> list[str]:
    names = []
    for name, data in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        names.append(name)
    if checksums.FILE_NAME in names:
        checksums.write_checksums(folder, names)
    return names
