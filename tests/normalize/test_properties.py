"""What must hold for any text."""

import json
import re
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st
from num2words2 import num2words

from voicebuild.text.normalize import Normalizer, show
from voicebuild.text.normalize.rules import MOST_LETTERS, MOST_PHRASE_WORDS
from voicebuild.utterance import Boundary

# Equally good spellings, as the oracle has them.
ORACLE_SPELLINGS = {"ሦስት": "ሶስት", "አሥር": "አስር", "አሥራ": "አስራ", "ስድሳ": "ስልሳ", "አምሳ": "ሃምሳ", "ሠላሳ": "ሰላሳ"}
RARE_LETTERS = "ዧዢዣጯጮጩጶጱ"  # no rule says these, or says them for something else
DIGIT_WORDS = ["ዜሮ", "አንድ", "ሁለት", "ሶስት", "አራት", "አምስት", "ስድስት", "ሰባት", "ስምንት", "ዘጠኝ"]

signs = st.sampled_from([*" .,:/-%()«»\"'?!።፡፣$+=\n", "  ", " - "])
fidel_words = st.text(RARE_LETTERS, min_size=1, max_size=5)
pieces = st.one_of(
    signs,
    fidel_words,
    st.integers(0, 3000).map(str),
    st.text("abeixstnAE'", min_size=1, max_size=6),
    st.sampled_from(["በ", "ኛ", "ቱ", "ዶ/ር", "ገ/", "ዓ.ም", "ብር", "፲", "፻", "\u135f", "\u135e", "\u135d", "እ"]),
    st.characters(),
)
texts = st.lists(pieces, max_size=20).map("".join)


def oracle(number):
    return " ".join(ORACLE_SPELLINGS.get(word, word) for word in num2words(number, lang="am").split())


def flat(sentences):
    return [token for sentence in sentences for token in sentence]


def test_small_cardinals_match_an_independent_library(say):
    assert [number for number in range(2200) if say(str(number)) != oracle(number)] == []


@given(st.lists(st.sampled_from([0, 0, 1, 10, 100]) | st.integers(0, 999), min_size=2, max_size=5))
def test_large_cardinals_match_it_too(say, groups):
    number = sum(group * 1000**place for place, group in enumerate(groups))
    assert say(str(number)) == say(f"{number:,}") == oracle(number)


@given(st.integers(1, 99_999_999))
def test_geez_numerals_are_read_as_their_value(say, number):
    def pair(value):
        tens, ones = divmod(value, 10)
        return (chr(0x1371 + tens) if tens else "") + (chr(0x1368 + ones) if ones else "")

    def four(value):
        hundreds, rest = divmod(value, 100)
        return ("" if hundreds == 0 else "፻" if hundreds == 1 else pair(hundreds) + "፻") + pair(rest)

    myriads, rest = divmod(number, 10_000)
    assert say((four(myriads) + "፼" if myriads else "") + four(rest)) == say(str(number))


@given(st.lists(st.tuples(st.integers(3, 9), signs, signs | st.just("")), min_size=1, max_size=8))
def test_no_digit_is_lost_whatever_stands_between(say, parts):
    spoken = say("".join(f"{digit}{first}{second}" for digit, first, second in parts))
    stems = {DIGIT_WORDS[digit][:-1]: digit for digit in range(3, 10)}  # an ordinal changes the last letter
    assert [stems[stem] for stem in re.findall("|".join(stems), spoken)] == [digit for digit, _, _ in parts]


@given(texts)
def test_no_word_is_lost(say, text):
    assert re.findall(f"[{RARE_LETTERS}]", say(text)) == re.findall(f"[{RARE_LETTERS}]", text)


@given(texts)
def test_every_token_can_be_pronounced(front_end, text):
    for sentence in front_end.normalizer.sentences(text):
        assert sentence[-1].boundary >= Boundary.SENTENCE
        assert all(token.boundary < Boundary.SENTENCE for token in sentence[:-1])
        assert all(front_end.pronounce(token.text).phones for token in sentence)


@pytest.fixture(scope="module")
def stored(normalizer):
    return Normalizer.from_json(json.loads(json.dumps(normalizer.to_json())), normalizer.dictionary)


@given(texts)
def test_stored_and_streamed_readings_are_the_same(normalizer, stored, text):
    assert list(stored.stream(text.split("\n"))) == list(normalizer.sentences(text))


@pytest.mark.parametrize("width", range(8, 60, 7))
def test_hard_wrapping_changes_nothing(normalizer, width):
    text = "ዶ/ር አበበ በ1994 ዓ.ም. 37.25 ብር ከፍሎ 5 ኪ.ሜ. ሄደ። «የት ነው?» ብሎ በ3:00 ሰዓት ጠየቀ፡፡ መልስ የለም።"
    lines = textwrap.wrap(text, width, break_long_words=False)
    assert show(normalizer.stream(lines), breaks=True) == show(normalizer.sentences(text), breaks=True)


def test_a_sentence_comes_before_the_next_line_is_asked_for(normalizer):
    lines = iter(["ዝናብ ዛሬ", "ጣለ።", "ነገስ?", "ርዕስ", "", "ቀሪ"])
    sentences = normalizer.stream(lines)
    assert [len(next(sentences)) for _ in range(3)] == [3, 1, 1]
    assert list(lines) == ["ቀሪ"]


@pytest.mark.parametrize("unit", ["ሰላም ", "ሰላም፡", "selam ", "7 ", "7"])
def test_unpunctuated_text_comes_in_parts_with_every_word(normalizer, unit):
    sentences = list(normalizer.sentences(unit * 1100))
    assert len(flat(sentences)) == 1100
    assert all(len(sentence) < 2 * MOST_PHRASE_WORDS and sentence[-1].boundary for sentence in sentences)


def test_text_joined_by_word_spaces_is_read_in_parts_that_do_not_show(normalizer):
    text = "ዝናብ፡ጣለ።ዶ/ር፡መጣ፡" * 300
    tokens = flat(normalizer.sentences(text))
    assert show([tokens], breaks=True)[:-1] == " ".join(["ዝናብ ጣለ። ዶክተር መጣ"] * 300)
    assert text[tokens[-1].offset :] == "መጣ፡"


def test_a_huge_word_is_cut_and_kept(normalizer):
    words = [token.text for token in flat(normalizer.sentences("ሰላም" * 1000))]
    assert "".join(words) == "ሰላም" * 1000
    assert max(map(len, words)) == MOST_LETTERS
