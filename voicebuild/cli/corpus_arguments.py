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
        help="a Festvox prompt list, a CSV or TSV, or a folder of texts",
    )
    add(
        "--wav",
        type=Path,
        metavar="DIR",
        help="the recordings (default: wav/ beside PROMPTS or beside its folder)",
    )
    reading = parser.add_mutually_exclusive_group()
    reading.add_argument(
        "--lexicon", type=Path, metavar="DIR", help="your own words and tables, laid over the kit's"
    )
    if with_phones:
        reading.add_argument(
            "--phones", action="store_true", help="each prompt is a string of any phones, pau being silence"
        )
    add(
        "--jobs",
        type=positive_integer,
        default=available_cores(),
        metavar="N",
        help="cores to use (default: all)",
    )
