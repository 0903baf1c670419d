#!/usr/bin/env python3
"""Installs this voice for screen readers. Needs only Python and numpy; see `python install.py --help`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    sys.path.insert(0, str(folder / "runtime"))
    # Run with sudo, it would leave files in this folder that its owner cannot remove.
    sys.dont_write_bytecode = True
    try:
        from voicebuild.cli.install import main
    except Exception as error:
        if sys.version_info < (3, 10) or getattr(error, "name", None) == "numpy":
            sys.exit("This voice needs Python 3.10 or later, and numpy: install python3-numpy.")
        sys.exit(f"{folder / 'runtime'}: this folder is damaged ({error}). Get a whole copy of the voice.")

    sys.exit(main(folder))
