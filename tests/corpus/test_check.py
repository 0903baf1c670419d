import numpy as np
import pytest
import soundfile

from support import ROOT, voicebuild
from voicebuild.corpus.prompts import format_prompts, read_prompts
from voicebuild.corpus.stand_in import SAMPLE_RATE, speak_stand_in
from voicebuild.corpus.survey import survey
from voicebuild.errors import InputError
from voicebuild.text import FrontEnd

FRONT_END = FrontEnd.load()
TEXT = "ልጆቹ ጠዋት ወደ ትምህርት ቤት ሄደው ማታ ተመለሱ።"


@pytest.fixture(scope="module")
def speech():
    return next(speak_stand_in([FRONT_END.words(TEXT)], FRONT_END.phoneset))[0].samples


def corpus(folder, lines, recordings):
    (folder / "wav").mkdir()
    for name, samples in recordings.items():
        soundfile.write(folder / "wav" / name, samples, SAMPLE_RATE)
    (folder / "list.data").write_text("".join(f'( {id} "{text}" )\n' for id, text in lines), encoding="utf-8")
    return folder / "list.data"


def test_one_pass_names_every_problem_with_its_line(tmp_path, speech):
    noise = np.random.default_rng(0).normal(0, speech.std() / 2, len(speech))
    recordings = {
        "good.wav": speech, "empty.wav": speech[:0], "cut.wav": speech,
        "loud.wav": np.clip(8 * speech, -1, 1), "hiss.wav": speech + noise, "mute.wav": 0 * speech,
        "both.wav": 0 * speech, "blank.wav": speech, "long.wav": speech, "spare.wav": speech,
    }  # fmt: skip
    lines = [(id, TEXT) for id in ("good", "gone", "empty", "cut", "loud", "hiss", "mute", "good", "../x")]
    prompts = corpus(
        tmp_path, [*lines, ("both", "ሰላም 漢"), ("blank", "።"), ("long", "ሰላም " * 300)], recordings
    )
    cut = tmp_path / "wav" / "cut.wav"
    cut.write_bytes(cut.read_bytes()[:30000])

    result = voicebuild("check", prompts, "--jobs", 2)

    expected = [
        (2, "missing"), (3, "empty"), (4, "truncated"), (5, "clipped"), (6, "noisy"), (7, "silent"),
        (8, "already used on line 1"), (9, "names a folder"), (10, "漢 (U+6F22)"), (10, "silent"),
        (11, "no words"), (12, "limit is 1,000"),
    ]  # fmt: skip
    errors = [line for line in result.stdout.splitlines() if ": error: " in line]
    for error, (line, cause) in zip(errors, expected, strict=True):
        assert error.startswith(f"{prompts}:{line}: ")
        assert cause in error
    for warning in (
        "missing phones",
        "rare phones",
        "no prompt and will not be used: spare.wav",
        "1 of 10 prompts",
    ):
        assert warning in result.stdout
    assert (result.returncode, result.stderr) == (1, "")


def test_recordings_are_compared_with_each_other(tmp_path, speech):
    recordings = {f"a{index}.wav": speech * (1 - index / 50) for index in range(9)}
    recordings |= {"copy.wav": speech, "twice.wav": np.tile(speech, 2)}
    prompts = corpus(tmp_path, [(name[:-4], TEXT) for name in recordings], recordings)
    soundfile.write(tmp_path / "wav" / "a1.wav", speech[::2], SAMPLE_RATE // 2)
    result = voicebuild("check", prompts)
    found = [line for line in result.stdout.splitlines() if ".wav: " in line]
    assert [line.split(":")[1] for line in found] == ["2", "10", "11"]
    assert all(
        cause in line for cause, line in zip(("muffled", "same audio as a0", "s of text"), found, strict=True)
    )
    assert result.returncode == 0


def test_text_can_be_checked_before_anything_is_recorded(tmp_path):
    (tmp_path / "list").write_text(
        format_prompts(read_prompts(ROOT / "prompts" / "amharic.data")[0]), "utf-8"
    )
    result = voicebuild("check", tmp_path / "list")
    assert (result.returncode, "only the text was checked" in result.stderr) == (0, True)
    assert "missing phones" not in result.stdout


def test_the_survey_pairs_prompts_with_files_however_they_are_named(tmp_path, speech):
    names = ["Take (2).WAV", "ቅጂ 1.flac", "UPPER.wav", "two.flac", "two.wav", "lost.wav"]
    lines = [
        ("Take (2)", TEXT),
        ("ቅጂ 1.wav", TEXT),
        ("upper", TEXT),
        ("two", TEXT),
        ("gone", TEXT),
        ("lost", "??? ??"),
    ]
    found = survey(corpus(tmp_path, lines, dict.fromkeys(names, speech)), tmp_path, FRONT_END)
    pairs = {entry.prompt.id: entry.audio.name for entry in found.entries}
    assert pairs == {"Take_2": "Take (2).WAV", "ቅጂ_1": "ቅጂ 1.flac", "upper": "UPPER.wav", "two": "two.wav"}
    assert found.entries[0].words == FRONT_END.words(TEXT)
    assert {id: problem.line for id, problem in found.left_out.items()} == {"gone": 5, "lost": 6}
    assert "legacy encoding" in found.left_out["lost"].message
    assert [("not two.flac" in warning.message, warning.line) for warning in found.warnings] == [(True, 4)]


def test_phone_strings_need_no_front_end(tmp_path, speech):
    prompts = corpus(tmp_path, [("a", "pau k aa pau t pau")], {"a.wav": speech})
    [entry] = survey(prompts, tmp_path / "wav", None).entries
    assert [word.phones for word in entry.words] == [("k", "aa"), ("t",)]
    with pytest.raises(InputError, match="no such folder"):
        survey(prompts, tmp_path / "none", None)
