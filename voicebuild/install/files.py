"""Writes that are whole or not at all, and the record of them from which an install is undone."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

from ..errors import InputError
from ..files import replacing

_FORMAT_VERSION = 1


class Entry(TypedDict):
    default: bool
    # By path, the digests that the file may have. A second one lasts only while the file is being replaced.
    files: dict[str, list[str]]


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def read_or_empty(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""


def require_writable(path: Path) -> None:
    target = path.resolve()
    folder = next(parent for parent in target.parents if parent.exists())
    for place in [folder, *[target] * target.exists()]:
        if not os.access(place, os.W_OK):
            message = "you may not write here, so nothing was changed. With --system, use sudo."
            raise InputError.at(place, None, message)


def write_whole(path: Path, data: bytes, mode: int = 0o644) -> None:
    """A file that exists keeps its mode and owner, and a link stays a link."""
    target = path.resolve()
    with replacing(target) as partial:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(data)
            if target.exists():
                file.flush()
                os.fsync(file.fileno())
        partial.chmod(mode)
        if target.exists() and hasattr(os, "chown"):
            with suppress(PermissionError):
                os.chown(partial, target.stat().st_uid, target.stat().st_gid)


class Record:
    """What the kit has put on this machine. It is saved before each change, so a killed run can be undone."""

    def __init__(self, data: Path) -> None:
        self.path = data / "installed.json"
        self.voices: dict[str, Entry] = {}
        self.folders: list[str] = []  # that did not exist before
        self.settings: dict[str, str] = {}  # files that did not exist before, and what each began with
        if not self.path.exists():
            return
        try:
            stored = json.loads(self.path.read_bytes())
            if stored["format_version"] > _FORMAT_VERSION:
                raise InputError.at(self.path, None, "a newer voicebuild wrote this. Upgrade voicebuild.")
            self.voices, self.folders, self.settings = stored["voices"], stored["folders"], stored["settings"]
        except (ValueError, KeyError, TypeError) as error:
            message = f"this record of installed voices is damaged ({error}), so nothing was changed."
            raise InputError.at(self.path, None, message) from None

    def save(self, paths_to_come: list[Path]) -> None:
        """Also makes the folders for those paths."""
        parents = {parent for path in [self.path, *paths_to_come] for parent in path.parents}
        missing = sorted(parent for parent in parents if not parent.exists())
        self.folders = sorted({*self.folders, *map(str, missing)})
        for folder in missing:
            folder.mkdir()
        stored = {
            "format_version": _FORMAT_VERSION,
            "voices": self.voices,
            "folders": self.folders,
            "settings": self.settings,
        }
        write_whole(self.path, json.dumps(stored, indent=1, sort_keys=True).encode() + b"\n")

    def tidy(self) -> None:
        """Removes the files and folders that the kit made, once nothing is left in them."""
        for name, first in list(self.settings.items()):
            if not Path(name).exists() or Path(name).read_bytes() == os.fsencode(first):
                Path(name).unlink(missing_ok=True)
                del self.settings[name]
        if not self.voices:
            self.path.unlink(missing_ok=True)
        for name in sorted(self.folders, reverse=True):
            with suppress(OSError):
                Path(name).rmdir()
        self.folders = [name for name in self.folders if Path(name).is_dir()]
        if self.voices:
            self.save([])
