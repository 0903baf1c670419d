"""Speak TEXT, or standard input, sentence by sentence."""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ..audio import FloatArray
from ..storage.database import UNIT_SIZES
from ..storage.wavfile import save_stream, stream_wav
from ..synth.engines import ENGINES, RANGES
from ..synth.voice import Voice
from ..text.normalize import LATIN_MODES, PUNCTUATION_MODES
from ..textfile import stream_lines
from .console import run_command, tell, utf8_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--voice", type=Path, required=True, metavar="DIR", help="the voice's folder")
    _add_speech_arguments(parser)


def _add_speech_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "text",
        nargs="*",
        type=utf8_text,
        metavar="TEXT",
        help="fidel, English or I-X (default: standard input)",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o",
        "--output",
        metavar="OUT.wav",
        help="write a WAV file, or with - to standard output (default: the speakers, unless output is piped)",
    )
    where.add_argument("--play", action="store_true", help="use the speakers even if output is piped")
    for name, (low, high) in RANGES.items():
        parser.add_argument(
            f"--{name}",
            type=_factor(low, high),
            default=1.0,
            metavar="X",
            help=f"a factor from {low:g} to {high:g}",
        )
    parser.add_argument("--ssml", action="store_true", help="the text is SSML")
    parser.add_argument(
        "--latin",
        choices=LATIN_MODES,
        default="auto",
        help="how to read Latin letters (default: %(default)s)",
    )
    parser.add_argument(
        "--punctuation",
        choices=PUNCTUATION_MODES,
        default="none",
        help="which signs to name (default: %(default)s)",
    )
    parser.add_argument("--engine", choices=ENGINES, help="default: units, or compact in a compact pack")
    parser.add_argument(
        "--units", choices=UNIT_SIZES, default=UNIT_SIZES[0], help="unit size (default: %(default)s)"
    )


def _factor(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= float(text) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not between {low:g} and {high:g}")
        return float(text)

    return number


def run(args: argparse.Namespace) -> int:
    voice = Voice(args.voice)
    text = " ".join(args.text) if args.text else stream_lines(sys.stdin.buffer, "standard input")
    names = (*RANGES, "engine", "units", "ssml", "latin", "punctuation")
    settings = {name: value for name in names if (value := getattr(args, name, None)) is not None}
    sentences = _warning_if_none(voice.stream(text, warn=tell, **settings))
    if args.play or (args.output is None and sys.stdout.isatty()):
        from ..synth.playback import play

        play(sentences, voice.sample_rate)
    elif args.output in (None, "-"):
        stream_wav(sys.stdout.buffer, sentences, voice.sample_rate, tell)
    else:
        save_stream(Path(args.output), sentences, voice.sample_rate)
    return 0


def _warning_if_none(sentences: Iterable[FloatArray]) -> Iterator[FloatArray]:
    spoken = False
    for samples in sentences:
        spoken = True
        yield samples
    if not spoken:
        tell("The text has no words, so there is nothing to hear.")


def main(folder: Path) -> int:
    """The say.py in a voice."""
    parser = argparse.ArgumentParser(description=__doc__)
    _add_speech_arguments(parser)
    parser.set_defaults(voice=folder)
    return run_command(run, parser.parse_args())
