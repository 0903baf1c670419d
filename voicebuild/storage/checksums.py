"""Checksums that show damage to a voice. They are no defence against someone who means harm.

A *sealed* file begins with the checksum of its own remainder, so a command can replace it in one step.
Every other file that is not the user's to edit is listed in checksums.json.
"""

import json
import os
import re
import zlib
from collections.abc import Collection, Iterable, Mapping
from mmap import mmap
from pathlib import Path

from ..errors import InputError
from ..files import replace_file

FILE_NAME = "checksums.json"
# These two are sealed, since `voicebuild rules` replaces them.
FRONT_END, DICTIONARY = "lexicon/front_end.json", "lexicon/english.dict"
_OPENING = b'{"crc32":"'
_DIGITS_OF_A_SEAL = re.compile(rb'[0-9a-f]{8}",')
SEAL_BYTES = len(_OPENING) + len(b'00000000",')
# Scheme may be edited, so its entry only says that it must be there, and must still have its last line.
EDITABLE = "editable"
LAST_LINE_OF_SCHEME = ";;; The end. voicebuild takes a file without this line to have been cut short.\n"
# Users, `voicebuild rules` and Festvox's steps change these, and an install brings the code up to date.
_UNLISTED_FOLDERS = ("etc", "lab", "lexicon", "mcep", "pm", "runtime")
_UNLISTED_FILES = {FILE_NAME, "manifest.json", "heldout/txt.done.data"}
_UNLISTED_FILES |= {"report.html", "report.json", "sample.wav"}  # which no command reads


def damaged(path: Path | str, cause: str = "") -> InputError:
    cause = f" ({cause})" if cause else ""
    remedy = "Build the voice again, or get a whole copy of it."
    return InputError.at(path, None, f"this file is missing or damaged{cause}. {remedy}")


def seal(data: bytes) -> bytes:
    """`data` begins with a JSON object that has at least one field. It gains a first one, "crc32"."""
    return seal_of([data[1:]]) + data[1:]


def seal_of(remainder: Iterable[bytes | memoryview]) -> bytes:
    """The first SEAL_BYTES of a sealed file, which take the place of its opening brace."""
    crc = 0
    for part in remainder:
        crc = zlib.crc32(part, crc)
    return b'%s%08x",' % (_OPENING, crc)


def is_sealed(data: bytes | mmap) -> bool:
    return data[: len(_OPENING)] == _OPENING and data[SEAL_BYTES - 2 : SEAL_BYTES] == b'",'


def check_seal(data: bytes | mmap, path: Path) -> None:
    """Files of format 1 have no seal, and pass."""
    has_a_seal = is_sealed(data) or _DIGITS_OF_A_SEAL.match(data[len(_OPENING) : SEAL_BYTES])
    if has_a_seal and seal_of([memoryview(data)[SEAL_BYTES:]]) != data[:SEAL_BYTES]:
        raise damaged(path, "its checksum is wrong")


def seal_lines(data: bytes) -> bytes:
    """For a text in which # begins a comment. Such a file is never without its seal."""
    return b"# crc32 %08x\n" % zlib.crc32(data) + data


def check_sealed_lines(data: bytes, path: Path) -> None:
    first, _, remainder = data.partition(b"\n")
    if first != b"# crc32 %08x" % zlib.crc32(remainder):
        raise damaged(path, "its checksum is wrong")


def checksum(data: bytes | mmap) -> str:
    """Of a sealed file, the one that it states: `check_seal` tests that."""
    if is_sealed(data):
        return data[len(_OPENING) : SEAL_BYTES - 2].decode("latin-1")
    return f"{zlib.crc32(data):08x}"


def _is_whole(data: bytes, expected: str) -> bool:
    if expected == EDITABLE:
        return LAST_LINE_OF_SCHEME.strip().encode() in data
    return checksum(data) == expected


def _entry(folder: Path, name: str) -> str | None:
    unlisted = name in _UNLISTED_FILES or name.partition("/")[0] in _UNLISTED_FOLDERS or name.endswith(".py")
    if unlisted and name != "etc/built_files.txt":
        return None
    data = (folder / name).read_bytes()
    if name == "load.scm" or name.startswith("festvox/"):
        return EDITABLE if _is_whole(data, EDITABLE) else None
    return checksum(data)


def _format(checksums: Mapping[str, str]) -> bytes:
    return seal(json.dumps({"files": dict(sorted(checksums.items()))}, indent=1).encode() + b"\n")


def write_checksums(folder: Path, names: Iterable[str] | None = None) -> None:
    """Lists the files as they are now: `names`, or else all in the folder."""
    if names is None:
        names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    found = {name: entry for name in names if (entry := _entry(folder, name))}
    replace_file(folder / FILE_NAME, _format(found))


def read_checksums(folder: Path) -> dict[str, str] | None:
    """By path in the voice. None if there is no list, as in format 1."""
    path = folder / FILE_NAME
    if not os.path.lexists(path):
        return None
    data = path.read_bytes() if path.is_file() else b""
    check_seal(data, path)
    try:
        files = json.loads(data)["files"]
        if is_sealed(data) and all(is_inner_path(name) and type(crc) is str for name, crc in files.items()):
            return files
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise damaged(path)


def check_file(path: Path, expected: str | None) -> None:
    """Against its seal if it has one, and against its entry in the list if that is given."""
    if not path.is_file():
        raise damaged(path)
    data = path.read_bytes()
    check_seal(data, path)
    if expected is not None and not _is_whole(data, expected):
        raise damaged(path, "it was cut short" if expected == EDITABLE else "it was changed or cut short")


def check_files(folder: Path) -> None:
    """All that have a checksum."""
    listed, dictionary = read_checksums(folder), folder / DICTIONARY
    for name, expected in {FRONT_END: None, **(listed or {})}.items():
        check_file(folder / name, expected)
    if listed is not None and not is_sealed((folder / FRONT_END).read_bytes()):
        raise damaged(folder / FRONT_END)
    if dictionary.is_file():
        check_sealed_lines(dictionary.read_bytes(), dictionary)
    elif listed is not None:
        raise damaged(dictionary)


def checksums_of_part(folder: Path, names: Collection[str]) -> bytes | None:
    """checksums.json for a copy of the voice that holds only `names`. None for format 1."""
    if (listed := read_checksums(folder)) is None:
        return None
    return _format({name: crc for name, crc in listed.items() if name in names})


def is_inner_path(name: str) -> bool:
    """Whether a relative path stays inside its folder, on every system."""
    return not ("\\" in name or ":" in name or "\0" in name or {"", ".", ".."} & set(name.split("/")))
