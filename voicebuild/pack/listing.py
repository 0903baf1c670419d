"""pack.json, which gives the size and SHA-256 sum of every other file in a pack."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

FILE_NAME = "pack.json"
GET_IT_AGAIN = "Get the pack again."
_FORMAT, _FORMAT_VERSION = "voicebuild pack", 1


class Listed(NamedTuple):
    size: int
    sha256: str

    @classmethod
    def of(cls, data: bytes) -> "Listed":
        return cls(len(data), hashlib.sha256(data).hexdigest())


def format_listing(files: Mapping[str, Listed]) -> bytes:
    listed = {name: entry._asdict() for name, entry in files.items()}
    return json.dumps({"format": _FORMAT, "format_version": _FORMAT_VERSION, "files": listed}).encode()


def parse_listing(data: bytes, path: Path) -> dict[str, Listed]:
    try:
        fields = json.loads(data)
        if fields["format"] != _FORMAT:
            raise ValueError("another program's file")
        if fields["format_version"] > _FORMAT_VERSION:
            raise InputError.at(path, None, "a newer voicebuild made this pack. Upgrade voicebuild.")
        return {name: Listed(entry["size"], entry["sha256"]) for name, entry in fields["files"].items()}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError.at(path, None, f"the list of files is damaged ({error}). {GET_IT_AGAIN}") from None
