"""Copy the tables out for editing, import word lists, or list the words that a text leaves to guesswork."""

import argparse
import sys
from pathlib import Path

from ..text import FrontEnd
from ..text.display import guessed_words
from ..text.tables.foreign_lists import read_word_list
from ..text.tables.sources import MY_WORDS
from ..text.tables.user_lexicon import copy_tables, save_entries
from ..textfile import read_text, stream_lines
from .console import positive_integer, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True)

    summary = "copy the kit's tables into a folder; tables that are there already are left alone"
    copy = actions.add_parser("copy", help=summary, description=summary)
    copy.add_argument("folder", type=Path, metavar="DIR", help="the folder, to be given later as --lexicon")
    copy.add_argument(
        "tables", nargs="*", metavar="TABLE", help="such as my_words or settings (default: all)"
    )
    copy.set_defaults(action=_copy)

    summary = f"add words to a folder's {MY_WORDS}, replacing its entries for the same words"
    add = actions.add_parser("import", help=summary, description=summary)
    add.add_argument(
        "files",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="marked words, or rows of a word and its marked form or its pronunciation in I-X",
    )
    add.add_argument("--lexicon", type=Path, required=True, metavar="DIR", help="the folder; made if need be")
    add.set_defaults(action=_import)

    summary = "list a text's most frequent guessed words with their counts, ready to correct and import"
    guessed = actions.add_parser("guessed", help=summary, description=summary)
    guessed.add_argument(
        "text", type=Path, nargs="?", metavar="TEXT", help="a file (default: standard input)"
    )
    guessed.add_argument(
        "--count", type=positive_integer, default=100, metavar="N", help="how many (default: 100)"
    )
    source = guessed.add_mutually_exclusive_group()
    source.add_argument("--voice", type=Path, metavar="DIR", help="pronounce as this voice does")
    source.add_argument("--lexicon", type=Path, metavar="DIR", help="a folder of your own tables or words")
    guessed.set_defaults(action=_guessed)


def run(args: argparse.Namespace) -> int:
    args.action(args)
    return 0


def _copy(args: argparse.Namespace) -> None:
    written, kept = copy_tables(args.folder, args.tables)
    for path in written:
        print(path)
    for path in kept:
        tell(f"{path} is there already, and was left alone.")
    tell("Delete the tables that you do not change, so that they follow the kit when it is upgraded.")


def _import(args: argparse.Namespace) -> None:
    front_end = FrontEnd.load()
    entries = [entry for path in args.files for entry in read_word_list(front_end, path)]
    added, replaced = save_entries(args.lexicon, entries)
    tell(f"Words added to {args.lexicon / MY_WORDS}: {added}. Entries changed: {replaced}.")


def _guessed(args: argparse.Namespace) -> None:
    front_end = FrontEnd.from_voice(args.voice) if args.voice else FrontEnd.load(args.lexicon)
    lines = (
        read_text(args.text).split("\n") if args.text else stream_lines(sys.stdin.buffer, "standard input")
    )
    guessed, total = guessed_words(front_end, lines)
    guesses = sum(count for _, count in guessed)
    for marked, count in guessed[: args.count]:
        print(marked, count, sep="\t")
    tell(f"{guesses:,} of {total:,} words were guessed, {len(guessed):,} of them distinct.")
