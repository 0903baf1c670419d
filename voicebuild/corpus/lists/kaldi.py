"""Kaldi's data folders: `text`, and the tables that give each id its recording, times and speaker."""

import re
import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...errors import Problem
from ...textfile import read_text
from ..ids import is_recording_name
from ..spans import parse_span
from .rows import Line, Row

TEXT = "text"
TABLES = ("wav.scp", "segments", "utt2spk", "spk2utt")

_NOT_WORDS = re.compile(r"(?<!\S)(?:</?s>|<eps>|[<!]sil>?|[<\[](?:noise|breath)[>\]])(?!\S)", re.IGNORECASE)
# What sox and ffmpeg are told when the sound is not simply the file's.
_EDITS = frozenset(("trim", "speed", "tempo", "pitch", "pad", "reverse", "remix", "-ss", "-to", "-af"))
# ALFFA makes each utterance its own speaker, but its ids hold the real one: tr_101_tr02001, 01_d501021.
_ALFFA_ID = re.compile(r"(?:tr_\d+_(?=tr)|\d\d_(?=d))([a-z]+\d{2,3})\d{3}")


def is_text(path: Path) -> bool:
    return path.name == TEXT and (path.parent / "wav.scp").is_file()


def text_rows(text: str, path: Path) -> Iterator[Row | Problem]:
    for id, (number, words) in _entries(text):
        yield Row(path, number, id, _NOT_WORDS.sub("", words))


def with_tables(rows: Iterable[Row | Problem], folder: Path) -> Iterator[Row | Problem]:
    """The rows of any list, with what the tables beside it say of their ids."""
    files, segments, speakers = (_table(folder / name) for name in TABLES[:3])
    names = {id: line.text for id, line in speakers.items()} or {
        id: speaker for speaker, line in _table(folder / "spk2utt").items() for id in line.text.split()
    }
    if all(id == name for id, name in names.items()):
        found = {id: _ALFFA_ID.fullmatch(id) for id in names}
        names = {id: match[1] for id, match in found.items() if match} if all(found.values()) else {}
    for row in rows:
        if isinstance(row, Row):
            row = row._replace(speaker=row.speaker or names.get(row.name, ""))
            if (files or is_text(row.path)) and not row.file:
                row = _with_recording(row, files, segments, folder)
        yield row


def _with_recording(
    row: Row, files: dict[str, Line], segments: dict[str, Line], folder: Path
) -> Row | Problem:
    recording = row.name
    if segment := segments.get(row.name):
        fields = segment.text.split()
        try:
            if len(fields) not in (3, 4):
                raise ValueError("this line needs an id, a recording's id, a start and an end.")
            to_the_end = re.fullmatch(r"-1(\.0*)?", fields[2])
            recording, row = (
                fields[0],
                row._replace(span=parse_span(fields[1], "" if to_the_end else fields[2])),
            )
        except ValueError as error:
            return Problem(folder / "segments", segment.number, str(error))
    if not (entry := files.get(recording)) or not entry.text:
        return row._replace(file=recording) if is_text(row.path) else row
    if not entry.text.endswith("|"):
        return row._replace(file=entry.text.strip("\"'"))
    if file := _file_converted_by(entry.text):
        return row._replace(file=file)
    message = f"the recording of {row.name} is made by a command, and commands are never run."
    return Problem(folder / "wav.scp", entry.number, f"{message} Write the path of an audio file here.")


def _file_converted_by(command: str) -> str | None:
    """The one recording that a command only reads or converts. The kit can read that itself."""
    try:
        words = shlex.split(re.sub("[|;&]", " ", command.replace("\\", "/")))
    except ValueError:
        return None
    files = set(filter(is_recording_name, words))
    return files.pop() if len(files) == 1 and _EDITS.isdisjoint(words) else None


def _table(path: Path) -> dict[str, Line]:
    return dict(_entries(read_text(path))) if path.is_file() else {}


def _entries(text: str) -> Iterator[tuple[str, Line]]:
    for number, line in enumerate(text.split("\n"), 1):
        if (fields := line.split(maxsplit=1)) and not fields[0].startswith("#"):
            yield fields[0], Line(number, "".join(fields[1:]).strip())
