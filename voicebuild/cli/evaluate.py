"""Speak sentences that were left out of a voice's build, and compare them with their recordings."""

import argparse
import json
import math
from pathlib import Path

from ..corpus.audio_files import find_audio_folder
from ..errors import InputError
from ..evaluate.comparison import BASELINE, MOST_TO_IDENTIFY, RECORDED, compare
from ..evaluate.measures import Scores
from ..evaluate.renderings import load_test_set
from ..storage.manifest import HELD_OUT_FOLDER, read_manifest
from .console import tell

HEADINGS = (
    *("distortion dB", "F0 error st", "duration error ms", "spectral jump dB", "pitch jump st"),
    *("joins/s", "F0 spread st", "spectral variance", "identified"),
)
ERRORS = 5  # the first scores, which are better when lower
NOT_FOR_RECORDINGS = (
    "distortion_db",
    "f0_error_semitones",
    "duration_error_ms",
    "joins_per_second",
    "identified",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("prompts", nargs="?", type=Path, metavar="PROMPTS", help="default: those kept by `build --hold-out`")
    add("--voice", type=Path, required=True, metavar="DIR", help="the voice to measure")
    add("--wav", type=Path, metavar="DIR", help="the recordings of PROMPTS (default: as for `build`)")
    add("--baseline", type=Path, metavar="DIR", help="a Festival voice with a load.scm, to compare with")
    add("--all-sizes", action="store_true", help="measure every unit size, not only the default")
    add("--json", action="store_true", help="print JSON instead of a table")


def run(args: argparse.Namespace) -> int:
    if not (read_manifest(args.voice).held_out or args.prompts):
        message = "no recordings were kept aside. Build with --hold-out 10, or name other PROMPTS."
        raise InputError.at(args.voice, None, message)
    prompts = args.prompts or args.voice / HELD_OUT_FOLDER / "txt.done.data"
    if not (wav := args.wav or find_audio_folder(prompts)):
        raise InputError.at(
            prompts, None, "there are no recordings beside these prompts. Name them with --wav."
        )
    test_set = load_test_set(args.voice, prompts, wav, tell)
    count = len(test_set.sentences)
    tell(f"Measuring on {count} sentences")
    rows = {
        system: _known(system, scores, count)
        for system, scores in compare(args.voice, test_set, args.baseline, args.all_sizes, tell)
    }
    print(json.dumps({"sentences": count, "systems": rows}, indent=1) if args.json else _table(rows))
    return 0


def _known(system: str, scores: Scores, count: int) -> dict[str, float | None]:
    unknown = NOT_FOR_RECORDINGS if system == RECORDED else ("identified",) * (count > MOST_TO_IDENTIFY)
    return {
        name: None if name in unknown or math.isnan(value) else round(value, 3)
        for name, value in scores._asdict().items()
    }


def _table(rows: dict[str, dict[str, float | None]]) -> str:
    """With a baseline, each error is followed by its ratio to the baseline's."""
    base = list(rows[BASELINE].values())[:ERRORS] if BASELINE in rows else []
    lines = [["system", *HEADINGS]]
    for system, scores in rows.items():
        cells = ["-" if value is None else f"{value:.2f}".removesuffix(".00") for value in scores.values()]
        for column, (value, other) in enumerate(zip(scores.values(), base, strict=False)):
            if value and other and system not in (RECORDED, BASELINE):
                cells[column] += f" ({value / other:.2f})"
        lines.append([system, *cells])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
