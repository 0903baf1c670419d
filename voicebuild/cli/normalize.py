"""Write numbers, abbreviations and signs out as spoken words: one line for each line of input."""

import argparse
import sys
from functools import partial
from pathlib import Path

from ..errors import InputError, Problem
from ..resources import LEXICON
from ..text.normalize import Normalizer, show
from ..textfile import stream_lines
from .running import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", metavar="TEXT", help="text to read (default: standard input)")
    parser.add_argument("--lexicon", type=Path, metavar="DIR", help="your own tables, used over the kit's")
    parser.add_argument(
        "--breaks", action="store_true", help="show phrase, sentence and question breaks as ፣ ። and ?"
    )


def run(args: argparse.Namespace) -> int:
    if args.lexicon and not args.lexicon.is_dir():
        raise InputError.at(args.lexicon, None, "there is no such folder.")
    normalizer = Normalizer.load(partial(_find, args.lexicon)).without_marks()
    source = "arguments" if args.text else "standard input"
    lines = [" ".join(args.text)] if args.text else stream_lines(sys.stdin.buffer, source)
    for number, line in enumerate(lines, 1):
        sentences = normalizer.sentences(line, partial(_warn, source, number))
        print(show(sentences, args.breaks), flush=True)
    return 0


def _find(lexicon: Path | None, table: str) -> Path:
    return lexicon / table if lexicon and (lexicon / table).exists() else LEXICON / table


def _warn(source: str, line: int, message: str) -> None:
    tell(Problem(source, line, message))
