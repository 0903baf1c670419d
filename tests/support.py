"""What many tests need: the command line, outside programs, and the reference data."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def voicebuild(*args, stdin="", cwd=None, env=None):
    """Run the real command line."""
    return subprocess.run(
        [sys.executable, "-m", "voicebuild", *map(str, args)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env={**os.environ, **(env or {})},
        check=False,
    )


def require_program(name):
    """The program's path. Where it is missing the test skips, except in CI, which must install it."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def shared_path(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"the reference data ../shared/{relative} is not here")
    return path


def contents(folder):
    """The bytes of each file, by its path in the folder."""
    paths = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def differences(first, second):
    return sorted(name for name in {*first, *second} if first.get(name) != second.get(name))
