import os
import subprocess
import sys
import zipfile

from support import ROOT


def test_the_wheel_builds_a_voice_far_from_the_checkout(small_corpus, tmp_path):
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
    installed("-m", "voicebuild", "build", small_corpus / "small.data", "--draft", "--sample-rate", "16000")
    for name in ("sample.wav", "load.scm", "say.py", "report.html"):
        assert (tmp_path / "voices" / "small" / name).read_bytes() == (
            small_corpus / "voice" / name
        ).read_bytes()
