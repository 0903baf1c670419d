"""The built voice in real Festival, beyond what tests/synth asks of every engine."""

import numpy as np
import pytest

from support import ROOT, require_program
from voicebuild import Voice
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.evaluate.renderings import festival_renderings, python_renderings
from voicebuild.festvox.festival import run_festival
from voicebuild.festvox.scheme import to_scheme
from voicebuild.signal.pitch import ANY_SPEAKER, f0_track
from voicebuild.storage import evened_audio
from voicebuild.storage.voice_folder import VoiceFolder
from voicebuild.storage.wavfile import read_span
from voicebuild.synth.engines import Engines, Settings

TEXT = "ልጆቹ ዛሬ ጠዋት ወደ ትምህርት ቤት ሄዱ።"


@pytest.fixture
def voice(small_corpus):
    require_program("festival")
    return Voice(small_corpus / "voice")


@pytest.fixture
def run(voice, tmp_path):
    """Runs Scheme in which VOICE:: is the voice's prefix, and gives the wave that it ends with."""

    def wave_of(setup, wave):
        load, out = to_scheme(str(voice.folder / "load.scm")), tmp_path / "out.wav"
        code = f"(load {load}) {setup} (wave.save {wave} {to_scheme(str(out))} 'riff)"
        run_festival(code.replace("VOICE::", f"{voice.name}::"))
        return load_audio(out)

    return wave_of


def pitches(audio):
    f0_hz = f0_track(audio, ANY_SPEAKER, np.arange(0, audio.seconds, 0.005))
    return f0_hz[f0_hz > 0]


def set_pitch(key, value):
    return f"(set-car! (cdr (assoc '{key} int_lr_params)) {value})"


@pytest.mark.parametrize("rate", [1, 3])
def test_festival_and_python_pause_and_hurry_alike(voice, rate):
    prompts = [prompt.text.rstrip("።?!") for prompt in read_prompts(ROOT / "prompts" / "amharic.data")[0]]
    texts = [
        " ".join(prompts[first : first + count]) for first, count in ((0, 1), (40, 2), (90, 3), (200, 4))
    ]
    texts = texts[: 5 - rate]
    engines = Engines(voice.folder, voice.front_end.phoneset, voice.sample_rate)
    words = [voice.front_end.words(text) for text in texts]
    ours = python_renderings(engines, words, Settings(rate=rate))
    theirs = festival_renderings(voice.folder, texts, f"(Parameter.set 'Duration_Stretch {1 / rate})")
    for festival, python in zip(theirs, ours, strict=True):
        assert festival.phones == python.phones
        assert np.allclose(festival.ends, python.ends, atol=2e-3)
    marked = sum(1 + sum(word.boundary > 0 for word in utterance) for utterance in words)
    assert sum(spoken.phones.count("pau") for spoken in theirs) > marked


def test_an_unbroken_run_is_a_copy_of_its_recording(voice, run):
    setup = """
        (set! VOICE::voiced_slack (set! VOICE::noise_slack 99))
        (VOICE::start_wave (Utterance Text ""))
        (VOICE::play 0 40 140 (VOICE::samples_in 0 40 140) 'steady 0 0)"""
    played = run(setup, "(VOICE::overlap_add VOICE::runs 0 VOICE::planned)").samples
    stored = VoiceFolder(voice.folder)
    database = stored.database(stored.parameters())
    first, end = database.frames.sample[[40, 138]].tolist()
    path = voice.folder / evened_audio.FOLDER / f"{database.recordings[0]}.wav"
    recorded = read_span(path, voice.sample_rate, first, end)
    assert np.std(played[: len(recorded)] - recorded) < 0.02 * recorded.std()


def test_six_hundred_words_in_one_utterance_are_all_heard_on_time(voice):
    setup = f"(set! {voice.name}::offer_count 3) (Parameter.set 'Duration_Stretch 0.45)"
    (spoken,) = festival_renderings(voice.folder, ["ና ላ ማ " * 200], setup)
    assert spoken.audio.seconds == pytest.approx(spoken.ends[-1], abs=0.05)
    edges = np.rint(np.append(0, spoken.ends) * spoken.audio.rate).astype(int)
    levels = np.array([part.std() for part in np.split(spoken.audio.samples, edges[1:])[:-1]])
    phones = np.array(spoken.phones)
    assert (phones == "a").sum() == 600
    assert levels[phones == "a"].min() > np.median(levels[phones == "pau"]) + 0.005


@pytest.mark.parametrize("utterance", ['Text ""', "Phones ()", "Phones (pau pau)"])
def test_nothing_to_say_is_a_moment_of_silence(run, utterance):
    audio = run("", f"(utt.wave (utt.synth (Utterance {utterance})))")
    assert audio.seconds < 0.5 and np.abs(audio.samples).max() < 0.05


def test_given_durations_and_pitch_are_followed(run):
    segments = "((s 0.1) (a 0.4 (0 150)) (l 0.1) (a 0.4 (0.4 150)))"
    audio = run("", f"(utt.wave (utt.synth (Utterance Segments {segments})))")
    assert audio.seconds == pytest.approx(1, abs=0.05)
    assert np.percentile(pitches(audio), [20, 80]) == pytest.approx([150, 150], rel=0.04)


def test_no_pitch_range_is_a_monotone(run):
    wave = f'(utt.wave (utt.synth (Utterance Text "{TEXT}")))'
    usual, flat = (np.log(pitches(run(setup, wave))) for setup in ("", set_pitch("target_f0_std", 0)))
    assert np.ptp(np.percentile(flat, [15, 85])) < 0.35 * np.ptp(np.percentile(usual, [15, 85]))


@pytest.mark.parametrize("hz", [40, 499])
def test_the_ends_of_the_pitch_range_do_not_overflow(voice, hz):
    (spoken,) = festival_renderings(voice.folder, [TEXT], set_pitch("target_f0_mean", hz))
    assert 0.02 < np.abs(spoken.audio.samples).max() < 0.99


def test_one_of_festivals_own_joins_can_be_chosen(run):
    wave = f'(utt.wave (utt.synth (Utterance Text "{TEXT}")))'
    ours, windowed = (
        run("", wave),
        run("(set-car! (cdr (assoc 'join_method clunits_params)) 'windowed)", wave),
    )
    assert windowed.seconds != ours.seconds
    assert windowed.seconds == pytest.approx(ours.seconds, rel=0.4)
    assert windowed.samples.std() == pytest.approx(ours.samples.std(), rel=0.4)


def test_other_voices_find_unisyn_as_they_left_it(run):
    check = '(if (not (equal? 1.5 (Param.get "unisyn.window_factor"))) (error "changed"))'
    speak = '(Param.set "unisyn.window_factor" 1.5) (set! utt (utt.synth (Utterance Text "ና")))'
    symmetric = '(if (not (equal? 1 (Param.get "unisyn.window_symmetric"))) (error "asymmetric"))'
    assert run(speak + check + symmetric, "(utt.wave utt)").seconds > 0.1
