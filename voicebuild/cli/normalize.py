"""Write numbers, abbreviations and signs out as spoken words: one line for each line of input."""

import argparse
import sys
from functools import partial
from pathlib import Path

from ..errors import Problem
from ..text import FrontEnd
from ..text.normalize import Normalizer, show
from ..text.tables.sources import find_tables
from ..textfile import stream_lines
from .console import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", metavar="TEXT", help="text to read (default: standard input)")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--voice", type=Path, metavar="DIR", help="read as this voice does")
    source.add_argument("--lexicon", type=Path, metavar="DIR", help="a folder of your own tables")
    parser.add_argument(
        "--breaks", action="store_true", help="show phrase, sentence and question breaks as ፣ ። and ?"
    )


def run(args: argparse.Namespace) -> int:
    normalizer = _normalizer(args).without_marks()
    source = "arguments" if args.text else "standard input"
    lines = [" ".join(args.text)] if args.text else stream_lines(sys.stdin.buffer, source)
    for number, line in enumerate(lines, 1):
        sentences = normalizer.sentences(line, partial(_warn, source, number))
        print(show(sentences, args.breaks), flush=True)
    return 0


def _normalizer(args: argparse.Namespace) -> Normalizer:
    if args.voice:
        return FrontEnd.from_voice(args.voice).normalizer
    tables = find_tables(args.lexicon)
    for stray in tables.strays:
        tell(stray)
    return Normalizer.load(tables.path)


def _warn(source: str, line: int, message: str) -> None:
    tell(Problem(source, line, message))
