"""English words, and telling them from I-X."""

import random
import zlib

import pytest

from support import shared_path
from voicebuild.errors import InputError
from voicebuild.text.normalize.dictionary import DICTIONARY_FILE, Dictionary


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("Please wait", "ፕሊዝ ዌይት"),
        ("push button", "ፑሽ በተን"),
        ("New", "ኒው"),
        ("BIG GAME ነገ", "ቢግ ጌም ነገ"),
        ("IMF USA", "አይ ኤም ኤፍ ዩ ኤስ ኤ"),
        ("saveFileAs", "ሴቭ ፋይል አዝ"),
        ("XMLReader", "ኤክስ ኤም ኤል ሪደር"),
        ("my_report-2.pdf", "ማይ ሪፖርት ሁለት ዶት ፒ ዲ ኤፍ"),
        ("tooltips", "ቱል ቲፕስ"),
        ("የFacebookን", "የፌስቡክን"),
        ("selam new", "selam new"),
        ("ketema", "ketema"),
        ("folder", "ፎልደር"),
        ("left paren", "ሌፍት ፓሬን"),
    ],
)
def test_latin_letters_are_told_by_their_words(say, text, spoken):
    assert say(text) == spoken


def test_lone_ix_words_stay_ix(say):
    pairs = (
        "gena genna kefa keffa lega legga sefii seffii wana wanna lakka matta baqqa sber saber bet alle new"
    )
    assert [say(word) for word in pairs.split()] == pairs.split()


def test_the_mode_overrides_the_words(say):
    assert say("selam new", latin="english") == "ሴላም ኒው"
    assert say("ሰላም new the IMF", latin="ix") == "ሰላም new the አይ ኤም ኤፍ"


def test_news_in_ix_stays_ix(front_end, say):
    lines = shared_path("text/news_sentences.txt").read_text(encoding="utf-8").splitlines()[:100]
    for line in lines:
        ix = " ".join("".join(word.phones) for word in front_end.words(line))
        assert say(ix) == say(ix, latin="ix")


def test_listed_words_are_found_and_said_without_a_geminate(front_end):
    normalizer = front_end.normalizer
    entries = [line.split() for line in normalizer.dictionary.data.decode().splitlines() if line[0] != "#"]
    for word, *phones in [entries[0], entries[-1], *random.Random(0).sample(entries, 1000)]:
        assert normalizer.dictionary.phones(word) == phones
        assert normalizer.dictionary.phones(word + "qq") is None
        for said in normalizer.language.english.listed(word):
            assert not front_end.pronounce(said).guessed or word in normalizer.rules.terms["latin_word"], word


def test_the_dictionary_is_small_and_carries_its_licence(front_end):
    data = front_end.normalizer.dictionary.data
    assert len(zlib.compress(data)) < 1_200_000
    assert b"# Copyright (C) 1993-2015 Carnegie Mellon University" in data[:100]
    assert any("CMU Pronouncing Dictionary" in credit for credit in front_end.credits)


def test_a_cut_dictionary_is_refused(normalizer, tmp_path):
    (tmp_path / DICTIONARY_FILE).parent.mkdir()
    (tmp_path / DICTIONARY_FILE).write_bytes(normalizer.dictionary.data[:5000])
    with pytest.raises(InputError, match="damaged"):
        Dictionary.of_voice(tmp_path).phones("a")
