"""Write numbers, abbreviations and signs out as spoken words: one line for each line of input."""

import argparse
import sys
from functools import partial
from pathlib import Path

from ..errors import Problem
from ..text import FrontEnd
from ..text.normalize import LATIN_MODES, PUNCTUATION_MODES, Normalizer, Span, Style, show
from ..text.tables.reading_tables import load_normalizer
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
    parser.add_argument(
        "--latin",
        choices=LATIN_MODES,
        default="auto",
        help="read Latin letters as English, as I-X, or as the words suggest (default: auto)",
    )
    parser.add_argument(
        "--punctuation", choices=PUNCTUATION_MODES, default="none", help="which signs to name (default: none)"
    )
    parser.add_argument("--spell", action="store_true", help="name every character")


def run(args: argparse.Namespace) -> int:
    normalizer = _normalizer(args).without_marks()
    style = Style(args.latin, args.punctuation)
    source = "arguments" if args.text else "standard input"
    lines = [" ".join(args.text)] if args.text else stream_lines(sys.stdin.buffer, source)
    for number, line in enumerate(lines, 1):
        spans = [Span(0, len(line.rstrip("\r\n")), "characters")] if args.spell else []
        sentences = normalizer.sentences(line, partial(_warn, source, number), style, spans)
        print(show(sentences, args.breaks), flush=True)
    return 0


def _normalizer(args: argparse.Namespace) -> Normalizer:
    if args.voice:
        return FrontEnd.from_voice(args.voice).normalizer
    tables = find_tables(args.lexicon)
    for stray in tables.strays:
        tell(stray)
    return load_normalizer(tables.path)


def _warn(source: str, line: int, message: str) -> None:
    tell(Problem(source, line, message))
