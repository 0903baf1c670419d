"""Real Festival, running the generated tokenizer, gives Python's words and boundaries."""

import os
import random

import pytest

from support import shared_path
from voicebuild.resources import LEXICON
from voicebuild.text.normalize import Span, Style
from voicebuild.text.tables.reading_faults import example_rows, example_text
from voicebuild.text.tables.reading_tables import load_normalizer, read_tables

# VOICEBUILD_AGREEMENT=20 makes the samples twenty times as large.
SCALE = int(os.environ.get("VOICEBUILD_AGREEMENT", "1"))
both_ways = pytest.mark.parametrize("chunked", [True, False], ids=["text2wave", "SayText"])


def pairs(sentences):
    return [(token.text, token.boundary) for sentence in sentences for token in sentence]


def assert_agreement(festival, normalizer, texts, chunked):
    for text, heard in zip(texts, festival.tokens(normalizer, texts, chunked), strict=True):
        assert heard == pairs(normalizer.sentences(text)), text


def random_texts(normalizer, count, seed):
    """Jumbles of all that the tables know, and of what they do not."""
    rules, rng = normalizer.rules, random.Random(seed)
    examples = [example_text(row) for row in example_rows(read_tables(LEXICON.joinpath))]
    kinds = [
        examples,
        [word for example in examples for word in example.split()],
        [form for entries in rules.terms.values() for form in entries],
        [form.replace("/", mark) for form in rules.abbreviations for mark in "/."],
        list(rules.terms["prefix"]),
        list(rules.suffixes),
        [str(rng.randrange(10 ** rng.randint(1, 17))) for _ in range(200)] + ["00", "000", "05"],
        [str(number) for number in range(32)],
        [*rules.names, *rules.letters],
        [*"*#<>_~^=+÷&;[]ዐ²₂😂፲፫\u200b\u00ad"],
        [*(set(rules.folds) - {"\0"}), "😀", "ж", "中", "\u1249"],
        ["".join(rng.choices("aeiouybcdghlnrstxAEST'", k=rng.randint(1, 9))) for _ in range(200)],
        [*"./-:፡,'\"«»()?።%\u135f\u135e"],
        [*"./-:'"],
        [" ", " ", " ", "\n", "\r\n", "\n\n", "\t"],
        [" "],
    ]
    kinds = [sorted(kind) for kind in kinds]
    return ["".join(rng.choice(rng.choice(kinds)) for _ in range(rng.randint(1, 14))) for _ in range(count)]


def test_examples_in_the_tables(festival, normalizer):
    examples = [example_text(row) for row in example_rows(read_tables(LEXICON.joinpath))]
    assert_agreement(festival, normalizer, examples, chunked=True)


def test_single_characters(festival, normalizer):
    characters = [*normalizer.rules.names, *normalizer.rules.letters, *sorted(normalizer.rules.folds)[::8]]
    assert_agreement(festival, normalizer, [text for text in characters if text != "\0"], chunked=False)


def test_raw_news_line_by_line_and_as_one_text(festival, normalizer):
    text = shared_path("text/news_raw.txt").read_text(encoding="utf-8")
    text = "\n".join(text.split("\n")[: 30 * SCALE])
    assert_agreement(festival, normalizer, text.split("\n"), chunked=False)
    assert_agreement(festival, normalizer, [text], chunked=True)


def test_news_sentences(festival, normalizer):
    lines = shared_path("text/news_sentences.txt").read_text(encoding="utf-8").splitlines()
    assert_agreement(festival, normalizer, [" ".join(lines[: 100 * SCALE])], chunked=True)


@both_ways
def test_random_text(festival, normalizer, chunked):
    assert_agreement(festival, normalizer, random_texts(normalizer, 120 * SCALE, seed=int(chunked)), chunked)


@both_ways
def test_long_and_empty_texts(festival, normalizer, chunked):
    texts = [
        "ሰላም፡ነው፡" * 150,
        "ዛሬ 37.25 ብር እና 5 ኪ.ሜ " * 35,
        "0121212121212121212121212121212 " * 100,
        "7" * 4000,
        "ሀ" * 1100,
        "ab" * 300,
        "ሰላም፡ነው፡፡\n" * 30,
        "",
        " \n\n ",
        "«» ...",
        "• \u200b",
        "ሰላም።\n\n«»\n\nነው።",
    ]
    assert_agreement(festival, normalizer, texts, chunked)


