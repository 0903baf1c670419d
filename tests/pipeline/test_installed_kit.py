import json
import os
import subprocess
import sys
import zipfile

from support import ROOT, contents, differences


def test_the_wheel_builds_the_same_bytes_in_another_place_with_other_jobs(small_corpus, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")

    def installed(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    where = "from voicebuild.pipeline.options import *; print(kit_prompts_or(Path('prompts/amharic.data')))"
    assert installed("-c", where).strip() == str(tmp_path / "site/voicebuild/data/prompts/amharic.data")
    options = ("--draft", "--sample-rate", "16000", "--jobs", "3")
    installed("-m", "voicebuild", "build", small_corpus / "small.data", *options)
    first, second = contents(small_corpus / "voice"), contents(tmp_path / "voices" / "small")
    assert differences(first, second) == []
    assert not [name for name, data in first.items() if bytes(small_corpus.parent) in data]
    assert not json.loads(first["manifest.json"])["stand_in"]
