"""The commands that Festvox's do_build runs for each of its steps, in real Festival."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import soundfile

from support import require_program, voicebuild
from voicebuild.corpus.labels import read_labels
from voicebuild.corpus.prompts import format_prompts, read_prompts
from voicebuild.festvox.festival import speak_with_festival
from voicebuild.festvox.handoff import BUILD_SCRIPT, PROMPTS_FILE

FEW = "etc/few.data"
SIG2FV = "-coefs melcep -melcep_order 12 -fbank_order 24 -shift 0.01 -factor 2.5 -preemph 0.97"
PITCHMARK = "-min 0.0057 -max 0.012 -def 0.01 -wave_end -lx_lf 140 -lx_lo 111 -lx_hf 80 -lx_ho 51 -med_o 0"


@pytest.fixture
def voice(small_corpus, tmp_path):
    require_program("festival")
    folder = shutil.copytree(small_corpus / "voice", tmp_path / "voice")
    assert voicebuild("festvox", folder).returncode == 0
    few = format_prompts(read_prompts(folder / PROMPTS_FILE)[0][:3])
    (folder / FEW).write_text(f"; a comment\n{few}", encoding="utf-8")
    return folder


def ids(voice, prompts=FEW):
    return [prompt.id for prompt in read_prompts(voice / prompts)[0]]


def festival(voice, *arguments, status=0):
    command = ["festival", "--heap", "2000000", "-b", *arguments]
    done = subprocess.run(command, cwd=voice, capture_output=True, encoding="utf-8", errors="replace")
    assert bool(done.returncode) == bool(status) == ("SIOD ERROR" in done.stderr), done.stderr
    return done


def step(voice, name, prompts=FEW, status=0):
    return festival(voice, BUILD_SCRIPT, f'({name} "{prompts}")', status=status)


def speak_test(voice):
    name = re.search("^FV_VOICENAME=(.*)", (voice / "etc/voice.defs").read_text(), re.MULTILINE)[1]
    (voice / "test/out").mkdir(parents=True, exist_ok=True)
    select = (f"festvox/{name}_clunits.scm", f"(voice_{name}_clunits)")
    done = festival(voice, *select, BUILD_SCRIPT, f'(tts_test "{FEW}" "test/out")')
    for id in ids(voice):
        samples, rate = soundfile.read(voice / f"test/out/{id}.wav")
        assert len(samples) > rate and samples.std() > 0.01
    return done.stderr


def features(voice, names, prompts=FEW):
    """A row for each segment in festival/utts/."""
    show = " ".join(f'(format t " %s" (item.feat s "{name}"))' for name in names)
    said = festival(
        voice,
        BUILD_SCRIPT,
        "(small_stock::select_front_end)",
        *(
            f'(mapcar (lambda (s) (format t "row") {show} (format t "\\n")) '
            f'(utt.relation.items (set! u (utt.load nil "festival/utts/{id}.utt")) \'Segment))'
            for id in ids(voice, prompts)
        ),
    )
    return np.array([line.split()[1:] for line in said.stdout.splitlines() if line.startswith("row")])


def test_festivals_utterances_agree_with_the_kits(voice):
    syllable = "R:SylStructure.parent"
    names = ["name", "end", "long", f"{syllable}.parent.name", f"{syllable}.syl_break", "pos_in_syl"]
    ours = features(voice, [*names, "seg_pitch"], PROMPTS_FILE)
    shutil.rmtree(voice / "festival/utts")
    step(voice, "build_prompts", PROMPTS_FILE)
    step(voice, "build_utts", PROMPTS_FILE)
    theirs = features(voice, [*names, "seg_pitch"], PROMPTS_FILE)
    assert theirs[:, :4].tolist() == ours[:, :4].tolist()
    assert (theirs[:, 4:6] == ours[:, 4:6]).mean() > 0.98
    assert np.median(np.abs(theirs[:, 6].astype(float) - ours[:, 6].astype(float))) < 2


def test_utterances_follow_corrected_labels(voice):
    path = voice / "lab" / f"{ids(voice)[0]}.lab"
    phones, ends = (list(part) for part in (read_labels(path).phones, read_labels(path).ends))
    phones[0], phones[2] = "h#", "v"
    del phones[6], ends[6]
    for place, phone in ((10, "o"), (14, "ssil"), (1, "zx"), (-1, "u")):
        ends.insert(place, (ends[place - 1] + ends[place]) / 2)
        phones.insert(place, phone)
    path.write_text("#\n" + "".join(f"{end:.4f} 125 {p}\n" for end, p in zip(ends, phones, strict=True)))
    step(voice, "build_utts")
    rows = features(voice, ["name", "long", "R:SylStructure.parent.name"])
    said = [name for name, long, _ in rows for _ in range(1 + int(long))]
    assert said[: len(phones)] == ["pau" if phone in ("h#", "ssil") else phone for phone in phones]
    assert all((name == "pau") == (syllable == "0") for name, _, syllable in rows)

    path.write_text(path.read_text().replace(" v\n", " oops\n"))
    assert "oops is not a phone" in step(voice, "build_utts", status=1).stderr


def test_every_step_in_turn_makes_a_stock_voice_and_leaves_the_built_one_as_it_was(voice, tmp_path):
    for program in ("pitchmark", "sig2fv", "wagon"):
        require_program(program)
    speak_with_festival(voice, "ሰላም ነው።", tmp_path / "before.wav")
    assert "the built voice" in speak_test(voice)
    step(voice, "build_prompts_waves")
    assert len(list(voice.glob("prompt-wav/*.wav"))) == len(list(voice.glob("prompt-lab/*.lab"))) == 3
    step(voice, "build_utts", PROMPTS_FILE)
    for id in ids(voice, PROMPTS_FILE):
        for command in (
            f"pitchmark wav/{id}.wav -o pm/{id}.pm -otype est {PITCHMARK} -fill",
            f"sig2fv {SIG2FV} -otype est_binary wav/{id}.wav -o mcep/{id}.mcep -pm pm/{id}.pm",
        ):
            subprocess.run(command.split(), cwd=voice, check=True)
    step(voice, "build_clunits", PROMPTS_FILE)
    assert "the built voice" not in speak_test(voice)

    speak_with_festival(voice, "ሰላም ነው።", tmp_path / "after.wav")
    assert (tmp_path / "after.wav").read_bytes() == (tmp_path / "before.wav").read_bytes()
    assert voicebuild("say", "--voice", voice, "-o", tmp_path / "python.wav", "ሰላም").returncode == 0
    assert voicebuild("festvox", voice).returncode == 0
