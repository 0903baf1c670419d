"""Copies a voice's files into the form that they take in a pack, and back."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from ..audio import Audio, to_pcm16
from ..errors import InputError
from ..storage import checksums, evened_audio, packed_audio
from ..storage.manifest import FILE_NAME, read_manifest
from ..storage.voice_folder import VoiceFolder
from ..storage.wavfile import read_span, wav_bytes, wav_samples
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

    kept = (item for item in contents.files.items() if not item[0].startswith(f"{evened_audio.FOLDER}/"))
    return _write((packed(name, source()) for name, source in kept), folder)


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

    return _write(chain(unpacked(), _evened_recordings(folder)), folder)


def _evened_recordings(folder: Path) -> Iterator[tuple[str, bytes]]:
    """Festival's copies of the recordings, which a pack leaves out."""
    if (folder / evened_audio.FILE).exists():
        voice = VoiceFolder(folder)
        evening = voice.record(evened_audio.FILE, evened_audio.Evening, evened_audio.check_evening)
        rate = voice.manifest.sample_rate
        for id in dict.fromkeys(evening.recordings):
            audio = evening.applied(id, Audio(read_span(folder / "wav" / f"{id}.wav", rate), rate))
            yield f"{evened_audio.FOLDER}/{id}.wav", wav_bytes(to_pcm16(audio.samples), rate)


def _write(files: Iterable[tuple[str, bytes]], folder: Path) -> list[str]:
    names = []
    for name, data in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        names.append(name)
    if checksums.FILE_NAME in names:
        checksums.write_checksums(folder, names)
    return names
