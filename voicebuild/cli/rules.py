"""Generate the Scheme rules from the tables, bring a built voice up to date with them, or check them."""

import argparse
import re
from pathlib import Path

from ..errors import InputError
from ..festvox.frontend import write_scheme
from ..rules.table_faults import Target, check_rules
from ..rules.voice_update import update_voice
from ..storage.manifest import FILE_NAME, read_manifest
from ..text import FrontEnd
from ..text.display import hyphenated
from ..text.tables.sources import find_tables
from .console import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lexicon", type=Path, metavar="DIR", help="a folder of your own tables or words")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--out", type=Path, metavar="DIR", help="write the Scheme into DIR/festvox/")
    where.add_argument(
        "--voice",
        type=Path,
        metavar="DIR",
        help="update this voice, and list the changed words and the recordings to relabel",
    )
    parser.add_argument(
        "--name", type=_name, help="with --out, the prefix of the Scheme names (default: amharic)"
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing; list every fault, and exit 1 if any"
    )
    parser.add_argument(
        "--text",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="with --check, also compare Festival with Python on each line of FILE (may be repeated)",
    )
    parser.set_defaults(usage_error=parser.error)


def run(args: argparse.Namespace) -> int:
    if not (args.check or args.out or args.voice):
        args.usage_error("give --out, --voice or --check")
    if args.text and not args.check:
        args.usage_error("--text goes with --check")
    if args.name and not args.out:
        args.usage_error("--name goes with --out")
    if args.out and (args.out / FILE_NAME).exists():
        raise InputError.at(args.out, None, "this is a voice. Use --voice to update it.")
    return _check(args) if args.check else _update(args) if args.voice else _write(args)


def _write(args: argparse.Namespace) -> int:
    front_end = FrontEnd.load(args.lexicon)
    for stray in front_end.tables.strays if front_end.tables else ():
        tell(stray)
    name = args.name or "amharic"
    for path in write_scheme(front_end, args.out, name):
        print(path)
    tell(f"The head of {name}_frontend.scm says how to load these in Festival.")
    return 0


def _update(args: argparse.Namespace) -> int:
    update = update_voice(args.voice, args.lexicon)
    for warning in update.warnings:
        tell(warning)
    for before, after in update.words:
        stress = hyphenated(before) == hyphenated(after)
        print(
            "changed",
            after.text,
            hyphenated(before, stress=stress),
            hyphenated(after, stress=stress),
            sep="\t",
        )
    for recording, words in update.relabel.items():
        print("relabel", recording, " ".join(words), sep="\t")
    tell(f"Words changed: {len(update.words)}. Recordings to relabel: {len(update.relabel)}.")
    if update.relabel:
        tell("The voice speaks with the new rules already. Build it again to relabel those recordings.")
    return 0


def _check(args: argparse.Namespace) -> int:
    target = Target(args.out, args.name or "amharic", is_voice=False) if args.out else None
    if args.voice:
        target = Target(args.voice, read_manifest(args.voice).name, is_voice=True)
    verdict = check_rules(find_tables(args.lexicon, args.voice, updating=True), target, args.text)
    for problem in verdict.problems:
        print(problem)
    tell(verdict.festival)
    tell(f"Faults found: {len(verdict.problems)}." if verdict.problems else "No faults found.")
    return int(bool(verdict.problems))


def _name(text: str) -> str:
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,63}", text):
        raise argparse.ArgumentTypeError("use Latin letters, digits and underscores, beginning with a letter")
    return text
