"""What every form of list is read into."""

import re
from pathlib import Path
from typing import NamedTuple

from ..spans import Span

FIDEL = re.compile("[\u1200-\u135a]")


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    path: Path
    line: int
    name: str  # an id, or the path of a recording
    text: str
    file: str = ""  # the recording's path, where the list says that it is one
    speaker: str = ""
    span: Span | None = None
