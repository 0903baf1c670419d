import io
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
import soxr

from voicebuild.corpus.contents import open_corpus
from voicebuild.corpus.quality import measure_levels
from voicebuild.corpus.recordings import load_audio
from voicebuild.corpus.survey import Entry
from voicebuild.pipeline.cache import Cache
from voicebuild.pipeline.job import Job
from voicebuild.pipeline.notices import Notices
from voicebuild.pipeline.options import BuildOptions, saved_words_of
from voicebuild.pipeline.profile import corpus_profile, settled_rate
from voicebuild.pipeline.screening import screen
from voicebuild.pipeline.takes import condition_corpus
from voicebuild.progress import BUILD_STAGES, Progress


def conditioned(small_corpus, folder, change, denoise=True):
    """One recording as the voice would hold it, after `change` has made a 48 kHz file of it."""
    source = open_corpus(small_corpus / "small.data")
    prompt, path = source.prompts[0], folder / "take.wav"
    soundfile.write(path, change(soxr.resample(*load_audio(source.recordings[prompt.id]), 16000)), 48000)
    before = path.read_bytes()
    options = BuildOptions(folder, folder, folder, "v", None, None, False, 0, True, 0, denoise=denoise)
    job = Job(options, None, Cache(folder), 1, Progress(BUILD_STAGES, io.StringIO()), Notices(options, print))
    accepted = screen(job, source, [Entry(prompt, path, ())])
    [take] = condition_corpus(job, accepted, corpus_profile(job, accepted, None)).values()
    assert path.read_bytes() == before
    return load_audio(job.cache.path(take.key, "wav"))


def upsampled(samples):
    return soxr.resample(samples, 16000, 48000)


def hiss(samples, level):
    return level * samples.std() * np.random.default_rng(0).normal(size=len(samples))


def full_band(samples):
    samples = upsampled(samples)
    return samples + np.abs(samples) * hiss(samples / samples.std(), 0.2)


@pytest.mark.parametrize(("change", "rate"), [(upsampled, 16000), (full_band, 24000)])
def test_the_rate_follows_the_bandwidth_not_the_files(small_corpus, tmp_path, change, rate):
    assert conditioned(small_corpus, tmp_path, change).rate == rate


def test_noise_stays_only_where_that_is_asked_for(small_corpus, tmp_path):
    left, removed = (
        measure_levels(conditioned(small_corpus, tmp_path, lambda x: upsampled(x + hiss(x, 0.02)), denoise))
        for denoise in (False, True)
    )
    assert left.over_noise_db < 45 and removed.over_noise_db > left.over_noise_db + 8


def test_a_rebuilt_voice_keeps_its_rate_unless_it_was_a_stand_in(tmp_path):
    options = BuildOptions(tmp_path, tmp_path, tmp_path, "v", None, None, False, 0, True, 0)
    real, stand_in = (SimpleNamespace(sample_rate=22050, stand_in=flag) for flag in (False, True))
    assert [settled_rate(options, earlier) for earlier in (None, stand_in, real)] == [None, None, 22050]
    assert settled_rate(options._replace(sample_rate=8000), real) == 8000
    assert settled_rate(options._replace(wav=None), None) == 16000


def test_words_saved_in_the_studio_are_found_from_the_prompts(tmp_path):
    (lexicon := tmp_path / "studio" / "lexicon").mkdir(parents=True)
    assert saved_words_of(tmp_path / "list.csv") is None
    (lexicon / "my_words.tsv").touch()
    for prompts in (tmp_path, tmp_path / "list.csv", tmp_path / "prompts" / "mine.data"):
        assert saved_words_of(prompts) == lexicon
