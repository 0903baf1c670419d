import json
import shutil

import pytest

from support import contents, differences, voicebuild


class Project:
    """A private copy of the small corpus, with its voice and cache."""

    def __init__(self, folder):
        self.folder, self.voice, self.prompts = folder, folder / "voice", folder / "small.data"
        self.ids = sorted(path.stem for path in (folder / "wav").iterdir())

    def wav(self, number):
        return self.folder / "wav" / f"{self.ids[number]}.wav"

    def lab(self, number):
        return self.voice / "lab" / f"{self.ids[number]}.lab"

    def arguments(self, *options):
        return ["build", self.prompts, "--out", self.voice, "--draft", *options]

    def build(self, *options, status=0):
        done = voicebuild(*self.arguments(*options))
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done

    def files(self):
        return contents(self.voice)

    def differences(self, files):
        return differences(files, self.files())

    def report(self):
        return json.loads((self.voice / "report.json").read_bytes())


@pytest.fixture
def project(small_corpus, tmp_path):
    return Project(shutil.copytree(small_corpus, tmp_path / "project"))
