"""The arguments of every command that reads a corpus."""

import argparse
from pathlib import Path

from ..parallel import available_cores
from .console import positive_integer


def add_corpus_arguments(parser: argparse.ArgumentParser, *, with_phones: bool = False) -> None:
    add = parser.add_argument
    add(
        "prompts",
        type=Path,
        metavar="PROMPTS",
        help="a corpus's folder, or its list: Festvox, CSV, TSV, JSON lines, Kaldi or .xlsx",
    )
    add(
        "--wav",
        type=Path,
        metavar="DIR",
        help="the recordings (default: where the list says, or in wav/ or another folder beside it)",
    )
    add("--speaker", metavar="ID", help="whose recordings to use, or `all` to take them for one person's")
    reading = parser.add_mutually_exclusive_group()
    reading.add_argument(
        "--lexicon",
        type=Path,
        metavar="DIR",
        help="your own words and tables, laid over the kit's (a build takes those saved in the studio)",
    )
    if with_phones:
        reading.add_argument(
            "--phones", action="store_true", help="each prompt is a string of any phones, pau being silence"
        )
    add_jobs_argument(parser)


def add_jobs_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        type=positive_integer,
        default=available_cores(),
        metavar="N",
        help="cores to use (default: all)",
    )
