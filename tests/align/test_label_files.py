from itertools import accumulate

import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import voicebuild
from voicebuild.corpus.labels import (
    Labels,
    compare_labels,
    format_lab,
    format_mlf,
    format_textgrid,
    labels_of,
    read_label_folder,
    read_labels,
    to_alignment,
    write_label_folder,
)
from voicebuild.corpus.labels.formats import parse_lab, parse_mlf, parse_textgrid
from voicebuild.errors import InputError
from voicebuild.phoneset import Phone, PhoneSet
from voicebuild.utterance import Alignment, Segment, Syllable, Word, word_segments

CONSONANTS, VOWELS = ("g", "n", "l", "f"), ("e", "a", "ix")
PHONES = PhoneSet(
    [Phone(name, "nasal", "velar", "voiced", "-", False, 1) for name in CONSONANTS]
    + [Phone(name, "vowel", "central", "voiced", "mid", False, 2) for name in VOWELS]
)
PARSERS = [
    (format_lab, lambda text: parse_lab(text, "x")),
    (format_textgrid, lambda text: parse_textgrid(text, "x")),
    (lambda alignment: format_mlf({"a.1": alignment}), lambda text: parse_mlf(text, "x")["a.1"]),
]


def word(syllables, text="ገና"):
    parts = [Syllable(tuple(part.split()), not n) for n, part in enumerate(syllables.split("-"))]
    return Word(text, tuple(parts))


def labels(phones):
    names = tuple(phones.split())
    return Labels(names, tuple((n + 1) / 10 for n in range(len(names))), "a.lab", tuple(range(2, 99)))


def aligned(phones, *words):
    return to_alignment(labels(phones), tuple(map(word, words)), PHONES, len(phones.split()) / 10)


GENNA = aligned("pau g e n n a pau", "g e n-n a")


@st.composite
def alignments(draw):
    consonant = st.sampled_from(CONSONANTS)
    syllable = st.tuples(consonant, st.sampled_from(VOWELS), consonant | st.just("")).map(" ".join)
    spelling = st.text('ገና" =!1', min_size=1, max_size=4)
    words = draw(st.lists(st.builds(word, st.lists(syllable, min_size=1, max_size=3).map("-".join), spelling),
                          min_size=1, max_size=4))  # fmt: skip
    segments = []
    for index, said in enumerate(words):
        segments += [Segment("pau")] * draw(st.integers(0, 1)) + word_segments(said, index, PHONES)
    segments.append(Segment("pau"))
    ends = tuple(ms / 1000 for ms in accumulate(draw(st.integers(10, 400)) for _ in segments))
    return Alignment(tuple(words), tuple(segments), ends, (True,) * len(ends))


@pytest.mark.parametrize(("write", "parse"), PARSERS, ids=["lab", "textgrid", "mlf"])
@given(alignment=alignments())
def test_every_format_gives_the_alignment_back(write, parse, alignment):
    assert to_alignment(parse(write(alignment)), alignment.words, PHONES, alignment.ends[-1]) == alignment


@pytest.mark.parametrize(("write", "parse"), PARSERS, ids=["lab", "textgrid", "mlf"])
@given(data=st.data())
def test_a_damaged_file_is_read_in_order_or_refused(write, parse, data):
    text = write(GENNA)
    start = data.draw(st.integers(text.find("lab") + 5 if "MLF" in text else 0, len(text)))
    junk = data.draw(st.sampled_from(["", "\n", '"', "-1", "1e999", "nan", " 9 ", "#", "ገ", "."]))
    try:
        read = parse(text[:start] + junk + text[start + data.draw(st.integers(0, 30)) :])
    except InputError as error:
        assert str(error).startswith("x:")
    else:
        assert all(a < b for a, b in zip((0, *read.ends), read.ends, strict=False))


@given(st.lists(st.sampled_from([*CONSONANTS, *VOWELS, "pau"]), min_size=1, max_size=12))
def test_whatever_the_user_labels_the_words_agree_with_the_segments(phones):
    try:
        alignment = aligned(" ".join(phones), "g e-n a", "f e l-l e-g e")
    except InputError as error:
        assert "do not follow" in str(error)
        return
    spoken = [s for index, said in enumerate(alignment.words) for s in word_segments(said, index, PHONES)]
    assert [segment for segment in alignment.segments if segment.phone != "pau"] == spoken
    assert [p for said in alignment.words for p in said.phones] == [p for p in phones if p != "pau"]
    assert len(alignment.ends) == len(alignment.segments)


@pytest.mark.parametrize(
    ("phones", "words", "said"),
    [
        ("pau g e n n a pau", ["g e-n a"], ["g e n-n a"]),
        ("pau g e n a pau", ["g e n-n a"], ["g e-n a"]),
        ("f e l l ix g a", ["f e l-g a"], ["f e l-l ix-g a"]),
        ("f e l g a", ["f e l-l ix-g a"], ["f e l-g a"]),
        ("g a l a", ["g e-l a"], ["g a-l a"]),
        ("g e n n a", ["g e n", "n a"], ["g e n", "n a"]),
        ("g e pau n a", ["g e-n a"], ["g e", "n a"]),
        ("g e sil ix n a", ["g e", "n a"], ["g e", "ix-n a"]),
    ],
)
def test_the_users_labels_change_the_words(phones, words, said):
    assert aligned(phones, *words).words == tuple(map(word, said))


