"""What only a voice with a network does, and speaking in pieces."""

import shutil

import numpy as np
import pytest

from support import voicebuild
from voicebuild import InputError, Voice
from voicebuild.signal.spectra import frame_power
from voicebuild.storage import network
from voicebuild.synth.engines import Engines, Settings

TEXT = "ልጆቹ ዛሬ ጠዋት ወደ ትምህርት ቤት ሄዱ፣ መምህሩ ግን ስላልመጣ ከሰዓት በኋላ ወደ ቤታቸው ተመለሱ።"


def engines_of(folder):
    voice = Voice(folder)
    return Engines(folder, voice.front_end.phoneset, voice.sample_rate), voice.front_end.words(TEXT)


def test_a_draft_says_why_it_has_no_compact_engine(small_corpus):
    with pytest.raises(InputError, match="without --draft"):
        Voice(small_corpus / "voice").synthesize(TEXT, engine="compact")


def test_the_compact_engine_needs_no_recordings(trained_voice, tmp_path):
    bare = shutil.copytree(trained_voice, tmp_path / "voice", ignore=shutil.ignore_patterns("wav", "units.*"))
    spoken = [Voice(folder).synthesize(TEXT, engine="compact") for folder in (trained_voice, bare)]
    assert np.array_equal(*spoken) and spoken[0].std() > 0.02


def test_a_small_change_and_a_draft_both_keep_the_network(trained_voice, tmp_path):
    project = shutil.copytree(trained_voice.parent, tmp_path / "project")
    prompts = project / "small.data"
    prompts.write_bytes(b"".join(prompts.read_bytes().splitlines(keepends=True)[:-1]))
    for options in (["--draft"], []):
        built = voicebuild("build", prompts, "--out", project / "voice", *options)
        assert "Reusing the network" in built.stderr
        assert (project / "voice" / network.FILE).read_bytes() == (trained_voice / network.FILE).read_bytes()


@pytest.mark.parametrize("engine", ["units", "compact", "cepstral"])
@pytest.mark.parametrize("rate", [1, 3])
def test_the_pieces_of_a_sentence_add_up_to_it(trained_voice, engine, rate):
    engines, words = engines_of(trained_voice)
    settings = Settings(engine=engine, rate=rate)
    whole, pieces = engines.speak(words, settings), list(engines.stream(words, settings))
    assert len(pieces) > 1 and pieces[0].ends[-1] < 1
    assert pieces[0].segments + [one for piece in pieces[1:] for one in piece.segments[1:]] == whole.segments
    assert all(abs(len(piece.samples) - piece.ends[-1] * engines.rate) <= 2 for piece in pieces)
    joined = np.concatenate([piece.samples for piece in pieces])
    levels = [
        np.log(frame_power(samples[: len(joined) - 9], 800) + 1e-5) for samples in (joined, whole.samples)
    ]
    assert np.corrcoef(*levels)[0, 1] > 0.95


@pytest.mark.parametrize("engine", ["units", "compact"])
def test_fast_speech_takes_most_from_pauses_and_least_from_consonants(trained_voice, engine):
    engines, words = engines_of(trained_voice)
    usual, fast = (engines.speak(words, Settings(engine=engine, rate=rate)) for rate in (1, 3))
    shares = np.diff(fast.ends, prepend=0) / np.diff(usual.ends, prepend=0)
    kept = {segment.phone: share for segment, share in zip(usual.segments, shares, strict=True)}
    assert kept["pau"] < kept["a"] < 1 / 3 < kept["t"]
