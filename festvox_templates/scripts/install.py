#!/usr/bin/env python3
"""Installs this voice for screen readers. Needs only Python and numpy; see `python install.py --help`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    sys.path.insert(0, str(folder / "runtime"))
    # Run with sudo, it would leave files in this folder that its owner cannot remove.
    sys.dont_write_bytecode = True
    from voicebuild.cli.install import main

    sys.exit(main(folder))
