"""Show how words in fidel or I-X are pronounced.

Prints one line for each word, with four tab-separated columns: the word, its syllables, its phones, and
the word with its geminates marked. With --text, prints each line's spoken words with their geminates marked.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from ..errors import InputError, Problem
from ..text import FrontEnd
from ..text.display import Said, columns, marked_text, running_words, words_of_each
from ..text.explanation import Explainer
from ..text.pronounce.spelling import geminates_only
from ..textfile import stream_lines
from .console import tell, utf8_text

_BATCH = 1000  # lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs="*", type=utf8_text, metavar="WORD", help="default: one on each line of standard input"
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--voice", type=Path, metavar="DIR", help="pronounce as this voice does")
    source.add_argument("--lexicon", type=Path, metavar="DIR", help="a folder of your own tables or words")
    parser.add_argument(
        "--text", action="store_true", help="read running text, in which homographs follow their sentence"
    )
    parser.add_argument("--rules-only", action="store_true", help="use no word list and guess no geminate")
    parser.add_argument("--rule-set", metavar="NAME", help="2011 or 2004 (default: as in settings.tsv)")
    parser.add_argument("--stress", metavar="NAME", help="first or weight (default: as in settings.tsv)")
    parser.add_argument(
        "--explain", action="store_true", help="under each word, show its stress and what made each decision"
    )


def run(args: argparse.Namespace) -> int:
    front_end = FrontEnd.from_voice(args.voice) if args.voice else FrontEnd.load(args.lexicon)
    front_end = front_end.with_settings(rules=args.rule_set, stress=args.stress)
    for stray in front_end.tables.strays if front_end.tables else ():
        tell(stray)
    explainer = Explainer(front_end, args.voice) if args.explain else None
    if args.text:
        return _print_text(front_end, explainer, args)
    lines = iter(args.words or stream_lines(sys.stdin.buffer, "standard input"))
    status = number = 0
    # Someone at a terminal wants each answer at once.
    while batch := [" ".join(line.split()) for line in islice(lines, 1 if sys.stdout.isatty() else _BATCH)]:
        printed = []
        for given, words in zip(
            batch, words_of_each(front_end, batch, rules_only=args.rules_only), strict=True
        ):
            number += 1
            if isinstance(words, InputError):
                # The line is still printed, so that output and input stay in step.
                tell(words if args.words else Problem("standard input", number, str(words)))
                words, status = [], 1
            printed += [columns(given, words), *_reasons(explainer, words, args)]
        print("\n".join(printed))
    return status


def _print_text(front_end: FrontEnd, explainer: Explainer | None, args: argparse.Namespace) -> int:
    source = "arguments" if args.words else "standard input"
    lines = [" ".join(args.words)] if args.words else stream_lines(sys.stdin.buffer, source)
    for number, line in enumerate(lines, 1):
        words = running_words(
            front_end, line, rules_only=args.rules_only, warn=partial(_warn, source, number)
        )
        print(geminates_only(marked_text(words)), *_reasons(explainer, words, args), sep="\n", flush=True)
    return 0


def _reasons(explainer: Explainer | None, words: Iterable[Said], args: argparse.Namespace) -> Iterator[str]:
    if explainer:
        for word in words:
            yield from (f"  {reason}" for reason in explainer.explain(word, rules_only=args.rules_only))


def _warn(source: str, line: int, message: str) -> None:
    tell(Problem(source, line, message))
