#!/usr/bin/env python3
"""This voice as a Speech Dispatcher output module, on standard input and output. install.py registers it."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    sys.path.insert(0, str(folder / "runtime"))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from voicebuild.speechd import main

    sys.exit(main(folder))
