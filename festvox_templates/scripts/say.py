#!/usr/bin/env python3
"""Speaks with this voice. Needs only Python and numpy; see `python say.py --help`."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    sys.path.insert(0, str(folder / "runtime"))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from voicebuild.cli.say import main

    sys.exit(main(folder))
