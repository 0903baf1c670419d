"""Festival's own build steps, run on a built voice by hand and by the benchmark."""

import re
import runpy
import shutil
import subprocess

import numpy as np
import pytest

from support import ROOT, require_program, voicebuild
from voicebuild.corpus.labels import read_labels
from voicebuild.corpus.prompts import format_prompts, read_prompts
from voicebuild.errors import InputError
from voicebuild.evaluate.renderings import festival_renderings
from voicebuild.festvox.festival import run_festival
from voicebuild.festvox.handoff import BUILD_SCRIPT, PROMPTS_FILE, PROSODY_DESCRIPTION_FILE, write_handoff
from voicebuild.festvox.handoff.utterance import format_utterance
from voicebuild.festvox.scheme import to_scheme
from voicebuild.signal.pitch import SpeakerPitch
from voicebuild.storage.arrays import load_arrays
from voicebuild.storage.manifest import ALIGNER_FILE, read_manifest
from voicebuild.text import FrontEnd
from voicebuild.utterance import Alignment, spoken_segments

STOCK = runpy.run_path(str(ROOT / "benchmarks" / "stock_clunits.py"))
# The corpus has no v and no long f.
TEXT = "ቪዛው ጠፍ፟ቶ ነበር፣ ገና አልመጣም።"
ODD_IDS = ["001", "1e3", "take.2", "ሀ_1"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def voice(small_corpus, tmp_path):
    return shutil.copytree(small_corpus / "voice", tmp_path / "የኔ voice")


@pytest.fixture(scope="module")
def stock(small_corpus, made_once):
    for program in STOCK["PROGRAMS"]:
        require_program(program)

    def make(folder):
        seconds = STOCK["build_stock_voice"](small_corpus / "voice", folder / "first", ask_prosody=True)
        assert list(seconds) == ["pitchmarks", "mcep", "utterances", "clustering"]
        assert all(taken > 0 for taken in seconds.values())
        (folder / "first").rename(folder / "moved ቤት")

    return made_once("stock", make) / "moved ቤት"


def phones_of(voice, text):
    front_end = FrontEnd.from_voice(voice)
    return [segment.phone for segment in spoken_segments(front_end.words(text), front_end.phoneset)]


def test_the_stock_voice_says_every_phone_after_a_move(stock, voice):
    (spoken,) = festival_renderings(stock, [TEXT])
    assert spoken.phones == phones_of(voice, TEXT)
    assert spoken.ends[-1] == pytest.approx(spoken.audio.seconds, abs=0.01)
    assert spoken.audio.samples.std() > 0.01


def test_the_stock_voice_predicts_prosody_and_gets_through_odd_text(stock, voice):
    said = run_festival(f"""
        (load {to_scheme(str(stock / "load.scm"))})
        (mapcar SynthText '("«»" "s" "ብ"))
        (set! utt (SynthText {to_scheme(TEXT)}))
        (mapcar (lambda (segment) (format t "pitch %f\\n" (item.feat segment "seg_pitch")))
                (utt.relation.items utt 'Segment))""")
    f0_hz = np.array(re.findall("^pitch (.*)", said, re.MULTILINE), float)
    speaker = SpeakerPitch(*load_arrays(voice / ALIGNER_FILE, mapped=False)["speaker"])
    assert speaker.floor_hz < f0_hz.min() < f0_hz.max() < speaker.ceiling_hz


def test_the_stock_pitchmarks_agree_with_the_kits(stock, voice):
    def periods(folder, name):
        marks = np.loadtxt((folder / "pm" / name).read_text().split("EST_Header_End")[1].splitlines())[:, 0]
        return (marks[1:] + marks[:-1]) / 2, np.diff(marks)

    ratios = []
    for path in sorted((voice / "pm").iterdir()):
        labels = read_labels(voice / "lab" / f"{path.stem}.lab")
        middles = np.convolve([0, *labels.ends], [0.5, 0.5], "valid")[np.isin(labels.phones, ["a", "e"])]
        theirs, ours = (np.interp(middles, *periods(folder, path.name)) for folder in (stock, voice))
        ratios.extend(theirs / ours)
    assert np.mean(np.abs(np.log(ratios)) < 0.1) > 0.9


def test_the_benchmark_leaves_other_folders_alone(stock, voice, tmp_path):
    before = contents(tmp_path)
    for out in (voice, tmp_path, voice / "load.scm"):
        with pytest.raises(InputError, match="not a stock voice"):
            STOCK["build_stock_voice"](voice, out)
    assert contents(tmp_path) == before


def test_an_utterance_file_has_the_features_that_the_same_text_gets_when_spoken(stock, voice, tmp_path):
    front_end = FrontEnd.from_voice(voice)
    words = front_end.words(TEXT)
    segments = tuple(spoken_segments(words, front_end.phoneset))
    ends = tuple(0.1 * place for place in range(1, len(segments) + 1))
    path = tmp_path / "a.utt"
    path.write_text(
        format_utterance("a", f'"{TEXT}\\', Alignment(words, segments, ends, ()), {}), encoding="utf-8"
    )
    said = run_festival(f"""
        (load {to_scheme(str(stock / "load.scm"))})
        (set! features (mapcar car (car (load {to_scheme(str(stock / PROSODY_DESCRIPTION_FILE))} t))))
        (define (show utt)
          (mapcar (lambda (segment)
                    (format t "segment")
                    (mapcar (lambda (feature) (format t " %s" (item.feat segment feature))) features)
                    (format t "\\n"))
                  (utt.relation.items utt 'Segment)))
        (show (set! loaded (utt.load nil {to_scheme(str(path))})))
        (show (set! spoken (SynthText {to_scheme(TEXT)})))""")
    rows = re.findall("^segment .*", said, re.MULTILINE)
    assert len(rows) == 2 * len(segments)
    assert rows[: len(segments)] == rows[len(segments) :]


def test_clustering_by_hand_leaves_the_built_voice_whole(voice, tmp_path):
    festival, name = require_program("festival"), read_manifest(voice).name
    require_program("wagon")
    prompts = read_prompts(voice / PROMPTS_FILE)[0]
    for place, id in enumerate(ODD_IDS):
        for kind in ("wav", "lab", "pm", "mcep"):
            shutil.copyfile(voice / kind / f"{prompts[place].id}.{kind}", voice / kind / f"{id}.{kind}")
        prompts[place] = prompts[place]._replace(id=id)
    (voice / PROMPTS_FILE).write_text(format_prompts(prompts), encoding="utf-8")
    before = contents(voice)

    def run(*commands):
        command = [festival, "--heap", "2000000", "-b", *commands]
        return subprocess.run(command, cwd=voice, capture_output=True, text=True, check=True).stdout

    assert voicebuild("festvox", voice).returncode == 0
    run(BUILD_SCRIPT, f'(build_clunits "{PROMPTS_FILE}")')
    assert before.items() <= contents(voice).items()
    catalogue = (voice / f"festival/clunits/{name}_stock.catalogue").read_text(encoding="utf-8")
    assert {line.split()[1] for line in catalogue.splitlines()[5:]} == {prompt.id for prompt in prompts}
    count = f"(print (length (utt.relation.items (SynthText {to_scheme(TEXT)}) 'Unit)))"
    said = run(
        f"festvox/{name}_stock.scm",
        f"(voice_{name}_stock)",
        count,
        "load.scm",
        count,
        f"(voice_{name}_stock)",
        count,
    )
    assert re.findall(r"^\d+$", said, re.MULTILINE) == [str(len(phones_of(voice, TEXT)))] * 3


def test_a_second_run_follows_the_labels_and_keeps_edits(voice):
    write_handoff(voice, voice, pytest.fail)
    first, dropped, *others = read_prompts(voice / PROMPTS_FILE)[0]
    (voice / PROMPTS_FILE).write_text(format_prompts([first, *others]), encoding="utf-8")
    labels = voice / "lab" / f"{first.id}.lab"
    labels.write_text(re.sub(r" (e|a)\n", " v\n", labels.read_text(), count=1))
    (voice / BUILD_SCRIPT).write_text("; mine\n")
    warnings = []
    write_handoff(voice, voice, warnings.append)
    assert 'name "v"' in (voice / "festival/utts" / f"{first.id}.utt").read_text(encoding="utf-8")
    assert not (voice / "festival/utts" / f"{dropped.id}.utt").exists()
    assert (voice / BUILD_SCRIPT).read_text() == "; mine\n"
    assert len(warnings) == 1 and "build_clunits.scm" in warnings[0]


def test_a_bad_label_is_named_and_nothing_is_written(voice):
    labels = min((voice / "lab").iterdir())
    labels.write_text(re.sub(r" (e|a)\n", " oops\n", labels.read_text(), count=1))
    done = voicebuild("festvox", voice)
    assert done.returncode == 1 and re.search(rf"{labels.name}:\d+: 'oops' is not a phone", done.stderr)
    assert not (voice / "festival/utts").exists()
