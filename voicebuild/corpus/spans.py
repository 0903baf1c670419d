"""Parts of long recordings."""

import re
from typing import NamedTuple

LONGEST_SECONDS = 60  # of one prompt's speech
USE_SPLIT = "Cut a long recording into sentences with `voicebuild split RECORDING TEXT --out DIR`."

_TIME = re.compile(
    r"(?:(?:(\d{1,3}):)?(\d{1,4}):)?(\d{1,6}(?:[.,]\d*)?(?:[eE](?:-\d{1,2}|\+?0?\d))?|[.,]\d+)", re.ASCII
)


class Span(NamedTuple):
    start: float  # seconds
    end: float | None  # None for the recording's own


def parse_span(start: str, end: str = "", duration: str = "") -> Span:
    """From times such as 62.5 or 1:02.5. Raises ValueError, with a message for the user."""
    first = _seconds(start)
    last = _seconds(end) if end else first + _seconds(duration) if duration else None
    if last is not None and last <= first:
        raise ValueError(f"the end, {last:g} s, is not after the start, {first:g} s. Correct the times.")
    return Span(first, last)


def _seconds(text: str) -> float:
    if not (found := _TIME.fullmatch(text)):
        raise ValueError(f"{text[:40]!r} is not a time. Write it in seconds, as 62.5.")
    return 3600 * int(found[1] or 0) + 60 * int(found[2] or 0) + float(found[3].replace(",", "."))
