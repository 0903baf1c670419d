"""The front end in a voice: lexicon/front_end.json, which loads in milliseconds with no ICU."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...storage.checksums import check_seal, is_sealed, seal
from ..normalize import Normalizer
from ..normalize.dictionary import Dictionary
from ..pronounce.grammar import Grammar
from ..pronounce.homographs import Homographs
from ..pronounce.wordlists import WordLists

FOLDER = "lexicon"
FILE_NAME = "front_end.json"
_FORMAT = 1
_REMEDY = "Build the voice again."


class Compiled(NamedTuple):
    """All that is made from the tables."""

    grammar: Grammar
    lists: WordLists
    normalizer: Normalizer
    credits: list[str]
    homographs: Homographs
    unchecked: Path | None = None  # the file it came from, if that had no checksum


def dump_compiled(compiled: Compiled) -> str:
    fields = {
        "format": _FORMAT,
        "credits": compiled.credits,
        "grammar": compiled.grammar,
        "lists": compiled.lists,
        "homographs": compiled.homographs,
        "normalizer": compiled.normalizer.to_json(),
    }
    return seal(json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode() + b"\n").decode()


def read_compiled(voice: Path) -> Compiled:
    path = voice / FOLDER / FILE_NAME
    try:
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        message = f"this is not a whole voice: it has no {FOLDER}/{FILE_NAME}."
        raise InputError.at(voice, None, f"{message} Name a folder made by `voicebuild build`.") from None
    with refusing_damage(path):
        check_seal(data, path)
        fields = json.loads(data)
        if fields["format"] != _FORMAT:
            raise InputError.at(path, None, f"another release of voicebuild wrote this file. {_REMEDY}")
        unchecked = None if is_sealed(data) else path
        guard = partial(refusing_damage, unchecked)
        normalizer = Normalizer.from_json(fields["normalizer"], Dictionary.of_voice(voice), guard)
        if unchecked:
            list(normalizer.sentences(""))  # looks at the tables that every text needs
        return Compiled(
            Grammar.from_json(fields["grammar"]),
            WordLists(*fields["lists"]),
            normalizer,
            fields["credits"],
            Homographs.from_json(*fields.get("homographs", ())),  # the first release had none
            unchecked,
        )


@contextmanager
def refusing_damage(path: Path | None) -> Iterator[None]:
    """Blames `path` for data of the wrong shape. Much of it is first looked at when a word needs it."""
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, re.error) as error:
        if path is None:
            raise
        raise InputError.at(path, None, f"this file is damaged ({error}). {_REMEDY}") from None
