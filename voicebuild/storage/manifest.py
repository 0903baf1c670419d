"""The file that makes a folder a voice."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError

FORMAT_VERSION = 1
FILE_NAME = "manifest.json"
ALIGNER_FILE = "model/aligner.arrays"
HELD_OUT_FOLDER = "heldout"
_FORMAT = "voicebuild voice"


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

    def write(self, folder: Path) -> None:
        fields = {"format": _FORMAT, "format_version": FORMAT_VERSION, **self._asdict()}
        text = json.dumps(fields, ensure_ascii=False, indent=1)
        (folder / FILE_NAME).write_text(text + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> Manifest:
    path = folder / FILE_NAME
    try:
        fields: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        if fields["format"] != _FORMAT:
            raise ValueError("another program's manifest")
        if fields["format_version"] > FORMAT_VERSION:
            raise InputError.at(
                path, None, f"this voice has format {fields['format_version']}. Upgrade voicebuild to use it."
            )
        return Manifest(**{name: fields[name] for name in Manifest._fields})
    except (FileNotFoundError, NotADirectoryError):
        message = f"this is not a voice: it has no {FILE_NAME}. Name a folder made by `voicebuild build`."
        raise InputError.at(folder, None, message) from None
    except (ValueError, KeyError, TypeError) as error:
        message = f"this is not the manifest of a voice ({error}). Build the voice again."
        raise InputError.at(path, getattr(error, "lineno", None), message) from None
