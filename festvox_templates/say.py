#!/usr/bin/env python3
"""Speaks with this voice. Needs only Python and numpy; see `python say.py --help`."""

import os
import sys

if __name__ == "__main__":
    folder = os.path.dirname(os.path.realpath(__file__))
    sys.path.insert(0, os.path.join(folder, "runtime"))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from voicebuild.cli.say import main

    sys.exit(main(folder))