def test_labels_that_cannot_be_right_are_named():
    with pytest.raises(InputError, match=r"a.lab:4: 'E' is not a phone"):
        aligned("pau g E n a", "g e-n a")
    with pytest.raises(InputError, match=r"a.lab:5: a ends at 0.4 s, but the recording lasts 0.31"):
        to_alignment(labels("g e n a"), (word("g e-n a"),), PHONES, 0.31)
    with pytest.raises(InputError, match=r"x:3: e goes back in time"):
        parse_lab("#\n0.5 125 g\n0.4 125 e\n", "x")


@pytest.mark.parametrize(
    "text",
    [
        "separator ;\nnfields 1\n#\n 0.1 26 pau ; x\n0.2 26 g\n\n0.35 26 e",
        "0.1 125 pau\n0.2 125 g\n0.35 125 e",
        "1000000 2000000 g -71.5 GENA\n2000000 2000000 sp\n2000000 3500000 e -3",
        "0,1\t0,2\tg\n0,2\t0,35\te",
    ],
    ids=["xlabel", "headless", "htk", "audacity"],
)
def test_other_tools_lab_files(text):
    assert parse_lab(text, "x")[:2] == (("pau", "g", "e"), (0.1, 0.2, 0.35))


@pytest.mark.parametrize("form", ["TEXT", "SHORT_TEXT"])
def test_praat_reads_our_textgrid_and_we_read_its(tmp_path, form):
    (tmp_path / "a.TextGrid").write_text(format_textgrid(GENNA), "utf-8")
    grid = parselmouth.read(str(tmp_path / "a.TextGrid"))
    texts = [parselmouth.praat.call(grid, "Get label of interval", tier, 2) for tier in (1, 2, 3)]
    assert texts == ["ገና", "gen", "g"]
    parselmouth.praat.call(grid, "Insert point tier", 1, "notes")
    parselmouth.praat.call(grid, "Insert point", 1, 0.2, 'a "note" 12')
    grid.save(str(tmp_path / "b.TextGrid"), form)
    assert read_labels(tmp_path / "b.TextGrid")[:2] == labels_of(GENNA)[:2]


def test_a_correction_in_one_format_wins_and_survives_relabelling(tmp_path):
    write_label_folder(tmp_path, {"a": GENNA, "b": GENNA}, ["textgrid", "mlf"])
    grid = tmp_path / "a.TextGrid"
    grid.write_text(corrected := grid.read_text("utf-8").replace("0.20000", "0.23"), "utf-8")
    later = GENNA._replace(ends=(0.11, *GENNA.ends[1:]))

    assert write_label_folder(tmp_path, {"a": later, "b": later}, ["textgrid", "mlf"]) == [grid]

    assert grid.read_text("utf-8") == corrected
    assert {id: read.ends[:2] for id, read in read_label_folder(tmp_path).items()} == {
        "a": (0.1, 0.23),
        "b": (0.11, 0.2),
    }
    (tmp_path / "a.lab").write_text(format_lab(GENNA).replace("0.20000", "0.25"))
    with pytest.raises(InputError, match="labels a differently"):
        read_label_folder(tmp_path)


def test_labels_from_elsewhere_are_never_replaced(tmp_path):
    (tmp_path / "a.lab").write_text("#\n1 125 pau\n")
    assert write_label_folder(tmp_path, {"a": GENNA}) == [tmp_path / "a.lab"]
    assert (tmp_path / "a.lab").read_text() == "#\n1 125 pau\n"


def test_boundaries_are_compared_only_between_the_same_phones():
    reference = labels("pau g e n a pau")
    ours = Labels(("sil", "g", "e", "pau", "n", "a", "pau"), (0.104, 0.212, 0.28, 0.3, 0.43, 0.5, 0.6))
    agreement = compare_labels({"a": ours, "b": ours}, {"a": reference})
    assert (agreement.recordings, agreement.unmatched) == (1, 1)
    assert [agreement.within(ms / 1000) for ms in (5, 10, 15, 20)] == [0.5, 0.5, 0.75, 0.75]


def test_score_labels_removes_the_median_offset(tmp_path):
    late = GENNA._replace(ends=tuple(end + 0.012 for end in GENNA.ends))
    write_label_folder(tmp_path / "ours", {"a": late})
    (tmp_path / "theirs.mlf").write_text(format_mlf({"a": GENNA}))
    scored = voicebuild("score-labels", tmp_path / "ours", tmp_path / "theirs.mlf")
    assert "median offset\t+12.0 ms" in scored.stdout
    assert "10 ms\t0.0%\t100.0%\n15 ms\t100.0%\t100.0%" in scored.stdout
