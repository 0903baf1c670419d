"""Write what a voice needs for speaking as one zip file, which `voicebuild install` takes."""

import argparse
from pathlib import Path

from ..pack import pack_voice
from .console import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, metavar="VOICE", help="the voice's folder")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE.zip", help="the file to write"
    )
    parser.add_argument(
        "--compact", action="store_true", help="only the compact engine: no recordings, and not for Festival"
    )


def run(args: argparse.Namespace) -> int:
    pack_voice(args.voice, args.output, compact=args.compact)
    if not args.compact:
        tell("The pack holds the speaker's recordings, so share it only with their consent.")
    print(f"Wrote {args.output}, {args.output.stat().st_size / 1e6:.1f} MB.")
    return 0
