"""Add utterance files, a feature description and build_clunits.scm to a voice, for Festvox work by hand."""

import argparse
import shlex
from pathlib import Path

from ..festvox.handoff import BUILD_SCRIPT, PROMPTS_FILE, stock_name, write_handoff
from ..storage.verification import verify_voice
from .console import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, metavar="DIR", help="the voice's folder")


def run(args: argparse.Namespace) -> int:
    stock = stock_name(verify_voice(args.voice).manifest.name)
    write_handoff(args.voice, args.voice, tell)
    print(f"The Festvox files are in {args.voice}. To cluster its units with Festival, and load the result:")
    print(f"  cd {shlex.quote(str(args.voice))}")
    print(f"  festival -b {BUILD_SCRIPT} '(build_clunits \"{PROMPTS_FILE}\")'")
    print(f"  festival festvox/{stock}.scm '(voice_{stock})'")
    return 0
