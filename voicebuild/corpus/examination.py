"""Reads one recording and judges it: the one way in for `build`, `check` and `align`."""

from pathlib import Path
from typing import NamedTuple

from ..audio import Audio
from ..errors import InputError
from ..textfile import as_problem
from .quality import Fault, Levels, audio_faults, measure_levels
from .recordings import load_audio
from .spans import Span


class Examined(NamedTuple):
    faults: list[Fault]
    audio: Audio | None = None  # None where it is of no use even beside recordings as poor
    levels: Levels | None = None


def examine(path: Path, span: Span | None = None) -> Examined:
    try:
        audio = load_audio(path, span)
    except InputError as error:
        return Examined([Fault(as_problem(error, path).message, True, kind="unreadable")])
    levels = measure_levels(audio)
    faults = audio_faults(audio, levels)
    if any(fault.spoils and not fault.bearable for fault in faults):
        return Examined(faults)
    return Examined(faults, audio, levels)
