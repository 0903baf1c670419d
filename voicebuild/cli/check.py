"""List every problem in a corpus that shows before a build, each with its file and line.

Exits 1 if a build would leave a prompt out; warnings alone do not change the exit status.
"""

import argparse
import sys

from ..corpus.contents import open_corpus
from ..corpus.problems import check_corpus
from ..corpus.speakers import choose_speaker
from ..progress import Progress
from ..text import FrontEnd
from .console import tell
from .corpus_arguments import add_corpus_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_corpus_arguments(parser, with_phones=True)


def run(args: argparse.Namespace) -> int:
    corpus = choose_speaker(open_corpus(args.prompts, args.wav), args.speaker)
    front_end = None if args.phones else FrontEnd.load(args.lexicon)
    with Progress({"recordings": 1.0}) as progress:
        if corpus.recordings and sys.stderr.isatty():
            progress.begin("recordings", "Reading the recordings")
        found = check_corpus(corpus, front_end, args.jobs, progress.advance)
    for kind, problems in (("error", found.errors), ("warning", found.warnings)):
        for problem in problems:
            print(problem._replace(message=f"{kind}: {problem.message}"))
    if corpus.folder is None:
        tell("No recordings were found, so only the text was checked. Name their folder with --wav.")
    length = f" ({found.seconds / 60:.1f} minutes)" if corpus.folder else ""
    print(
        f"{found.usable} of {found.prompts} prompts can be used{length}. "
        f"Errors: {len(found.errors)}. Warnings: {len(found.warnings)}."
    )
    return 1 if found.errors else 0
