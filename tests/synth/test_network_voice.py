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


def likeness_of_levels(*both):
    """In tapered windows, since two renderings need not put their periods at the same times."""
    length = min(map(len, both))
    powers = [np.convolve(frame_power(samples[:length], 80), np.hanning(20) / 10) for samples in both]
    return np.corrcoef(np.log(np.add(powers, 1e-5)))[0, 1]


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
    likeness = {
        late_ms: likeness_of_levels(np.roll(joined, late_ms * engines.rate // 1000), whole.samples)
        for late_ms in (-20, 0, 20)
    }
    # Each piece has a search of its own, and in fast speech one other unit changes a whole frame.
    assert likeness[0] > (0.9 if (engine, rate) == ("units", 3) else 0.95)
    assert likeness[0] > max(likeness[-20], likeness[20])


@pytest.mark.parametrize("engine", ["units", "compact"])
def test_fast_speech_takes_most_from_pauses_and_least_from_consonants(trained_voice, engine):
    engines, words = engines_of(trained_voice)
    usual, fast = (engines.speak(words, Settings(engine=engine, rate=rate)) for rate in (1, 3))
    shares = np.diff(fast.ends, prepend=0) / np.diff(usual.ends, prepend=0)
    kept = {segment.phone: share for segment, share in zip(usual.segments, shares, strict=True)}
    assert kept["pau"] < kept["a"] < 1 / 3 < kept["t"]


def test_a_build_over_a_draft_keeps_none_of_its_rougher_models(small_corpus, trained_voice):
    for name in ("parameters", "aligner"):
        draft, full = (
            voice / "model" / f"{name}.arrays" for voice in (small_corpus / "voice", trained_voice)
        )
        assert draft.read_bytes() != full.read_bytes()
