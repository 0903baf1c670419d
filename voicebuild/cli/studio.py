"""Record prompts, build a voice, try it and run listening tests, in a browser on this computer."""

import argparse
import contextlib
import os
import sys
import threading
import webbrowser
from pathlib import Path

from .console import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "prompts",
        metavar="PROMPTS",
        nargs="?",
        type=Path,
        help="the prompts to record (default: prompts/amharic.data, copied from the kit if it is not there)",
    )
    parser.add_argument(
        "--voice",
        metavar="DIR",
        type=Path,
        action="append",
        default=[],
        help="a voice to try and rate; repeat it for several (default: every voice in voices/)",
    )
    parser.add_argument(
        "--port", metavar="N", type=_port, help="the port to listen on (default: 8642, or any that is free)"
    )
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def run(args: argparse.Namespace) -> int:
    from ..studio.app import create_app
    from ..studio.builder import Builder
    from ..studio.server import open_server
    from ..studio.workspace import open_workspace, shown

    workspace, builder = open_workspace(args.prompts), Builder()
    with open_server(create_app(workspace, args.voice, builder), args.port) as server:
        for problem in workspace.read_prompts()[1]:
            tell(problem)
        if not os.access(workspace.folder.root, os.W_OK):
            tell(f"{workspace.folder.root}: you may not write here, so nothing can be saved.")
        tell(
            f"Recordings go to {shown(workspace.wav)}. The Build page makes {shown(workspace.voice)} of them."
        )
        tell("The studio is at this address until you press Ctrl+C:")
        address = f"http://{server.host}:{server.port}/"
        print(address, flush=True)
        if not args.no_browser and _has_screen():
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            with contextlib.suppress(KeyboardInterrupt):
                server.serve_forever()
        finally:
            builder.cancel()
    return 0
