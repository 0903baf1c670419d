"""What users made with commit 27df156, and the programs that they wrote against it, in today's kit."""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from support import ROOT, contents, require_program, voicebuild
from voicebuild import InputError, Voice
from voicebuild.festvox.festival import speak_with_festival
from voicebuild.storage.manifest import read_manifest
from voicebuild.storage.verification import verify_voice

TEXT = "ሰላም ነው፣ ዛሬ 25 ብር ከፈልኩ።"
WORD, MARKED, PHONES = "ሰላም", "ሰላ'ም\n", "s e l l a m"


def today(*arguments, **options):
    done = voicebuild(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def seconds_of_speech(path):
    samples, rate = soundfile.read(path)
    assert samples.std() > 0.01
    return len(samples) / rate


def own_say(voice, out, text=TEXT):
    subprocess.run([sys.executable, voice / "say.py", "-o", out, text], check=True)
    return seconds_of_speech(out)


def edit_tables(lexicon):
    with (lexicon / "my_words.tsv").open("a", encoding="utf-8") as words:
        words.write(MARKED)
    settings = lexicon / "settings.tsv"
    settings.write_bytes(re.sub(rb"(?m)^stress\tfirst", b"# mine\nstress\tfirst", settings.read_bytes()))
    assert b"# mine" in settings.read_bytes()


def test_an_old_voice_speaks_with_each_engine_and_is_left_as_it_was(old_voice, tmp_path):
    before = contents(old_voice)
    assert verify_voice(old_voice).manifest.format_version == 1
    then = own_say(old_voice, tmp_path / "then.wav")
    today("say", "--voice", old_voice, "-o", tmp_path / "now.wav", TEXT)
    assert seconds_of_speech(tmp_path / "now.wav") == pytest.approx(then, rel=0.15)
    voice = Voice(old_voice)
    assert (voice.name, voice.sample_rate) == ("small", 16000)
    for settings in ({"engine": "cepstral"}, {"units": "phone"}, {"units": "syllable", "pitch": 1.2}):
        samples = np.concatenate(list(voice.stream([TEXT], warn=pytest.fail, **settings)))
        assert samples.std() > 0.01 and len(samples) / 16000 == pytest.approx(then, rel=0.25)
    assert contents(old_voice) == before


def test_an_old_voice_takes_new_rules_and_still_speaks_by_each_way_in(old_voice, tmp_path):
    edit_tables(old_voice / "lexicon")
    today("rules", "--voice", old_voice)
    assert " ".join(Voice(old_voice).front_end.pronounce(WORD).phones) == PHONES
    assert b"# mine" in (old_voice / "lexicon/settings.tsv").read_bytes()
    verify_voice(old_voice)
    in_python = own_say(old_voice, tmp_path / "own.wav")
    require_program("text2wave")
    speak_with_festival(old_voice, TEXT, tmp_path / "festival.wav")
    assert seconds_of_speech(tmp_path / "festival.wav") == pytest.approx(in_python, rel=0.25)


def test_an_old_voice_is_evaluated(old_voice):
    systems = json.loads(today("evaluate", "--voice", old_voice, "--json"))["systems"]
    assert systems["python halfphone"]["identified"] == systems["python cepstral"]["identified"] == 2


def test_a_build_over_an_old_voice_keeps_corrected_labels_edited_tables_and_other_files(old_voice):
    labels = min((old_voice / "lab").iterdir())
    first_end = re.search(r"(?m)^[\d.]+(?= 125 pau)", labels.read_text())[0]
    labels.write_text(labels.read_text().replace(first_end, f"{float(first_end) - 0.03:.5f}", 1))
    edit_tables(old_voice / "lexicon")
    (old_voice / "notes.txt").write_text("mine")
    kept = (f"lab/{labels.name}", "lexicon/my_words.tsv", "lexicon/settings.tsv", "notes.txt")
    before = contents(old_voice)
    today("build", old_voice.parent / "small.data", "--out", old_voice, "--draft", "--jobs", 1)
    after = contents(old_voice)
    assert [name for name in kept if after[name] != before[name]] == []
    manifest = verify_voice(old_voice).manifest
    assert manifest.format_version == 2
    assert {f"{id}.lab" for id in manifest.label_digests} | {labels.name} == {
        path.name for path in (old_voice / "lab").iterdir()
    }
    assert labels.stem not in manifest.label_digests
    assert " ".join(Voice(old_voice).front_end.pronounce(WORD).phones) == PHONES


def test_an_old_lexicon_folder_still_counts(released, tmp_path):
    released("-m", "voicebuild", "lexicon", "copy", "mine", cwd=tmp_path)
    edit_tables(tmp_path / "mine")
    with (tmp_path / "mine/abbreviations.tsv").open("a", encoding="utf-8") as table:
        table.write("ቀ/ጠ/ፐ\tቀይ ጠጅ\n")
    before = contents(tmp_path / "mine")
    assert PHONES in today("g2p", "--lexicon", tmp_path / "mine", WORD)
    said = ("normalize", "--lexicon", tmp_path / "mine", "ቀ/ጠ/ፐ 25 ብር")
    assert today(*said) == released("-m", "voicebuild", *said, cwd=tmp_path)
    today("rules", "--lexicon", tmp_path / "mine", "--out", tmp_path / "scheme")
    assert contents(tmp_path / "mine") == before


@pytest.mark.parametrize("again", [False, True])
def test_an_old_install_can_be_replaced_and_removed(released, released_project, tmp_path, again):
    home, voice = tmp_path / "home", released_project / "voice"
    home.mkdir()
    (home / ".festivalrc").write_text("; mine\n")
    env = {"HOME": str(home), "XDG_DATA_HOME": "", "XDG_CONFIG_HOME": ""}
    before = contents(home)
    released("-m", "voicebuild", "install", voice, "--default", cwd=tmp_path, env=env)
    if again:
        today("install", voice, env=env)
        assert own_say(home / ".local/share/voicebuild/voices/small", tmp_path / "installed.wav") > 1
        command = [require_program("text2wave"), "-eval", "(voice_small)", "-o", tmp_path / "festival.wav"]
        subprocess.run(command, input=TEXT.encode(), env={"PATH": "/usr/bin:/bin", **env}, check=True)
        assert seconds_of_speech(tmp_path / "festival.wav") > 1
        assert (home / ".festivalrc").read_text().count("voice_default") == 1
    today("uninstall", "small", env=env)
    assert contents(home) == before


def test_an_old_studio_folder_keeps_its_takes_words_and_ratings(
    released, released_project, tmp_path, monkeypatch
):
    from voicebuild.studio.app import create_app
    from voicebuild.studio.workspace import open_workspace

    voice, script = released_project / "voice", Path(__file__).with_name("made_in_the_studio.py")
    recording, without_festival = min((released_project / "wav").iterdir()), {"PATH": ""}
    trial = json.loads(released(script, voice, recording, cwd=tmp_path, env=without_festival))
    before = contents(tmp_path)
    monkeypatch.chdir(tmp_path)
    client = create_app(open_workspace(None), [voice]).test_client()
    prompts = client.get("/api/record/corpus").json
    assert [prompt["id"] for prompt in prompts if prompt["state"] != "new"] == ["amh_0001"]
    for take in (1, 2):
        assert client.get(f"/api/record/corpus/audio?id=amh_0001&take={take}").status_code == 200
    (word,) = client.post("/api/try/words", json={"voice": "", "text": "ዋና"}).json["words"]
    assert word["marked"] == "ዋና፟"
    assert "<table" in client.get("/results").text
    resumed = client.post("/api/listen", json={"listener": "Almaz", "test": "pairs"}).json
    assert (resumed["sitting"], resumed["number"]) == (trial["sitting"], trial["number"])
    assert contents(tmp_path) == before
    answer = {"number": trial["number"], "answer": trial["choices"][0]["text"]}
    assert client.post(f"/api/listen/{trial['sitting']}", json=answer).status_code == 200
    old, new = (files["studio/ratings.csv"].splitlines() for files in (before, contents(tmp_path)))
    assert len(new) == len(old) + 1 == 3


def test_names_that_the_docs_gave_out_are_where_they_were():
    from voicebuild.corpus.stand_in import speak_stand_in
    from voicebuild.text import FrontEnd
    from voicebuild.text.front_end import FrontEnd as InItsModule

    front_end = InItsModule.load()
    sentences = list(FrontEnd.stream(front_end, ["ሰላም ነው።\n", "ደህና ነኝ።\n"], warn=pytest.fail))
    assert [[word.text for word in words] for words in sentences] == [["ሰላም", "ነው"], ["ደህና", "ነኝ"]]
    ((audio, alignment),) = speak_stand_in(utterances=sentences[:1], phoneset=front_end.phoneset)
    assert alignment.ends[-1] == pytest.approx(audio.seconds, abs=0.01)
    build_stock_voice = runpy.run_path(str(ROOT / "benchmarks/stock_clunits.py"))["build_stock_voice"]
    with pytest.raises(InputError, match="not a voice"):
        build_stock_voice(voice=ROOT / "docs", out=ROOT / "nowhere", ask_prosody=False)


def test_every_released_command_and_option_is_still_there(released, tmp_path):
    script = Path(__file__).with_name("list_options.py")
    then = set(released(script, cwd=tmp_path).splitlines())
    now = subprocess.run(
        [sys.executable, script], cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout
    assert len(then) > 60 and sorted(then - set(now.splitlines())) == []


def test_the_release_refuses_a_new_voice_by_name(released, small_corpus, tmp_path):
    assert read_manifest(small_corpus / "voice").format_version == 2
    with pytest.raises(AssertionError, match=r"format 2\. Upgrade"):
        released(
            "-m", "voicebuild", "say", "--voice", small_corpus / "voice", "-o", "a.wav", WORD, cwd=tmp_path
        )
