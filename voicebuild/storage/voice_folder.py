"""Reads the stored files of a voice, and refuses each damaged one by name."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..audio import FloatArray
from .arrays import Record, as_record, load_arrays
from .checksums import FILE_NAME, check_file, damaged, read_checksums
from .database import FILE as DATABASE_FILE
from .database import Database
from .manifest import read_manifest
from .packed_audio import MARK
from .parameters import FILE as PARAMETERS_FILE
from .parameters import Parameters
from .structure import Nonsense, check_database, check_floats, check_parameters
from .wavfile import HEADER_BYTES, read_span


class VoiceFolder:
    """Each file is checked when it is first read, so that speech starts without reading the whole voice."""

    def __init__(self, path: Path) -> None:
        self.path, self.manifest = path, read_manifest(path)
        checksums = read_checksums(path)
        if checksums is None and self.manifest.format_version > 1:
            raise damaged(path / FILE_NAME)
        self.checksums = checksums or {}
        self._checked: set[str] = set()

    def has(self, name: str) -> bool:
        """Whether this voice was made with the file. One that has been lost since is refused when read."""
        return name in self.checksums or os.path.lexists(self.path / name)

    def arrays(self, name: str) -> dict[str, Any]:
        return load_arrays(self.path / name, expected=self.checksums.get(name))

    def record(self, name: str, kind: type[Record], check: Callable[[Record], None] = check_floats) -> Record:
        """`check` raises `Nonsense`; `structure` has the tools for it."""
        record = as_record(self.arrays(name), kind, self.path / name)
        try:
            check(record)
        except Nonsense as field:
            raise damaged(self.path / name, f"{field} cannot be right") from None
        return record

    def parameters(self) -> Parameters:
        return self.record(PARAMETERS_FILE, Parameters, check_parameters)

    def database(self, of: Parameters) -> Database:
        """Also sees that no recording is missing or short, so that this is known before any sound."""
        rate = self.manifest.sample_rate
        units = self.record(DATABASE_FILE, Database, lambda units: check_database(units, of, rate))
        last_marks = units.frames.sample[units.frames.first[1:] - 1].tolist()
        for id, last_mark in zip(units.recordings, last_marks, strict=True):
            path = f"{self.path}/{self.recording(id)}"
            if not os.path.isfile(path):  # noqa: PTH113 - a thousand files; Path is slow
                raise damaged(path)
            if os.path.getsize(path) < HEADER_BYTES * path.endswith(".wav") + 2 * last_mark:  # noqa: PTH202
                raise damaged(path, "it was cut short")
        return units

    def recording(self, id: str) -> str:
        """Its file's name. An unzipped pack holds its recordings in their packed form."""
        name = f"wav/{id}.wav"
        return name + MARK if name not in self.checksums and self.has(name + MARK) else name

    def samples(self, id: str, first: int, end: int) -> FloatArray:
        """Of one of the voice's recordings."""
        name = self.recording(id)
        if name in self.checksums and name not in self._checked:
            check_file(self.path / name, self.checksums[name])
            self._checked.add(name)
        return read_span(f"{self.path}/wav/{id}.wav", self.manifest.sample_rate, first, end)
