"""The forms that a prompt list comes in. Each reader gives rows, and a problem for each line that is none."""

from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError, Problem
from ...textfile import read_text
from ..ids import is_recording_name
from ..spans import USE_SPLIT
from . import kaldi
from .delimited import delimited_rows
from .json_records import is_json, json_rows
from .rows import Row
from .sheets import is_workbook, workbook_rows
from .transcripts import transcript_rows

LARGEST_LIST = 16 * 2**20  # bytes


def read_rows(path: Path) -> Iterator[Row | Problem]:
    """Of one list, whose content tells its form, or of a folder of transcripts."""
    if path.is_dir():
        return transcript_rows(path)
    if is_recording_name(path.name) and path.is_file():
        raise InputError.at(path, None, f"this is a recording, not a prompt list. {USE_SPLIT}")
    if path.suffix.lower() in (".parquet", ".arrow"):
        message = "Parquet and Arrow files cannot be read. Save the data set as audio files and metadata.csv."
        raise InputError.at(path, None, message)
    return kaldi.with_tables(_listed_rows(path), path.parent)


def _listed_rows(path: Path) -> Iterator[Row | Problem]:
    if is_workbook(path):
        return workbook_rows(path)
    text = read_text(path, LARGEST_LIST)
    if kaldi.is_text(path):
        return kaldi.text_rows(text, path)
    return json_rows(text, path) if is_json(text) else delimited_rows(text, path)
