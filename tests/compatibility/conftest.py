import io
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT

RELEASE = "27df156"


@pytest.fixture(scope="session")
def released(made_once):
    """`released(*arguments, cwd=...)` runs Python with the first release, from the repository's history."""
    command = ["git", "-C", ROOT, "archive", "--format=zip", "-0", RELEASE]
    archive = shutil.which("git") and subprocess.run(command, capture_output=True, check=False).stdout
    if not archive:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"commit {RELEASE} is not in this history")
    kit = made_once("release", zipfile.ZipFile(io.BytesIO(archive)).extractall)

    def run(*arguments, cwd, env=None):
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=cwd,
            env={**os.environ, **(env or {}), "PYTHONPATH": str(kit)},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert run("-c", "import voicebuild; print(voicebuild.__file__)", cwd=kit.parent).startswith(str(kit))
    return run


@pytest.fixture(scope="session")
def released_project(released, small_corpus, made_once):
    """The small corpus, with the release's voice and cache. Copy it before changing it."""

    def make(folder):
        shutil.copytree(small_corpus / "wav", folder / "wav")
        shutil.copy(small_corpus / "small.data", folder)
        options = ["--out", "voice", "--hold-out", 2, "--jobs", 1]
        released("-m", "voicebuild", "build", "small.data", *options, cwd=folder)

    return made_once("released_project", make)


@pytest.fixture
def old_voice(released_project, tmp_path):
    return shutil.copytree(released_project, tmp_path / "project") / "voice"
