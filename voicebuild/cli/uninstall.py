"""Remove an installed voice and its lines in your settings. The folder that the build made is not touched."""

import argparse
from pathlib import Path

from ..install import installed_names, uninstall
from ..storage.manifest import read_manifest
from .console import tell
from .install import add_scope_arguments, places_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", metavar="VOICE", help="the voice's name, or its folder")
    add_scope_arguments(parser)


def run(args: argparse.Namespace) -> int:
    places, name = places_of(args), args.voice
    if name not in installed_names(places) and Path(name).is_dir():
        name = read_manifest(Path(name)).name
    uninstall(name, places, tell)
    print(f"Removed {name}.")
    return 0
