"""Write a voice's checked recordings as an LJSpeech corpus, to train Piper or VITS on."""

import argparse
from pathlib import Path

from ..export.ljspeech import LISTS, export_voice
from .console import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, metavar="VOICE", help="a folder made by `voicebuild build`")
    parser.add_argument("--out", type=Path, metavar="DIR", required=True, help="a new or empty folder")


def run(args: argparse.Namespace) -> int:
    exported = export_voice(args.voice, args.out)
    if exported.stand_in:
        tell("Warning: this is a stand-in voice, so its recordings are eSpeak NG's, not a person's.")
    print(
        f"Recordings in {args.out / 'wavs'}: {exported.recordings}, {exported.seconds / 60:.1f} minutes "
        f"at {exported.sample_rate} Hz.\n"
        f"  Normalised text:        {args.out / LISTS.normalised}\n"
        f"  With gemination marks:  {args.out / LISTS.marked}\n"
        f"  IPA:                    {args.out / LISTS.ipa}"
    )
    return 0
