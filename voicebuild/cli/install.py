"""Copy a voice to where Festival and Speech Dispatcher find it. `voicebuild uninstall` undoes this."""

import argparse
import shutil
import sys
from pathlib import Path

from ..install import Places, install, uninstall
from ..storage.manifest import read_manifest
from .console import run_command, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "voice", type=Path, metavar="VOICE", help="the voice's folder, or its pack (FILE.zip)"
    )
    _add_choices(parser)


def _add_choices(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--default",
        action="store_true",
        help="make it Festival's default voice, and Speech Dispatcher's for Amharic",
    )
    add_scope_arguments(parser)


def add_scope_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--system", action="store_true", help="for all users (default: only for you)")
    parser.add_argument("--prefix", type=Path, metavar="DIR", help="as --system, with DIR in the place of /")


def places_of(args: argparse.Namespace) -> Places:
    return Places.for_system(args.prefix or Path("/")) if args.system or args.prefix else Places.for_user()


def run(args: argparse.Namespace) -> int:
    voice = install(args.voice, places_of(args), default=args.default)
    if voice.stand_in:
        tell("This is a STAND-IN voice, built from synthetic recordings.")
    if not voice.reads_english:
        tell(
            "This voice cannot yet read English, or tell ሀ from ሐ when it spells. To add both, run "
            "`voicebuild rules --voice` on the folder that the build made, and install that."
        )
    if voice.python == sys.executable and sys.prefix != sys.base_prefix:
        tell(
            f"Speech Dispatcher will run the voice with {voice.python}, which must stay there and be open to "
            "its users. To use the system's Python, install python3-numpy and run this command again."
        )
    if voice.in_festival and shutil.which("festival") and not shutil.which("sox"):
        tell("Install sox before using Speech Dispatcher's festival module, which drops speech without it.")
    if sys.platform == "win32":
        tell("Windows has no Speech Dispatcher, so its screen readers will not see the voice. say.py works.")
    print(f"Installed {voice.name} in {voice.folder}{', as the default voice' * voice.default}.")
    if voice.in_festival:
        print(f"  Festival:           (voice_{voice.name})")
    print(f"  Speech Dispatcher:  spd-say -o {voice.module} -l am 'ሰላም ነው።'")
    print("Restart Speech Dispatcher, and any Festival server, for them to see it.")
    return 0


def _run_uninstall(args: argparse.Namespace) -> int:
    name = read_manifest(args.voice).name
    uninstall(name, places_of(args), tell)
    print(f"Removed {name}.")
    return 0


def main(folder: Path) -> int:
    """The install.py in a voice."""
    parser = argparse.ArgumentParser(description="Install this voice for screen readers and Festival.")
    _add_choices(parser)
    parser.add_argument("--uninstall", action="store_true", help="undo the install")
    parser.set_defaults(voice=folder)
    args = parser.parse_args()
    return run_command(_run_uninstall if args.uninstall else run, args)
