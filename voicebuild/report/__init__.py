"""What a build tells its user: report.json for programs, and report.html to read and listen to."""

import json
from pathlib import Path

from .facts import BuildFacts
from .page import render_page
from .summary import summarise

__all__ = ["BuildFacts", "write_report"]


def write_report(voice: Path, facts: BuildFacts) -> None:
    """Audio is read from the voice's wav/ and sample.wav; what is not there is left off the page."""
    summary = summarise(facts)
    for name, text in (
        ("report.json", json.dumps(summary, ensure_ascii=False, indent=1, allow_nan=False) + "\n"),
        ("report.html", render_page(voice, facts, summary)),
    ):
        # A file name that is not UTF-8 can reach a warning.
        (voice / name).write_bytes(text.encode(errors="replace"))
