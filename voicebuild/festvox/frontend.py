"""Writes a front end into a voice: lexicon/ for Python and for editing, and festvox/ for Festival."""

from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from ..files import replace_files
from ..text import FrontEnd
from ..text.normalize.dictionary import DICTIONARY_FILE
from ..text.tables.sources import RECORD
from ..text.tables.stored import FILE_NAME, FOLDER, dump_compiled
from .frontend_scheme import render_front_end


def _festival_files(front_end: FrontEnd, name: str) -> dict[str, str]:
    files = {f"festvox/{file}": text for file, text in render_front_end(front_end, name).items()}
    return files | {DICTIONARY_FILE: front_end.normalizer.dictionary.data.decode()}


def front_end_files(front_end: FrontEnd, name: str) -> dict[str, str]:
    """The text of each file, by its path in the voice."""
    files = _festival_files(front_end, name)
    files[f"{FOLDER}/{FILE_NAME}"] = dump_compiled(front_end.compiled)
    if front_end.tables:
        files |= {f"{FOLDER}/{table}": found.text for table, found in front_end.tables.by_name.items()}
        files[f"{FOLDER}/{RECORD}"] = front_end.tables.record()
    return files


def write_scheme(front_end: FrontEnd, folder: Path, name: str) -> list[Path]:
    """Only what Festival reads: the Scheme in the folder's festvox/, and the English dictionary."""
    files = {folder / path: text for path, text in _festival_files(front_end, name).items()}
    replace_files(files)
    return list(files)


def write_front_end(
    front_end: FrontEnd, voice: Path, name: str, also: Mapping[str, str] | None = None
) -> None:
    """`also` has other files, by their paths in the voice, that must change with these or not at all."""
    files = {
        voice / path: text for path, text in {**front_end_files(front_end, name), **(also or {})}.items()
    }
    for table in front_end.tables.by_name.values() if front_end.tables else ():
        # A table that was edited in place stays as the user's editor saved it.
        if table.origin == "voice" and table.is_saved_at(table.path):
            files.pop(table.path, None)
    for folder in sorted({path.parent for path in files}):
        if not folder.resolve().is_relative_to(voice.resolve()):
            raise InputError.at(folder, None, "a link leads out of the voice here. Put a copy in its place.")
    replace_files(files)
