"""The front end in a voice: lexicon/front_end.json, which loads in milliseconds with no ICU."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ..front_end import FrontEnd
from ..pronounce.grammar import Grammar
from ..pronounce.wordlists import WordLists

if TYPE_CHECKING:
    from ..normalize import Normalizer

FOLDER = "lexicon"
FILE_NAME = "front_end.json"
_FORMAT = 1


def dump_front_end(front_end: FrontEnd) -> str:
    fields = {
        "format": _FORMAT,
        "credits": front_end.credits,
        "grammar": front_end.grammar,
        "lists": front_end.lists,
        "normalizer": front_end.normalizer.to_json(),
    }
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":")) + "\n"


def read_front_end(voice: Path) -> FrontEnd:
    path = voice / FOLDER / FILE_NAME
    remedy = "Build the voice again."
    try:
        fields = json.loads(path.read_bytes())
        if fields["format"] != _FORMAT:
            raise InputError.at(path, None, f"another release of voicebuild wrote this file. {remedy}")
        grammar, lists = Grammar.from_json(fields["grammar"]), WordLists(*fields["lists"])
        return FrontEnd(grammar, lists, partial(_normalizer, fields["normalizer"]), fields["credits"])
    except (FileNotFoundError, NotADirectoryError):
        message = f"this is not a whole voice: it has no {FOLDER}/{FILE_NAME}."
        raise InputError.at(voice, None, f"{message} Name a folder made by `voicebuild build`.") from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError.at(path, None, f"this file is damaged ({error}). {remedy}") from None


def _normalizer(data: Any) -> "Normalizer":
    from ..normalize import Normalizer

    return Normalizer.from_json(data)
