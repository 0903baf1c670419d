"""Choose sentences to record, or count the sounds that a prompt list covers."""

import argparse
from pathlib import Path

from ..corpus.prompts import Prompt, format_prompts, read_prompts
from ..corpus.survey import words_of
from ..errors import InputError, Problem
from ..prompt_design.coverage import count_coverage, figures
from ..prompt_design.new_list import check_target, new_ids, save_list
from ..prompt_design.readable import FEWEST_WORDS, MOST_WORDS, read_paragraphs, readable_sentences
from ..prompt_design.selection import select_sentences
from ..text import FrontEnd
from ..utterance import Utterance
from .console import positive_integer, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    summary = "choose easily read sentences that cover diphones, geminates and frequent syllables"
    select = actions.add_parser("select", help=summary, description=f"{summary.capitalize()}.")
    select.add_argument("text", metavar="TEXT", type=Path, help="a file of Amharic text in fidel")
    select.add_argument(
        "--count",
        metavar="N",
        type=positive_integer,
        default=500,
        help="how many new sentences to choose (default: 500, about an hour of speech)",
    )
    select.add_argument(
        "-o", "--out", metavar="FILE", type=Path, help="the prompt list to write (default: standard output)"
    )
    select.add_argument(
        "--top-up",
        metavar="PROMPTS",
        type=Path,
        help="a list that you have already: choose what it lacks, and write its prompts before the new ones",
    )
    select.add_argument("--force", action="store_true", help="replace FILE if it exists")
    summary = "count the phones, diphones, geminates and syllables of a prompt list"
    stats = actions.add_parser("stats", help=summary, description=f"{summary.capitalize()}.")
    stats.add_argument("prompts", metavar="PROMPTS", type=Path, help="a prompt list, in any form that builds")
    for action in (select, stats):
        action.add_argument("--lexicon", metavar="DIR", type=Path, help="your own tables and word list")


def run(args: argparse.Namespace) -> int:
    return _select(args) if args.action == "select" else _stats(args)


def _stats(args: argparse.Namespace) -> int:
    prompts, problems = read_prompts(args.prompts)
    front_end = FrontEnd.load(args.lexicon)
    spoken, unspoken = _pronounce(prompts, front_end)
    for problem in sorted(problems + unspoken, key=lambda problem: (problem.path, problem.line or 0)):
        tell(problem)
    if spoken:
        for name, value in figures(count_coverage(spoken, front_end.phoneset), front_end.phoneset).items():
            print(f"{name}\t{value}")
    return 1 if problems or unspoken else 0


def _select(args: argparse.Namespace) -> int:
    if args.out:
        check_target(args.out, args.text, args.force)
    earlier, problems = read_prompts(args.top_up) if args.top_up else ([], [])
    if problems:
        # These lines could not be copied into the new list.
        raise InputError.listing(problems)
    front_end = FrontEnd.load(args.lexicon)
    recorded, unspoken = _pronounce(earlier, front_end)
    for problem in unspoken:
        tell(problem)
    paragraphs = read_paragraphs(args.text, front_end)
    sentences = (sentence for text in paragraphs for sentence in readable_sentences(text, front_end))
    chosen = select_sentences(sentences, args.count, front_end.phoneset, recorded)
    if not chosen:
        raise InputError.at(
            args.text,
            None,
            f"there is no {'new ' * bool(earlier)}sentence to choose. A prompt needs {FEWEST_WORDS} to "
            f"{MOST_WORDS} words in fidel, with no digits, abbreviations, quotes or brackets.",
        )
    ids = new_ids(len(chosen), earlier, args.out)
    added = [Prompt(id, text, args.text, 0) for id, text in zip(ids, chosen, strict=True)]
    if args.out:
        save_list(args.out, format_prompts(earlier + added))
    else:
        print(format_prompts(earlier + added), end="")
    if len(chosen) < args.count:
        tell(f"{args.text}: only {len(chosen)} of the {args.count} sentences could be found. Add more text.")
    total = count_coverage([*recorded, *map(front_end.words, chosen)], front_end.phoneset)
    tell(
        f"Chose {ids[0]}{f' to {ids[-1]}' * (len(ids) > 1)}. The list has {len(total.diphones):,} distinct "
        f"diphones in {total.phones.total():,} phones."
    )
    return 0


def _pronounce(prompts: list[Prompt], front_end: FrontEnd) -> tuple[list[Utterance], list[Problem]]:
    readings = [words_of(prompt, front_end) for prompt in prompts]
    return (
        [reading for reading in readings if not isinstance(reading, Problem)],
        [reading for reading in readings if isinstance(reading, Problem)],
    )
