"""Chooses the command and imports only that one, since start-up time is part of every reply."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from .console import run_command

# Each is a module of this package with `add_arguments(parser)` and `run(args) -> int`.
COMMANDS = {
    "build": "build a voice from prompts and recordings",
    "say": "speak text with a voice",
    "g2p": "show how words are pronounced",
    "normalize": "write numbers and abbreviations out as spoken words",
    "rules": "generate, update or check the Scheme rules",
    "lexicon": "copy out the tables, import words, or list guessed words",
    "check": "list every problem in a corpus",
    "align": "label recordings with phone boundaries",
    "score-labels": "compare one set of labels with another",
    "evaluate": "measure a voice against recordings left out of its build",
    "prompts": "choose sentences to record, or count their coverage",
    "studio": "record, try out and rate voices in a browser",
    "split": "cut a long recording and its text into a corpus of sentences",
    "export": "write a voice's recordings as an LJSpeech corpus, for neural trainers",
    "pack": "write a voice as one file to share",
    "install": "make a voice known to Festival and Speech Dispatcher",
    "uninstall": "undo an install",
    "festvox": "add the files that Festvox's own build steps need to a voice",
}


def main(argv: Sequence[str] | None = None) -> int:
    # The kit shares out its own work; BLAS threads would cost time and repeatability.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or words[0] not in COMMANDS:
        overview = _overview()
        overview.parse_args(words)
        overview.error("name the command first")
    name = words[0]
    command = import_module(f"{__package__}.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(prog=f"voicebuild {name}", description=command.__doc__)
    command.add_arguments(parser)
    return run_command(command.run, parser.parse_args(words[1:]))


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="voicebuild", description="Build Amharic voices for Festival and for plain Python."
    )
    parser.add_argument("--version", action="version", version=f"voicebuild {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
