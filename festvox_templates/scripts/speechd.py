#!/usr/bin/env python3
"""This voice as a Speech Dispatcher output module, on standard input and output. install.py registers it."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    sys.path.insert(0, str(folder / "runtime"))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    try:
        from voicebuild.speechd import main
    except Exception as error:
        if sys.version_info < (3, 10) or getattr(error, "name", None) == "numpy":
            sys.exit("This voice needs Python 3.10 or later, and numpy: install python3-numpy.")
        sys.exit(f"{folder / 'runtime'}: this folder is damaged ({error}). Get a whole copy of the voice.")

    sys.exit(main(folder))
