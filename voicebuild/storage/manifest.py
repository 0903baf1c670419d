"""The file that makes a folder a voice."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from .checksums import is_inner_path

FORMAT_VERSION = 2
FILE_NAME = "manifest.json"
ALIGNER_FILE = "model/aligner.arrays"
BUILT_FILES = "etc/built_files.txt"  # any other file in a voice is the user's, and is kept
HELD_OUT_FOLDER = "heldout"
NAME_PATTERN = "(?!(?:nil|t|reset|default)$)[A-Za-z][A-Za-z0-9_]{0,39}"  # voice_NAME must be free in Festival
SAMPLE_RATES = (8000, 16000, 22050, 24000, 32000, 44100, 48000)
_FORMAT = "voicebuild voice"
_LARGEST_BYTES = 2**25


class Manifest(NamedTuple):
    name: str  # letters, digits and underscores: it prefixes Scheme names and files
    sample_rate: int
    stand_in: bool  # built from synthetic recordings
    description: str
    gender: str
    kit_version: str
    credits: list[str]
    held_out: list[str]  # recordings kept aside for `voicebuild evaluate`
    label_digests: dict[str, str]  # of lab/ as built, which shows what the user has corrected since
    format_version: int = FORMAT_VERSION
    denoised: bool = False  # never in format 1

    def write(self, folder: Path) -> None:
        fields = {"format": _FORMAT, "format_version": self.format_version, **self._asdict()}
        text = json.dumps(fields, ensure_ascii=False, indent=1)
        (folder / FILE_NAME).write_bytes(f"{text}\n".encode())


class DamagedManifest(InputError):
    """A build can still replace such a voice, if it has kept a copy of the manifest."""


def _is_text(value: Any) -> bool:
    return type(value) is str and not re.search("[\0\ud800-\udfff]", value)


def _is_id(value: Any) -> bool:
    return _is_text(value) and is_inner_path(value) and "/" not in value


# Each field's test, and what it wants. The fields go into Scheme, file names and commands.
_RULES: dict[str, tuple[Callable[[Any], object], str]] = {
    "name": (
        lambda name: type(name) is str and re.fullmatch(NAME_PATTERN, name),
        "up to 40 ASCII letters, digits and _, starting with a letter",
    ),
    "sample_rate": (lambda rate: type(rate) is int and rate in SAMPLE_RATES, "the rate of the build"),
    "stand_in": (lambda flag: type(flag) is bool, "true or false"),
    "description": (_is_text, "text"),
    "gender": (lambda gender: type(gender) is str and re.fullmatch("[A-Za-z]{1,20}", gender), "one word"),
    "kit_version": (_is_text, "text"),
    "credits": (lambda texts: type(texts) is list and all(map(_is_text, texts)), "a list of texts"),
    "held_out": (lambda ids: type(ids) is list and all(map(_is_id, ids)), "a list of recordings' ids"),
    "label_digests": (
        lambda digests: type(digests) is dict and all(map(_is_text, digests.values())),
        "a digest for each recording",
    ),
    "denoised": (lambda flag: type(flag) is bool, "true or false"),
    "format_version": (lambda version: type(version) is int and version >= 1, "a whole number"),
}


def read_manifest(folder: Path) -> Manifest:
    path = folder / FILE_NAME
    if not path.is_file():
        message = f"this is not a voice: it has no {FILE_NAME}. Name a folder made by `voicebuild build`."
        raise InputError.at(folder, None, message)
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise ValueError("it is far too large")
        # From bytes, so that it may have been saved with a byte order mark or as UTF-16.
        fields = json.loads(path.read_bytes())
        if type(fields) is not dict or fields.get("format") != _FORMAT:
            raise ValueError("another program's manifest")
        if type(version := fields.get("format_version")) is int and version > FORMAT_VERSION:
            raise InputError.at(path, None, f"this voice has format {version}. Upgrade voicebuild to use it.")
        fields.setdefault("denoised", False)
        for name, (holds, wanted) in _RULES.items():
            if not holds(fields.get(name)):
                raise ValueError(f'"{name}" must be {wanted}')
    except (ValueError, RecursionError) as error:
        message = (
            f"this is not the manifest of a voice, or it is damaged ({error}). "
            "Correct it, or build the voice again."
        )
        raise DamagedManifest.at(path, getattr(error, "lineno", None), message) from None
    return Manifest(**{name: fields[name] for name in Manifest._fields})
