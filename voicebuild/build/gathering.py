"""Finds the corpus to build from, and keeps count of what has to be left out."""

from collections.abc import Callable, Sequence
from pathlib import Path

from ..corpus.prompts import Prompt, read_prompts
from ..corpus.quality import Fault
from ..corpus.survey import Entry, survey, words_of
from ..errors import InputError, Problem
from ..resources import LEXICON
from ..synth.wavfile import write_wav
from ..text import FrontEnd
from .keys import file_digest, key_of
from .options import BuildOptions
from .workspace import replacing

LEAST_RECORDINGS = 5
LEAST_OF_A_PARTLY_RECORDED_LIST = 10
MOST_MISSING_NAMED = 20


class Findings:
    """Everything that the user is told about the corpus, on screen and in the report."""

    def __init__(self, options: BuildOptions, warn: Callable[[str], None]) -> None:
        self._options, self._warn = options, warn
        self.left_out: dict[str, str] = {}
        self.warnings: list[str] = []  # for the report, which holds no path
        self.told: list[str] = []
        self.prompts: dict[str, Prompt] = {}
        self._unrecorded = self._unreadable_lines = 0

    def warn(self, warning: Problem | str) -> None:
        short = warning if isinstance(warning, str) else warning._replace(path=Path(warning.path).name)
        self.warnings.append(str(short))
        self._tell(f"Warning: {warning}")

    def reject_line(self, problem: Problem) -> None:
        self._unreadable_lines += 1
        self.warn(problem)

    def leave_out(self, id: str, reason: str, file: Path | None = None) -> None:
        self.left_out[id] = reason
        subject = f"{id} ({file})" if file else id
        self._tell(str(self.prompts[id].problem(f"left out {subject}: {reason}")))

    def note_faults(self, entry: Entry, faults: Sequence[Fault]) -> None:
        if reason := " ".join(fault.message for fault in faults if fault.spoils):
            self.leave_out(entry.prompt.id, reason, entry.audio)
        else:
            for fault in faults:
                self.warn(entry.prompt.problem(f"{entry.prompt.id}: {fault.message}"))

    def leave_out_unrecorded(self, missing: dict[str, str]) -> None:
        """Half-way through recording, a list of them all would bury the other messages."""
        self._unrecorded = len(missing)
        for id in list(missing)[:MOST_MISSING_NAMED]:
            self.leave_out(id, missing[id])
        if (more := len(missing) - MOST_MISSING_NAMED) > 0:
            self.left_out |= missing
            self._tell(f"{more} more prompts have no recording; report.json lists them.")

    def require_enough(self, kept: int) -> None:
        where, faults = self._options.prompts, len(self.left_out) + self._unreadable_lines
        if self._options.strict and faults:
            raise InputError.at(
                where, None, f"{faults} of the prompts cannot be used, and --strict was given."
            )
        spoiled = len(self.left_out) - self._unrecorded
        least = max(spoiled, LEAST_OF_A_PARTLY_RECORDED_LIST if self._unrecorded > kept else LEAST_RECORDINGS)
        if kept < least:
            message = (
                f"too little is left to build a voice: {kept} usable recordings, where {least} are needed."
            )
            raise InputError.at(where, None, f"{message} Record more, or mend those that were left out.")

    def _tell(self, message: str) -> None:
        self.told.append(message)
        self._warn(message)


def real_entries(options: BuildOptions, wav: Path, front_end: FrontEnd, findings: Findings) -> list[Entry]:
    found = survey(options.prompts, wav, front_end)
    findings.prompts = {prompt.id: prompt for prompt in read_prompts(options.prompts)[0]}
    for problem in found.problems:
        findings.reject_line(problem)
    for problem in found.warnings:
        findings.warn(problem)
    missing = {}
    for id, problem in found.left_out.items():
        if isinstance(words_of(findings.prompts[id], front_end), Problem):
            findings.leave_out(id, problem.message)
        else:
            missing[id] = problem.message
    findings.leave_out_unrecorded(missing)
    return found.entries


def stand_in_entries(
    options: BuildOptions, folder: Path, front_end: FrontEnd, findings: Findings
) -> list[Entry]:
    """Synthetic recordings, kept in the cache so that they can never be taken for real ones."""
    from ..corpus.stand_in import speak_stand_in

    prompts, problems = read_prompts(options.prompts)
    findings.prompts = {prompt.id: prompt for prompt in prompts}
    for problem in problems:
        findings.reject_line(problem)
    entries, table = [], file_digest(LEXICON / "stand_in.tsv")
    for prompt in prompts:
        if isinstance(words := words_of(prompt, front_end), Problem):
            findings.leave_out(prompt.id, words.message)
        else:
            entries.append(Entry(prompt, folder / f"{key_of(words, table)}.stand_in.wav", words))
    unspoken = [entry for entry in entries if not entry.audio.exists()]
    spoken = speak_stand_in([entry.words for entry in unspoken], front_end.phoneset) if unspoken else []
    for entry, (audio, _) in zip(unspoken, spoken, strict=True):
        with replacing(entry.audio) as partial:
            write_wav(partial, audio)
    return entries


def held_out_ids(entries: Sequence[Entry], count: int) -> list[str]:
    """Evenly spread through the list."""
    if count > len(entries) // 2:
        raise InputError(
            f"--hold-out {count} is more than half of the {len(entries)} recordings. Choose fewer."
        )
    return [entries[(2 * place + 1) * len(entries) // (2 * count)].prompt.id for place in range(count)]
