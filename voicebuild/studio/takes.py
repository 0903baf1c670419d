"""Keeps every take of a prompt, and a copy of the chosen one where the build reads it.

The files are the only state, so a restart, or an edit in another program, needs no repair.
"""

import filecmp
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..audio import Audio
from ..corpus.audio_files import list_recordings
from ..corpus.ids import id_fault
from ..corpus.quality import Fault, audio_faults
from ..corpus.recordings import load_audio
from ..errors import InputError
from .folder import Folder
from .messages import StudioError, catalogue, message
from .sound import wav_bytes

ELSEWHERE = 0  # the number of a recording in use that the studio did not make


class Cue(NamedTuple):
    """Something to be read aloud."""

    id: str
    text: str
    hint: str = ""


class Take(NamedTuple):
    number: int
    in_use: bool
    seconds: float
    warnings: list[str]
    spoiled: bool  # the build would leave it out, or it is of another text


class TakeStore:
    def __init__(self, folder: Folder, wav: Path, archive: Path) -> None:
        self._folder, self.wav, self._archive = folder, wav, archive

    def states(self, cues: Sequence[Cue]) -> list[str]:
        """`new`, `done` or `doubtful` for each cue, from the notes on the takes: no audio is read."""
        recordings = list_recordings(self.wav)
        return [self._state(cue, recordings.get(cue.id.casefold(), [])) for cue in cues]

    def takes(self, cue: Cue) -> list[Take]:
        kept, current = self._kept(cue), self._current(cue)
        chosen = _number_of(current[0], kept) if current else None
        if chosen == ELSEWHERE:
            kept[ELSEWHERE] = current[0]
        return [self._describe(cue, number, path, number == chosen) for number, path in kept.items()]

    def audio(self, cue: Cue, number: int) -> Audio:
        current = self._current(cue) if number == ELSEWHERE else []
        return load_audio(current[0] if current else self._path_of(cue, number))

    def add(self, cue: Cue, audio: Audio) -> int:
        """Keep a take, and use it, unless it is spoiled and the one in use is not."""
        faults = audio_faults(audio)
        note = {"text": cue.text, "warnings": [fault.message for fault in faults]}
        with self._folder.locked():
            sound_before = any(take.in_use and not take.spoiled for take in self.takes(cue))
            self._keep_foreign(cue)
            path = self._next_path(cue, ".wav")
            self._folder.write(path.with_suffix(".json"), json.dumps(note, ensure_ascii=False).encode())
            self._folder.write(path, wav_bytes(audio))
            if not (sound_before and any(fault.spoils for fault in faults)):
                self._put_in_use(cue, path)
        return int(path.stem)

    def use(self, cue: Cue, number: int) -> None:
        with self._folder.locked():
            path = self._path_of(cue, number)
            self._keep_foreign(cue)
            self._put_in_use(cue, path)

    def _state(self, cue: Cue, current: list[Path]) -> str:
        if not current:
            return "new"
        try:
            kept = self._kept(cue)
            number = _number_of(current[0], kept, trust_dates=True)
        except (InputError, OSError):
            return "doubtful"  # opening the prompt shows why
        note = _note_on(kept[number]) if number else {}
        return "doubtful" if note.get("warnings") or note.get("text", cue.text) != cue.text else "done"

    def _describe(self, cue: Cue, number: int, path: Path, in_use: bool) -> Take:
        try:
            audio = load_audio(path)
        except InputError as error:
            return Take(number, in_use, 0.0, [message("take.unreadable", detail=error)], spoiled=True)
        faults = audio_faults(audio)
        warnings = [_warning(fault) for fault in faults]
        read = _note_on(path).get("text", cue.text) if number else cue.text
        if read != cue.text:
            warnings.append(message("take.changed", text=read))
        spoiled = read != cue.text or any(fault.spoils for fault in faults)
        return Take(number, in_use, audio.seconds, warnings, spoiled)

    def _home(self, cue: Cue) -> Path:
        if fault := id_fault(cue.id):
            raise InputError(fault)
        return self._folder.inside(self._archive / cue.id)

    def _current(self, cue: Cue) -> list[Path]:
        return [self._folder.inside(path) for path in list_recordings(self.wav).get(cue.id.casefold(), [])]

    def _kept(self, cue: Cue) -> dict[int, Path]:
        files = list_recordings(self._home(cue))
        numbers = sorted((int(name), name) for name in files if name.isdecimal() and int(name))
        return {number: self._folder.inside(files[name][0]) for number, name in numbers}

    def _path_of(self, cue: Cue, number: int) -> Path:
        if path := self._kept(cue).get(number):
            return path
        raise StudioError("fault.no_take", number=number, id=cue.id)

    def _next_path(self, cue: Cue, suffix: str) -> Path:
        return self._home(cue) / f"{max(self._kept(cue), default=0) + 1}{suffix}"

    def _keep_foreign(self, cue: Cue) -> None:
        """A recording made or edited elsewhere becomes a take before anything replaces it."""
        for path in self._current(cue):
            if _number_of(path, self._kept(cue)) == ELSEWHERE:
                copy = self._next_path(cue, path.suffix.lower())
                self._folder.write(copy, path.read_bytes(), dated_as=path)
                copy.with_suffix(".json").unlink(missing_ok=True)

    def _put_in_use(self, cue: Cue, take: Path) -> None:
        target = self.wav / f"{cue.id}{take.suffix}"
        self._folder.write(target, take.read_bytes(), dated_as=take)
        for other in self._current(cue):
            if not other.samefile(target):
                other.unlink()


def _warning(fault: Fault) -> str:
    if (key := f"take.{fault.kind}") not in catalogue("en"):
        return message("fault.other", detail=fault.message)
    value = {"empty": f"{fault.value:.2f}", "clipped": f"{fault.value:.2%}"}.get(fault.kind, int(fault.value))
    return message(key, value=value, detail=fault.message)


def _number_of(recording: Path, kept: dict[int, Path], trust_dates: bool = False) -> int:
    same = (number for number in reversed(kept) if filecmp.cmp(recording, kept[number], shallow=trust_dates))
    return next(same, ELSEWHERE)


def _note_on(take: Path) -> dict[str, object]:
    try:
        note = json.loads(take.with_suffix(".json").read_bytes())
    except (OSError, ValueError):
        return {}
    return note if isinstance(note, dict) else {}