@pytest.mark.parametrize(
    "style", [Style("english", "most", "always"), Style("ix", "all", "never"), Style("auto", "some")]
)
def test_a_listeners_choices(festival, normalizer, style):
    setup = "".join(f"(set! demo::{name} '{value})" for name, value in style._asdict().items())
    texts = ["A", "Selam, (new) ዶ/ር 3.5 **the**።", *random_texts(normalizer, 25 * SCALE, seed=2)]
    for text, heard in zip(texts, festival.tokens(normalizer, texts, False, setup), strict=True):
        assert heard == pairs(normalizer.sentences(text, style=style)), text


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("characters", ["ሐረር ፫3", "aA é😂ж"]),
        ("key", ["control_alt_delete", "kp--", "Shift_L"]),
        ("ordinal", ["21"]),
    ],
)
def test_text_of_a_given_kind(festival, normalizer, kind, texts):
    heard = festival.tokens(normalizer, texts, False, f"(set! demo::say_as '{kind})")
    assert heard == [pairs(normalizer.sentences(text, spans=[Span(0, len(text), kind)])) for text in texts]


def test_english_words(festival, normalizer):
    listed = [line.split()[0] for line in normalizer.dictionary.data.decode().splitlines() if line[0] != "#"]
    words = [*random.Random(0).sample(listed, 80 * SCALE), listed[0], listed[-1], "zzzzzzz", "aaaa"]
    words += ["unselected", "tooltips", "clickable", "Orca's"]
    assert_agreement(festival, normalizer, [" ".join(words), *words[:20]], chunked=False)


def test_a_latin_word_of_the_addenda_is_left_for_the_lexicon(festival, normalizer):
    setup = '(lex.create "mine") (lex.select "mine")'
    setup += "".join(f"""(lex.add.entry '("{word}" nil (((a) 1))))""" for word in ("google", "mp3"))
    heard = festival.tokens(normalizer, ["ወደ Google, mp3 ና", "google"], True, setup)
    assert heard == [[("ወደ", 0), ("Google", 1), ("mp3", 0), ("ና", 2)], [("google", 2)]]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_utf16_is_named_and_spoken(festival, normalizer, encoding):
    text = "ሰላም 😂\r\n12 ብር።"
    assert festival.tokens(normalizer, [text.encode(encoding)], True) == [pairs(normalizer.sentences(text))]
    assert "is UTF-16" in festival.warnings


def test_an_edited_table_changes_both_engines(festival, edited):
    find, _ = edited("abbreviations.tsv", "ዝ/ር\tዝርዝር")
    assert festival.tokens(load_normalizer(find), ["የዝ/ሩ"], chunked=True) == [[("የዝርዝሩ", 2)]]
    assert_agreement(festival, load_normalizer(find), ["የዝ/ሩ"], chunked=False)


def test_foreign_letters_and_bad_bytes_are_heard_and_reported(festival, normalizer):
    for text in ("ሰላም ж ነው".encode(), "ሰላም ".encode() + b"\xe9 " + "ነው".encode()):
        (heard,) = festival.tokens(normalizer, [text], chunked=True)
        assert [word.replace("\u135f", "") for word, _ in heard] == ["ሰላም", "ያልታወቀ", "ምልክት", "ነው"]
        assert "no reading" in festival.warnings


def test_text2wave_gets_one_utterance_for_each_sentence(festival, normalizer, tmp_path):
    (tmp_path / "three.txt").write_text("ዶ/ር መጣ። በ1990 ዓ.ም. ሄደ፡፡ ቀረ?\n", encoding="utf-8")
    script = f"""(demo::select_tokenizer)
        (set! tts_hooks (list (lambda (utt) (format t "%d " (length (utt.relation.items utt 'Token))))))
        (tts_file "{tmp_path}/three.txt" nil)"""
    assert festival.run(normalizer, script).split() == ["2", "3", "1"]


def test_leaving_the_voice_restores_festival(festival, normalizer):
    state = "(print (list token.punctuation eou_tree (feats.tolisp Param)))"
    select = "(demo::select_tokenizer)"
    script = f"{state} {select} {select} {state} (demo::reset_tokenizer) {state}"
    before, during, after = festival.run(normalizer, script.replace(state, state + '(format t "END")')).split(
        "END"
    )[:3]
    assert before == after != during
