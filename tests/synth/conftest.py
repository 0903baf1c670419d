import shutil

import pytest

from support import voicebuild


@pytest.fixture(scope="session")
def trained_voice(made_once, small_corpus):
    """The small corpus's voice with a network, which the other shared voices do without. Do not change it."""

    def make(folder):
        shutil.copytree(small_corpus, folder, dirs_exist_ok=True)
        built = voicebuild("build", folder / "small.data", "--out", folder / "voice", "--jobs", 1)
        assert built.returncode == 0, built.stderr

    return made_once("trained", make) / "voice"
