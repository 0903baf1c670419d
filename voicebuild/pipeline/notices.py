"""What the user is told about the corpus, on screen and in the report, and whether enough is left."""

from collections.abc import Callable, Sequence
from pathlib import Path

from ..corpus.prompts import Prompt
from ..corpus.quality import OTHER_VOICE, Fault
from ..corpus.survey import Entry
from ..errors import InputError, Problem
from .options import BuildOptions

LEAST_RECORDINGS = 5
LEAST_OF_A_PARTLY_RECORDED_LIST = 10
MOST_MISSING_NAMED = 20
MOST_FOREIGN_NAMED = 100


class Notices:
    def __init__(self, options: BuildOptions, warn: Callable[[str], None]) -> None:
        self._options, self._warn = options, warn
        self.left_out: dict[str, str] = {}
        self.warnings: list[str] = []  # for the report, which holds no path
        self.told: list[str] = []
        self.prompts: dict[str, Prompt] = {}
        self._unrecorded = self._foreign = self._unreadable_lines = 0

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

    def note_faults(self, recordings: Sequence[tuple[Entry, Sequence[Fault]]]) -> None:
        for entry, faults in recordings:
            reason = " ".join(fault.message for fault in faults if fault.spoils)
            is_foreign = any(fault.spoils and fault.kind == OTHER_VOICE for fault in faults)
            self._foreign += is_foreign
            if is_foreign and self._foreign > MOST_FOREIGN_NAMED:
                self.left_out[entry.prompt.id] = reason
            elif reason:
                self.leave_out(entry.prompt.id, reason, entry.audio)
            else:
                for fault in faults:
                    self.warn(entry.prompt.problem(f"{entry.prompt.id}: {fault.message}"))
        if self._foreign:
            self.warn(
                f"Other speakers seem to have made {self._foreign} of the {len(recordings)} recordings. "
                "A voice has one speaker, so the one with most speech is used; report.json lists the rest."
            )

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
        spoiled = len(self.left_out) - self._unrecorded - self._foreign
        least = max(spoiled, LEAST_OF_A_PARTLY_RECORDED_LIST if self._unrecorded > kept else LEAST_RECORDINGS)
        if kept < least:
            message = (
                f"too little is left to build a voice: {kept} usable recordings, where {least} are needed."
            )
            raise InputError.at(where, None, f"{message} Record more, or mend those that were left out.")

    def _tell(self, message: str) -> None:
        self.told.append(message)
        self._warn(message)
