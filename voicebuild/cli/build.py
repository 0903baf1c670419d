"""Build a voice from a prompt list and its recordings."""

import argparse
import gc
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from ..pipeline import build_voice
from ..pipeline.options import (
    NAME_PATTERN,
    SAMPLE_RATES,
    BuildOptions,
    default_name,
    kit_prompts_or,
    saved_words_of,
)
from ..progress import BUILD_STAGES, Progress
from .console import positive_integer, tell
from .corpus_arguments import add_corpus_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_corpus_arguments(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="DIR", help="where the voice goes (default: voices/NAME)")
    add("--name", type=_name, help="the voice's name in Festival (default: from PROMPTS)")
    add("--labels", type=Path, metavar="DIR", help="corrected labels (.lab, TextGrid or MLF), which win")
    add("--strict", action="store_true", help="fail if any prompt or recording has to be left out")
    add("--draft", action="store_true", help="the quickest build, for correcting and listening again")
    add("--cold", action="store_true", help="analyse and train afresh, reusing nothing from earlier builds")
    add(
        "--hold-out",
        type=positive_integer,
        default=0,
        metavar="N",
        help="keep N recordings aside for `evaluate`",
    )
    add(
        "--no-learning",
        action="store_true",
        help="do not let the recordings decide guessed geminates and vowels",
    )
    add("--no-denoising", action="store_true", help="leave each recording its background noise and its tone")
    add(
        "--sample-rate",
        type=int,
        choices=SAMPLE_RATES,
        default=0,
        metavar="HZ",
        help="the voice's sample rate: %(choices)s "
        "(default: what the recordings' bandwidth needs, up to 24000; a rebuilt voice keeps its rate)",
    )


def _name(text: str) -> str:
    if not re.fullmatch(NAME_PATTERN, text):
        raise argparse.ArgumentTypeError("use up to 40 ASCII letters, digits and _, starting with a letter")
    return text


def _quoted(word: str) -> str:
    return subprocess.list2cmdline([word]) if sys.platform == "win32" else shlex.quote(word)


def _python() -> str:
    if shutil.which("voicebuild"):
        return "python" if sys.platform == "win32" else "python3"
    try:
        return os.path.relpath(sys.executable)
    except ValueError:  # on another drive
        return sys.executable


def run(args: argparse.Namespace) -> int:
    name = args.name or default_name(args.prompts)
    lexicon = args.lexicon or saved_words_of(args.prompts)
    if lexicon and not args.lexicon:
        tell(f"Using the words saved in the studio: {lexicon}")
    options = BuildOptions(
        prompts=kit_prompts_or(args.prompts),
        wav=args.wav,
        out=args.out or Path("voices") / name,
        name=name,
        lexicon=lexicon,
        labels=args.labels,
        strict=args.strict,
        hold_out=args.hold_out,
        learn=not args.no_learning,
        sample_rate=args.sample_rate,
        draft=args.draft,
        denoise=not args.no_denoising,
        speaker=args.speaker,
    )
    # A build is short and makes few cycles; looking for them among the lexicon's objects costs a tenth.
    gc.disable()
    with Progress(BUILD_STAGES) as progress:
        summary = build_voice(options, jobs=args.jobs, cold=args.cold, progress=progress, warn=progress.tell)
    progress("Done")
    gc.freeze()

    def path(relative: str = "") -> str:
        return _quoted(str(options.out / relative))

    # After build.sh, the kit's environment is not on the PATH.
    python = _quoted(_python())
    kit = "voicebuild" if shutil.which("voicebuild") else f"{python} -m voicebuild"
    hello = '"ሰላም ነው።"'  # cmd.exe knows no single quotes
    print(
        f"{summary}\n"
        f"  Listen:    {path('sample.wav')}\n"
        f"  Inspect:   {path('report.html')}\n"
        f"  Speak:     {kit} say --voice {path()} -o hello.wav {hello}\n"
        f"             {python} {path('say.py')} -o hello.wav {hello}\n"
        f"  Festival:  echo {hello} | text2wave -eval {path('load.scm')} -o hello.wav\n"
        f"  Install:   {kit} install {path()}"
    )
    return 0
