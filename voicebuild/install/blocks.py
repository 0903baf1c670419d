"""A voice's marked block in a settings file. Every other byte of the file stays as it is."""

import re
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError


class Block(NamedTuple):
    path: Path
    comment: str  # how a comment starts in this file
    name: str

    def put(self, settings: bytes, body: str, *, last: bool = False) -> bytes:
        """In the block's old place; or at the end, if it had none or must have the last word."""
        text = f"\n{self._mark('begin')}\n{body}\n{self._mark('end')}\n".encode(errors="surrogateescape")
        if (span := self._find(settings)) and not last:
            return settings[: span[0]] + text + settings[span[1] :]
        return self.remove(settings) + text

    def remove(self, settings: bytes) -> bytes:
        if not (span := self._find(settings)):
            return settings
        before, after = settings[: span[0]], settings[span[1] :]
        would_join_lines = before[-1:] not in (b"", b"\n") and after[:1] not in (b"", b"\n", b"\r")
        return before + b"\n" * would_join_lines + after

    def _mark(self, edge: str) -> str:
        return f"{self.comment} {edge} voicebuild {self.name}"

    def _find(self, settings: bytes) -> tuple[int, int] | None:
        """The block, with the line end that `put` added before it."""
        begins, ends = (
            list(re.finditer(rb"(?m)^[ \t]*%s[ \t]*\r?$\n?" % re.escape(self._mark(edge).encode()), settings))
            for edge in ("begin", "end")
        )
        if not begins and not ends:
            return None
        if len(begins) != 1 or len(ends) != 1 or ends[0].start() < begins[0].start():
            line = settings.count(b"\n", 0, (begins or ends)[0].start()) + 1
            message = (
                f"the lines `{self._mark('begin')}` and `{self._mark('end')}` no longer make one pair, "
                "so nothing was changed. Mend or delete that block, and try again."
            )
            raise InputError.at(self.path, line, message)
        start = begins[0].start()
        converted = begins[0][0].endswith(b"\r\n") and settings[:start].endswith(b"\r\n")
        return max(0, start - 1 - converted), ends[0].end()
