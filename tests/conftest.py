import os

import pytest
from hypothesis import settings

from support import ROOT, voicebuild
from voicebuild.locks import locked

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

# Festival's own heap of ten million cells takes longer to set up than most tests take to speak.
os.environ.setdefault("SIODHEAPSIZE", "2000000")

SMALL_CORPUS_SIZE = 24


def pytest_configure(config):
    config.collected_files = set()


def pytest_itemcollected(item):
    item.config.collected_files.add(item.path.resolve())


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """`made_once(name, make)` gives a folder that `make` has filled, once for all test processes."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base

    def folder_of(name, make):
        with locked(base / f"{name}.lock"):
            if not (base / f"{name}.done").exists():
                (base / name).mkdir(exist_ok=True)
                make(base / name)
                (base / f"{name}.done").touch()
        return base / name

    return folder_of


@pytest.fixture(scope="session")
def stand_in_voice(made_once):
    """A voice from the kit's own prompts. Copy it before changing it."""

    def make(folder):
        # A copy, in case the checkout has real recordings beside its prompts.
        prompts = folder / "prompts" / "amharic.data"
        prompts.parent.mkdir(exist_ok=True)
        prompts.write_bytes((ROOT / "prompts" / "amharic.data").read_bytes())
        built = voicebuild("build", prompts, "--out", folder / "voice", "--draft")
        assert built.returncode == 0, built.stderr
        (folder / "screen.txt").write_text(built.stdout, encoding="utf-8")

    return made_once("stand_in", make) / "voice"


@pytest.fixture(scope="session")
def small_corpus(made_once):
    """small.data with wav/ beside it, and the voice of those in voice/. Copy it before changing it."""
    from voicebuild.corpus.prompts import format_prompts, read_prompts
    from voicebuild.corpus.stand_in import speak_stand_in
    from voicebuild.storage.wavfile import write_wav
    from voicebuild.text import FrontEnd

    def make(folder):
        front_end = FrontEnd.load()
        offered = read_prompts(ROOT / "prompts" / "amharic.data")[0]
        # No v and no long f, so that the voice has to make do without.
        prompts = [
            prompt
            for prompt in offered
            if not any(
                "v" in word.phones or " f f " in f" {' '.join(word.phones)} "
                for word in front_end.words(prompt.text)
            )
        ][:SMALL_CORPUS_SIZE]
        (folder / "small.data").write_text(format_prompts(prompts), encoding="utf-8")
        (folder / "wav").mkdir(exist_ok=True)
        spoken = speak_stand_in([front_end.words(prompt.text) for prompt in prompts], front_end.phoneset)
        for prompt, (audio, _) in zip(prompts, spoken, strict=True):
            write_wav(folder / "wav" / f"{prompt.id}.wav", audio)
        options = ("--out", folder / "voice", "--jobs", 1, "--draft", "--sample-rate", 16000)
        built = voicebuild("build", folder / "small.data", *options)
        assert built.returncode == 0, built.stderr

    return made_once("small", make)
