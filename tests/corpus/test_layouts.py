import json
import zipfile

import numpy as np
import pytest
from corpus_layouts import LAYOUTS, RATE, Sentence, record, write, write_sheets, write_table
from hypothesis import given
from hypothesis import strategies as st

from support import shared_path, voicebuild
from voicebuild.corpus.contents import open_corpus
from voicebuild.corpus.ids import id_fault, id_of, safe_id
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.errors import InputError

ONE, TWO = "ሰላም ለዓለም።", "እንዴት ነህ ወዳጄ?"
TEXTS = [ONE, '"ና" አለው, ቶሎ።', TWO, "12 ብር ነው።"]


def tone(tenths=3):
    return 0.3 * np.sin(np.arange(tenths * RATE // 10) / 10)


def lay(root, *names):
    for name in names:
        record(root / name, tone())


def pairs(path, root, wav=None):
    corpus = open_corpus(path, wav)
    return {id: file.resolve().relative_to(root).as_posix() for id, file in corpus.recordings.items()}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_text_finds_its_own_sound_from_the_folder_or_the_list(tmp_path, name):
    sentences = [Sentence(f"s_{n}", text, tone(3 + 2 * n)) for n, text in enumerate(TEXTS)]
    listed = LAYOUTS[name](tmp_path / "corpus", sentences)
    for path in filter(None, (tmp_path / "corpus", listed)):
        corpus = open_corpus(path)
        assert (corpus.problems, corpus.missing, corpus.warnings) == ([], {}, [])
        heard = {p.text: load_audio(corpus.recordings[p.id], p.span).seconds for p in corpus.prompts}
        assert heard == pytest.approx({s.text: len(s.samples) / RATE for s in sentences}, abs=0.06)
        assert len(corpus.prompts) == len(sentences)


def test_real_recordings_build_from_parts_of_a_chapter(tmp_path):
    real = open_corpus(shared_path("speech/amharic_098"))
    sentences = [Sentence(p.id, p.text, load_audio(real.recordings[p.id]).samples) for p in real.prompts[:10]]
    LAYOUTS["kaldi_segments"](tmp_path / "corpus", sentences)
    built = voicebuild("build", tmp_path / "corpus", "--draft", "--out", tmp_path / "voice", "--jobs", 1)
    assert built.returncode == 0, built.stderr
    assert not json.loads((tmp_path / "voice" / "manifest.json").read_bytes())["stand_in"]
    kept = load_audio(tmp_path / "voice" / "wav" / f"{sentences[3].id}.wav")
    assert kept.seconds == pytest.approx(len(sentences[3].samples) / RATE, abs=0.01)


@pytest.mark.parametrize("suffix", [".wav", ""])
@pytest.mark.parametrize("given_folder", [False, True])
def test_one_name_in_two_folders_is_two_recordings_and_never_a_substitute(tmp_path, suffix, given_folder):
    lay(tmp_path, "day1/001.wav", "day1/002.wav", "day1/003.wav", "day2/001.wav")
    names = ["day1/001", "day1/002", "day2/001", "day2/002", "day2/003", "day3/001"]
    listed = write(tmp_path / "list", (f"{name}{suffix}|{ONE}" for name in names))
    assert pairs(listed, tmp_path, tmp_path if given_folder else None) == {
        "day1_001": "day1/001.wav", "day1_002": "day1/002.wav", "day2_001": "day2/001.wav",
    }  # fmt: skip


def test_an_id_that_two_folders_have_is_not_guessed(tmp_path):
    lay(tmp_path, "wav/day1/a1.wav", "wav/day2/a1.wav", "wav/a2.wav", "wav/old/a2.wav")
    corpus = open_corpus(write(tmp_path / "list", [f"a1|{ONE}", f"a2|{TWO}"]))
    assert "could be day1/a1.wav or day2/a1.wav" in corpus.missing["a1"].message
    assert corpus.recordings == {"a2": tmp_path / "wav" / "a2.wav"}


def test_paths_are_followed_wherever_they_lead_and_any_name_makes_an_id(tmp_path):
    lay(tmp_path, "far/-Take #1.wav", "near/b.flac", "lists/wav/b.wav")
    lines = [f"{tmp_path / 'far' / '-Take #1.wav'}|{ONE}", f"../near/b.flac|{TWO}"]
    listed = write(tmp_path / "lists" / "list", lines)
    assert pairs(listed, tmp_path) == {"_-Take_1": "far/-Take #1.wav", "b": "near/b.flac"}
    before = open_corpus(listed).stamp()
    record(tmp_path / "near" / "b.flac", tone(5))
    assert open_corpus(listed).stamp() != before


@given(st.text(min_size=1, max_size=20))
def test_every_file_name_gives_a_safe_id(name):
    id = safe_id(id_of(f"{name}.wav"))
    assert not id or id_fault(id) is None


def test_lost_zeros_are_restored_but_never_take_another_recording(tmp_path):
    lay(tmp_path, "wav/001.wav", "wav/002.wav", "wav/010.wav")
    listed = write(tmp_path / "list.csv", (f"{id},{ONE}" for id in ("1", "2.0", "10", "010")))
    assert pairs(listed, tmp_path) == {"001": "wav/001.wav", "002": "wav/002.wav", "010": "wav/010.wav"}
    assert list(open_corpus(listed).missing) == ["10"]


def test_the_kits_own_output_and_other_corpora_are_not_taken_for_recordings(tmp_path):
    lay(tmp_path, "voices/v/wav/a1.wav", "studio/takes/x/a1.wav", "export/wavs/a1.wav", ".v.build/a1.wav")
    for name in ("voices/v/manifest.json", "voices/v/festvox/v.scm", "export/metadata.csv"):
        write(tmp_path / name, [])
    assert open_corpus(write(tmp_path / "list", [f"a1|{ONE}"])).folder is None


@pytest.mark.parametrize(
    "files",
    [
        {"metadata.csv": ["file_name,text", f"data/a1.wav,{ONE}"]},
        {"metadata.csv": ["audio,text", f"a1,{ONE}"]},
        {"list.data": [f'( a1.m4a "{ONE}" )']},
        {"manifest.json": [json.dumps({"audio_filepath": "/gone/a1.wav", "text": ONE})]},
        {"text": [f"a1 {ONE}"], "wav.scp": ["a1 /gone/a1.wav"]},
        {"train.tsv": [f"1\ta1.wav\t{ONE}\t{ONE}\tሰ |\t9\tMALE"], "audio/train.tar.gz": []},
    ],
)
def test_a_list_that_names_recordings_never_gets_stand_in_ones(tmp_path, files):
    for name, lines in files.items():
        write(tmp_path / name, lines)
    with pytest.raises(InputError, match=r":\d: the list names recordings") as refusal:
        open_corpus(tmp_path)
    assert ("Unpack train.tar.gz" in str(refusal.value)) == ("train.tsv" in files)


def test_recordings_under_other_names_are_not_ignored(tmp_path):
    lay(tmp_path, *(f"recordings/Voice {number}.wav" for number in range(5)))
    with pytest.raises(InputError, match=r"5 recordings here.*none is named after a prompt"):
        open_corpus(write(tmp_path / "list", [f"a1|{ONE}", f"a2|{TWO}"]))


def test_however_a_long_recording_is_offered_the_answer_is_split(tmp_path):
    record(chapter := tmp_path / "book" / "one.flac", np.zeros(61 * RATE))
    text = write(chapter.with_suffix(".txt"), [ONE * 50] * 9)
    listed = write(chapter.with_suffix(".data"), [f"a1|{ONE}"])
    for arguments in ([chapter], [text], [listed], [listed, chapter]):
        with pytest.raises(InputError, match="voicebuild split RECORDING TEXT --out DIR"):
            open_corpus(*arguments)
    assert "voicebuild split" in open_corpus(listed, chapter.parent).warnings[0].message
    listed.unlink()
    for command in (["check"], ["build", "--out", tmp_path / "voice"]):
        done = voicebuild(*command, chapter.parent)
        assert done.returncode == 1 and "voicebuild split RECORDING" in done.stdout + done.stderr


def test_a_command_in_wav_scp_is_never_run(tmp_path):
    lay(tmp_path, "a.wav", "b.wav", "c.wav")
    commands = [f"touch {tmp_path}/ran; sox a.wav -t wav - |", "sox b.wav -t wav - trim 1 |", "touch ran |"]
    write(tmp_path / "wav.scp", (f"u{n} {command}" for n, command in enumerate(commands)))
    write(tmp_path / "text", (f"u{n} {ONE}" for n in range(3)))
    assert pairs(tmp_path, tmp_path) == {"u0": "a.wav"}
    problems = open_corpus(tmp_path).problems
    assert [(p.path.name, p.line, "never run" in p.message) for p in problems] == [
        ("wav.scp", 2, True), ("wav.scp", 3, True),
    ]  # fmt: skip
    assert not (tmp_path / "ran").exists()


def test_faulty_segments_are_named_by_their_line(tmp_path):
    write(tmp_path / "wav.scp", ["r r.wav"])
    write(tmp_path / "segments", ["u0 r 1.5 -1", "u1 r 2 1", "u2 r nan 3", "u3 r 1"])
    prompts, problems = read_prompts(write(tmp_path / "text", (f"u{n} {ONE}" for n in range(4))))
    assert [(prompt.id, prompt.span) for prompt in prompts] == [("u0", (1.5, None))]
    assert [(problem.path.name, problem.line) for problem in problems] == [("segments", n) for n in (2, 3, 4)]


def test_times_count_only_where_rows_share_a_recording(tmp_path):
    def spans(*files):
        rows = [(file, f"0:0{n}.5", n + 1, ONE) for n, file in enumerate(files)]
        listed = write_table(tmp_path / "list.csv", [("path", "start", "end", "text"), *rows])
        return {prompt.id: prompt.span for prompt in read_prompts(listed)[0]}

    assert spans("a.wav", "b.wav") == {"a": None, "b": None}
    assert spans("a.wav", "a.wav") == {"a_00000500": (0.5, 1), "a_00001500": (1.5, 2)}


def test_each_sheet_of_prompts_is_read_and_a_damaged_workbook_is_refused(tmp_path):
    sheets = {"one": [("a1", ONE)], "notes": [("read by", "Almaz")], "two": [("id", "text"), ("a2", TWO)]}
    prompts, problems = read_prompts(book := write_sheets(tmp_path / "b.xlsx", sheets))
    assert [(p.id, p.path.name, p.line) for p in prompts] == [
        ("a1", "b.xlsx[one]", 1),
        ("a2", "b.xlsx[two]", 2),
    ]
    assert not problems
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("xl/workbook.xml", "<")
    with pytest.raises(InputError, match="damaged"):
        read_prompts(book)


def test_a_folder_with_two_lists_asks_which(tmp_path):
    for name in ("mine.csv", "yours.csv"):
        write(tmp_path / name, [f"a1,{ONE}"])
    with pytest.raises(InputError, match=r"several prompt lists here: mine\.csv, yours\.csv"):
        read_prompts(tmp_path)


def test_phone_labels_are_not_taken_for_a_transcript(tmp_path):
    for id in ("a1", "a2"):
        write(tmp_path / f"{id}.lab", ["#", "0.2500 125 pau", "0.3100 125 s"])
    write(tmp_path / "a1.txt", [ONE])
    prompts, problems = read_prompts(tmp_path)
    assert [prompt[:2] for prompt in prompts] == [("a1", ONE)]
    assert "times of phones" in problems[0].message
