"""Spelling, keys, punctuation modes, say-as, and the place of each word in its source."""

import unicodedata
from collections import defaultdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.text.normalize import Span, Style, show

ETHIOPIC = [chr(code) for code in range(0x1200, 0x1380) if unicodedata.name(chr(code), "")]


@pytest.fixture(scope="module")
def plain(normalizer):
    return normalizer.without_marks()


def alike(sounds):
    groups = defaultdict(list)
    for character, sound in sounds.items():
        groups[sound].append(character)
    return [group for group in groups.values() if len(group) > 1]


def phones(words):
    return tuple(phone for word in words for phone in word.phones)


def test_every_ethiopic_character_sounds_unlike_every_other(front_end):
    assert alike({character: phones(front_end.words(character)) for character in ETHIOPIC}) == []
    spell = front_end.normalizer.spell
    assert alike({c: phones(front_end.utterance(spell(c))) for c in [*ETHIOPIC, *"0123456789 "]}) == []


@pytest.mark.parametrize(
    ("text", "capitals", "spoken"),
    [
        ("ሐሠ ዐ", "spelled", "ሐመሩ ሐ፣ ንጉሡ ሠ፣ ክፍተት፣ ዐይኑ ዐ።"),
        ("፫3", "spelled", "የግዕዝ ሶስት፣ ሶስት።"),
        ("aA", "spelled", "ኤ፣ ካፒታል ኤ።"),
        ("aA", "never", "ኤ፣ ኤ።"),
        ("\u200bж", "spelled", "የማይታይ ምልክት፣ ያልታወቀ ምልክት።"),
    ],
)
def test_spelling(plain, text, capitals, spoken):
    assert show([plain.spell(text, Style(capitals=capitals))], breaks=True) == spoken


def test_capitals_in_running_text(say):
    assert say("Open the File", capitals="always") == "ካፒታል ኦፕን ዘ ካፒታል ፋይል"


@pytest.mark.parametrize(
    ("key", "spoken"),
    [
        ("shift_a", "ሺፍት ኤ"),
        ("shift_ሐ", "ሺፍት ሐመሩ ሐ"),
        ("control__", "ኮንትሮል የግርጌ ሰረዝ"),
        ("_", "የግርጌ ሰረዝ"),
        (" ", "ክፍተት"),
        ("space", "ክፍተት"),
        ("kp--", "ኪፓድ ሰረዝ"),
        ("kp-7", "ኪፓድ ሰባት"),
        ("KP_Enter", "ኪፓድ ኢንተር"),
        ("BackSpace", "ባክስፔስ"),
        ("num-lock", "ነም ሎክ"),
        ("double-quote", "ትእምርተ ጥቅስ"),
        ("Page_Down", "ፔጅ ዳውን"),
        ("next", "ፔጅ ዳውን"),
        ("F12", "ኤፍ አስራ ሁለት"),
        ("mute", "ሚውት"),
    ],
)
def test_keys(plain, key, spoken):
    assert show([plain.key(key)]) == spoken


@pytest.mark.parametrize(
    ("mode", "spoken"),
    [
        ("none", "ኤ ቢ፣ ዶክተር፣ ሶስት ነጥብ አምስት? ና"),
        ("some", "ኤ የግርጌ ሰረዝ ቢ፣ ዶክተር፣ ሶስት ነጥብ አምስት? ና"),
        ("most", "ኤ የግርጌ ሰረዝ ቢ መክፈቻ ቅንፍ ዶክተር መዝጊያ ቅንፍ፣ ሶስት ነጥብ አምስት? ና"),
        ("all", "ኤ የግርጌ ሰረዝ ቢ መክፈቻ ቅንፍ ዶክተር መዝጊያ ቅንፍ፣ ሶስት ነጥብ አምስት የጥያቄ ምልክት? ና አራት ነጥብ"),
    ],
)
def test_punctuation_modes(say, mode, spoken):
    assert say("a_b (ዶ/ር) 3.5? ና።", punctuation=mode) == spoken


def test_with_all_punctuation_no_sign_between_words_is_silent(plain, say):
    for sign in [*map(chr, range(33, 127)), *"፠፡።፣፤፥፦፧፨«»—"]:
        if not sign.isalnum():
            assert show([plain.spell(sign)]) in say(f"ዛሬ {sign} ነገ", punctuation="all"), sign


def test_an_unknown_mode_is_refused(say):
    with pytest.raises(ValueError, match="latin must be one of"):
        say("a", latin="french")


@pytest.mark.parametrize(
    ("kind", "spoken"),
    [
        ("characters", "አንድ፣ ሁለት"),
        ("tts:digits", "አንድ ሁለት"),
        ("ordinal", "አስራ ሁለተኛ"),
        ("number", "አስራ ሁለት"),
        ("no such kind", "አስራ ሁለት"),
    ],
)
def test_a_sentence_runs_on_through_a_span(plain, kind, spoken):
    sentences = plain.sentences("ና። እሱ 12 ነው. ሄደ", spans=[Span(6, 8, kind)])
    assert show(sentences, breaks=True) == f"ና። እሱ {spoken} ነው። ሄደ።"


def test_each_word_knows_where_its_source_starts(plain):
    text = "  ሰላም።\r\n\r\n\ufeffዮሐንስ 3:16 … በ2015 ዓ. ም. <b>myFile</b>"
    starts = [(token.text, text[token.offset :][:2]) for tokens in plain.sentences(text) for token in tokens]
    assert [starts[0], starts[1], starts[3], starts[5]] == [
        ("ሰላም", "ሰላ"),
        ("ዮሐንስ", "ዮሐ"),
        ("ሶስት", "3:"),
        ("አስራ", "16"),
    ]
    assert starts[-4:] == [("ዓመተ", "ዓ."), ("ምሕረት", "ዓ."), ("ማይ", "my"), ("ፋይል", "Fi")]


@given(st.lists(st.sampled_from(["ዧዢ", "12", "…", "\u200d", "።", "$", "<i>", "é", "ጯ\n"]), max_size=12))
def test_offsets_rise_and_point_at_plain_words(plain, parts):
    text = " ".join(parts)
    tokens = [token for sentence in plain.sentences(text) for token in sentence]
    assert [token.offset for token in tokens] == sorted(token.offset for token in tokens)
    assert all(text.startswith("ዧዢ", token.offset) for token in tokens if token.text == "ዧዢ")
