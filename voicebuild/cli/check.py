"""List every problem in a corpus that shows before a build, each with its file and line.

Exits 1 if a build would leave a prompt out; warnings alone do not change the exit status.
"""

import argparse
from pathlib import Path

from ..corpus.checking import check_corpus
from ..corpus.finding import find_audio_folder
from ..parallel import available_cores
from ..text import FrontEnd
from .running import positive_integer, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "prompts",
        type=Path,
        metavar="PROMPTS",
        help="a prompt list, or a folder with a text file per recording",
    )
    parser.add_argument(
        "--wav", type=Path, metavar="DIR", help="the recordings (default: wav/ beside PROMPTS or its folder)"
    )
    reading = parser.add_mutually_exclusive_group()
    reading.add_argument("--lexicon", type=Path, metavar="DIR", help="your own tables, laid over the kit's")
    reading.add_argument("--phones", action="store_true", help="each prompt is a string of phones, not text")
    parser.add_argument(
        "--jobs",
        type=positive_integer,
        default=available_cores(),
        metavar="N",
        help="cores to use (default: all)",
    )


def run(args: argparse.Namespace) -> int:
    wav = args.wav or find_audio_folder(args.prompts)
    found = check_corpus(args.prompts, wav, None if args.phones else FrontEnd.load(args.lexicon), args.jobs)
    for kind, problems in (("error", found.errors), ("warning", found.warnings)):
        for problem in problems:
            print(problem._replace(message=f"{kind}: {problem.message}"))
    if wav is None:
        tell("No recordings were found, so only the text was checked. Name their folder with --wav.")
    length = f" ({found.seconds / 60:.1f} minutes)" if wav else ""
    print(
        f"{found.usable} of {found.prompts} prompts can be used{length}. "
        f"Errors: {len(found.errors)}. Warnings: {len(found.warnings)}."
    )
    return 1 if found.errors else 0
