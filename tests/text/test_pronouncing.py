import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.errors import InputError
from voicebuild.text.display import hyphenated
from voicebuild.text.pronounce.spelling import geminates_only
from voicebuild.utterance import Boundary

LETTERS = [chr(code) for code in range(0x1200, 0x135B) if chr(code).isalpha()]
# Clusters are where the rules work, so sixth-order letters are made common.
fidel_words = st.text(st.sampled_from(LETTERS) | st.sampled_from("ልምርስብትንክውይድግህእ"), min_size=1, max_size=9)


@pytest.mark.parametrize(
    ("written", "syllables"),
    [
        ("sber", "six-ber"),
        ("fendto", "fen-dix-to"),
        ("fellgo", "fel-lix-go"),
        ("sebrre", "se-bixr-re"),
        ("kfftt", "kixf-fixtt"),
        ("mkr", "mix-kixr"),
        ("trf", "tixrf"),
        ("ge'na", "gen-na"),
        ("gena", "ge-na"),
        ("hxxanat", "hix-xxa-nat"),
        ("ምልክ፟ት", "mix-lixk-kixt"),
        ("ገና'", "gen-na"),
        ("ገና’", "gen-na"),
        ("ሐሀኀ", "ha-ha-ha"),
        ("ኧረ", "e-re"),
        ("ሷ", "swa"),
        ("ትርፏ", "tixr-fwa"),
        ("ቋንቋ", "qxan-qxa"),
        ("ትር፞ፍ", "tix-rixf"),
        ("ምክ፝ር", "mixkr"),
    ],
)
def test_rules(front_end, written, syllables):
    assert hyphenated(front_end.as_written(written)) == syllables


def test_the_letters_use_all_39_phones(front_end):
    used = {phone for letter in LETTERS for phone in front_end.as_written("ለ" + letter + "ለ").phones}
    assert used == set(front_end.phoneset.names) - {"pau"}
    assert len(used) == 39


@pytest.mark.parametrize(
    ("word", "rules", "stress", "said"),
    [
        ("kremt", "2011", "first", "KIX-remt"),
        ("flat", "2011", "first", "FIX-lat"),
        ("flat", "2004", "first", "FLAT"),
        ("behuala", "2004", "first", "BE-hua-la"),
        ("tesebbere", "2011", "weight", "te-SEB-be-re"),
        ("melkam", "2011", "weight", "MEL-kam"),
        ("neger", "2011", "weight", "ne-GER"),
    ],
)
def test_rule_sets(front_end, word, rules, stress, said):
    chosen = front_end.with_settings(rules=rules, stress=stress)
    assert hyphenated(chosen.pronounce(word), stress=True) == said


@pytest.mark.parametrize(
    "marked",
    [
        "ከወንበሮቻ፟ቸ፟ው",
        "ለመንደርተኛ፟ነ፟ት",
        "ስለሚ፟ያስፈል፟ጋቸ፟ው",
        "እንደሚ፟ሰ፟በ፟ሩ",
        "አልቀየ፟ሩም",
        "ቀይ፟ረውታል፟",
        "ሰብረውታል፟",
        "እየ፟ተንቀሳቀ፟ሱ",
        "በመሞከ፟ራቸ፟ው",
        "በመምከራቸ፟ው",
        "ፕሪንተሮች፟",
        "ሲያሸ፟ን፟ፉ",
        "ያስ፟ቁናል፟",
        "ተበተ፟ኑ",
        "ፈል፟ጐ",
        "እንደሚ፟ያተኩ፟ሩ",
        "ቮልቮ",
    ],
)
def test_analysis_of_words_in_no_list(front_end, marked):
    spelling = marked.replace("፟", "")
    word = front_end.without_entries([spelling]).pronounce(spelling)
    assert (geminates_only(word.marked), word.guessed) == (marked, True)


def test_a_stem_keeps_its_first_vowel_after_a_prefix(front_end):
    assert hyphenated(front_end.without_entries(["ለትምህርት"]).pronounce("ለትምህርት")) == "le-tixm-hixrt"


def test_spellings_that_sound_alike_share_an_entry(front_end):
    learned = front_end.with_learned({"ሰሀፀ": "ሰሀፀ፟"})
    assert learned.pronounce("ሠሐጸ").marked == "ሠሐጸ፟"


@pytest.mark.parametrize("word", ["", "'", "ab1", "ገna", "ገና።", "中"])
def test_what_is_no_word_is_refused(front_end, word):
    with pytest.raises(InputError):
        front_end.pronounce(word)


@pytest.mark.parametrize("word", ["ላ" * 5000, "ብ" * 5000, "ብ፟" * 2000, "የ" * 29 + "ች", "ba" * 5000])
def test_long_words_lose_no_sound(front_end, word):
    consonants = [
        phone for phone in front_end.pronounce(word).phones if not front_end.phoneset[phone].is_vowel
    ]
    assert len(consonants) >= len(word) // 2


@given(fidel_words)
def test_every_syllable_has_one_vowel_and_every_word_one_stress(front_end, spelling):
    word = front_end.pronounce(spelling)
    assert all(
        sum(front_end.phoneset[phone].is_vowel for phone in phones) == 1 for phones, _ in word.syllables
    )
    assert sum(stressed for _, stressed in word.syllables) == 1


@given(fidel_words)
def test_the_marked_form_of_each_variant_gives_it_back(front_end, spelling):
    word = front_end.pronounce(spelling)
    variants = front_end.variants(word)
    assert variants[0] == word
    assert len({variant.phones for variant in variants}) == len(variants)
    for variant in variants:
        assert not any(
            len(phones) > 3 and not any(front_end.phoneset[p].is_vowel for p in phones[-3:])
            for phones, _ in variant.syllables
        )
        assert variant.text == spelling
        assert front_end.pronounce(variant.marked).syllables == variant.syllables


def test_variants_change_one_geminate_or_one_vowel(front_end):
    word = front_end.without_entries(["ቨርፍ"]).pronounce("ቨርፍ")
    assert [hyphenated(v) for v in front_end.variants(word)] == ["verf", "ver-rixf", "ve-rixff", "ve-rixf"]
    assert "vlas" not in [hyphenated(v) for v in front_end.variants(front_end.pronounce("ቭላስ"))]
    assert front_end.variants(listed := front_end.pronounce("ነው")) == [listed]


def test_utterances_carry_boundaries(front_end):
    first, second = front_end.utterances("ሰላም፣ እንዴት ነህ? ደህና ነኝ።")
    assert [word.boundary for word in first] == [Boundary.PHRASE, Boundary.NONE, Boundary.QUESTION]
    assert front_end.words("ሰላም፣ እንዴት ነህ? ደህና ነኝ።") == first + second


def test_a_front_end_can_be_sent_to_another_process(front_end):
    assert pickle.loads(pickle.dumps(front_end)).words("የሚፈላልጉት 12") == front_end.words("የሚፈላልጉት 12")
