"""Folders with one transcript for each recording: MFA's .lab files, Piper Recording Studio's .txt files."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError, Problem
from ...textfile import as_problem, read_text
from ..folders import Listing, by_id, walk
from ..ids import id_of
from ..spans import USE_SPLIT
from .rows import Row

_SUFFIXES = (".lab", ".txt")  # the first wins
_LARGEST_BYTES = 2**16
_NOT_PROMPTS = ("readme", "license", "licence")
_PHONE_TIMES = re.compile(r"^\s*(?:\d+\.\d+ +\d+|\d+ +\d+|\d+\.\d+\s+\d+\.\d+)\s+\S+\s*$", re.MULTILINE)
# MFA keeps each speaker in a folder, but people also sort one speaker's recordings into folders like these.
_SITTING = re.compile(
    r"(day|session|sitting|take|part|batch|set|chapter|ch|book|week|ቀን|ክፍል|ምዕራፍ)[\W_]*\d+|\d{4}\W\d\d\W\d\d"
    r"|wavs?|audio|clips|recordings|data|corpus|train|dev|test",
    re.IGNORECASE,
)
_PIPER_USER = re.compile(r"user_.+")


def transcripts_in(listing: Listing) -> dict[str, Path]:
    """By id, in lower case."""
    paths = [listing.folder / name for name in listing.files if name.lower().endswith(_SUFFIXES)]
    paths.sort(key=lambda path: -_SUFFIXES.index(path.suffix.lower()))
    return {id_of(path.stem).casefold(): path for path in paths if path.stem.lower() not in _NOT_PROMPTS}


def paired_count(listing: Listing) -> int:
    """How many transcripts have their recording beside them."""
    return len(transcripts_in(listing).keys() & by_id(listing).keys())


def transcript_rows(folder: Path) -> Iterator[Row | Problem]:
    listings = list(walk(folder))
    paired = [listing for listing in listings if paired_count(listing)]
    at_top = len(transcripts_in(listings[0]))
    # Above folders of pairs, a few text files are notes or a dictionary.
    if sum(map(paired_count, paired)) >= max(1, at_top):
        listings = paired
    elif at_top:
        listings = listings[:1]
    for listing in listings:
        recordings = by_id(listing)
        for id, path in sorted(transcripts_in(listing).items(), key=lambda item: id_of(item[1].stem)):
            if path.is_file() and path.stat().st_size > _LARGEST_BYTES:
                yield Problem(path, None, f"this is far too long for one prompt. {USE_SPLIT}")
                continue
            try:
                text = read_text(path, _LARGEST_BYTES)
                if path.suffix.lower() == ".lab" and _PHONE_TIMES.search(text):
                    text = read_text(path := _text_beside_labels(path), _LARGEST_BYTES)
            except InputError as error:
                yield as_problem(error, path)
            else:
                file = recordings[id][0].name if id in recordings else ""
                yield Row(path, 1, file or path.stem, text, file, _speaker(path.relative_to(folder)))


def _text_beside_labels(path: Path) -> Path:
    if not path.with_suffix(".txt").exists():
        raise InputError.at(path, None, "this holds the times of phones. Put the words that were said here.")
    return path.with_suffix(".txt")


def _speaker(path: Path) -> str:
    folders = path.parts[:-1]
    if path.suffix.lower() == ".lab":
        return next((name for name in reversed(folders) if not _SITTING.fullmatch(name)), "")
    return next(filter(_PIPER_USER.fullmatch, folders), "")
