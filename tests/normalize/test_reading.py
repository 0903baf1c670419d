"""What is said for text as people write it. The tables hold an example for each rule besides."""

import pytest

from support import shared_path
from voicebuild.text.display import hyphenated

READINGS = """
0 | ዜሮ
ከ0 በታች | ከዜሮ በታች
0.5 | ዜሮ ነጥብ አምስት
-0.5 | ኔጌቲቭ ዜሮ ነጥብ አምስት
ሙቀቱ −12°C ነው | ሙቀቱ ኔጌቲቭ አስራ ሁለት ዲግሪ ሴልሺየስ ነው
999,000,000,000,001 | ዘጠኝ መቶ ዘጠና ዘጠኝ ትሪሊዮን አንድ
1,2,3 | አንድ፣ ሁለት፣ ሶስት
ቀበሌ 05 | ቀበሌ ዜሮ አምስት
በ12ተኛው | በአስራ ሁለተኛው
100ኛ | መቶኛ
የ19ኙ | የአስራ ዘጠኙ
11ኛነት | አስራ አንደኛነት
በ1,000,000ዎች | በአንድ ሚሊዮኖች
5ቡና | አምስት ቡና
የካቲት6ቀን | የካቲት ስድስት ቀን
ከ90%ው | ከዘጠና በመቶው
ከ5%-10% | ከአምስት በመቶ እስከ አስር በመቶ
ከ500-2 ሺህ | ከአምስት መቶ እስከ ሁለት ሺህ
900-1,000 | ዘጠኝ መቶ እስከ አንድ ሺህ
1.5-2.5 kg | አንድ ነጥብ አምስት እስከ ሁለት ነጥብ አምስት ኪሎ ግራም
3-5 ቀን | ሶስት እስከ አምስት ቀን
0-0 | ዜሮ ለዜሮ
85-72 | ሰማንያ አምስት ለሰባ ሁለት
ከ17-10-93 | ከአስራ ሰባት፣ አስር፣ ዘጠና ሶስት
ከ2:00-4:30 | ከሁለት ሰዓት እስከ አራት ሰዓት ከሰላሳ ደቂቃ
ሚግ-29 | ሚግ ሃያ ዘጠኝ
የ5,967.43 ብር | የአምስት ሺህ ዘጠኝ መቶ ስልሳ ሰባት ብር ከአርባ ሶስት ሳንቲም
2.25 ሚሊዮን ብር | ሁለት ነጥብ ሁለት አምስት ሚሊዮን ብር
ብር 2.25 ሚሊዮን | ብር ሁለት ነጥብ ሁለት አምስት ሚሊዮን
በ$20 | በሃያ ዶላር
0911 22 33 | ዜሮ ዘጠኝ አንድ አንድ፣ ሁለት ሁለት፣ ሶስት ሶስት
በ፳፩ኛው | በሃያ አንደኛው
፻ | መቶ
፲፻ | አንድ ሺህ
፼፼ | አንድ መቶ ሚሊዮን
፲፪፼፴፬፻፶፮ | አንድ መቶ ሃያ ሶስት ሺህ አራት መቶ ሃምሳ ስድስት
በወ/ጊዮርጊስና | በወልደ ጊዮርጊስና
ገ/ መስቀል | ገብረ መስቀል
ወ/ትንሳኤ | ወልደ ትንሳኤ
ም/ዋና | ምክትል ዋና
የም/ጠ/ሚ/ሩን | የምክትል ጠቅላይ ሚኒስትሩን
ጽ/ቤቶቻቸውንም | ጽሕፈት ቤቶቻቸውንም
በተ.መ.ድ | በተባበሩት መንግሥታት ድርጅት
ወ/ዝ | ወ ዝ
ሀ/አቶ | ሀ አቶ
እና/ወይም | እና ወይም
በዩ.ኤስ. ጦር | በዩ ኤስ ጦር
መጣ፡፡ሄደ፧ቀረ፤ተኛ፡ነው | መጣ። ሄደ? ቀረ፣ ተኛ ነው
"የት ነው?" ብሎ ጠየቀ። ሄደ | የት ነው ብሎ ጠየቀ። ሄደ
“የት ነው?” “እዚህ” | የት ነው? እዚህ
ሰላም and new | ሰላም ኤንድ ኒው
ሰላም ነው። Good man | ሰላም ነው። ጉድ ማን
txienna new. IMF Windows | txienna new። አይ ኤም ኤፍ ዊንዶውስ
ገና' ገን'ና ገና\u135f ገና’ | ገና' ገን'ና ገና\u135f ገና'
'ገና' አለ' | ገና አለ'
\ufeffሰ\u200bላም\u00a0１２ Hôtel | ሰላም አስራ ሁለት ሆቴል
space | ስፔስ
a@b & c | ኤ አት ቢ እና ሲ
"""


@pytest.mark.parametrize(("text", "spoken"), [line.split(" | ") for line in READINGS.strip("\n").split("\n")])
def test_reading(say, text, spoken):
    assert say(text) == spoken


@pytest.mark.parametrize(
    ("character", "name"),
    [
        ("b", "ቢ"),
        ("A", "ካፒታል ኤ"),
        ("7", "ሰባት"),
        ("።", "አራት ነጥብ"),
        (" , ", "ኮማ"),
        ("“", "መክፈቻ ጥቅስ"),
        ("ቡ", "ቡ"),
    ],
)
def test_a_single_character_is_named(say, character, name):
    assert say(character) == name


def test_every_key_of_a_keyboard_has_a_name_of_its_own(say):
    names = [say(chr(code)) for code in range(33, 127) if not chr(code).isupper()]
    assert all(names)
    assert len(set(names)) == len(names)


def test_a_last_lone_sign_is_punctuation_and_not_a_name(say):
    assert say("ሰላም። »") == "ሰላም"


def test_other_scripts_are_heard_and_reported_once(normalizer, say):
    text, warnings = "ሰላም мир 中 ነው። ሌላ 中", []
    list(normalizer.sentences(text, warnings.append))
    assert normalizer.unknown_letters(text) == [*"мир中"]
    assert len(warnings) == 4
    assert "U+4E2D" in warnings[-1]
    assert say(text) == "ሰላም ያልታወቀ ምልክት ያልታወቀ ምልክት ነው። ሌላ ያልታወቀ ምልክት"


def test_raw_news_has_nothing_unknown(normalizer):
    assert normalizer.unknown_letters(shared_path("text/news_raw.txt").read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("text", "syllables"),
    [
        ("የ2ኛውን", "ye-hu-let-tenx-nxa-wixn"),
        ("በየ7ቱ", "bey-ye-se-bat-tu"),
        ("5ኛ", "am-mixs-tenx-nxa"),
        ("10ን", "as-six-rixn"),
        ("90", "ze-txe-na"),
        ("70ው", "se-baw"),
        ("የ90ዎቹ", "ye-ze-txe-na-woc-cu"),
        ("ዶ/ሮች", "dok-te-rocc"),
        ("ን", "nix"),
        ("ው", "wix"),
    ],
)
def test_geminates_and_vowels_survive_affixes(front_end, text, syllables):
    assert [hyphenated(word) for word in front_end.words(text)] == [syllables]


def test_every_letter_and_name_can_be_pronounced(front_end):
    rules = front_end.normalizer.rules
    for character in [*rules.letters, *rules.names]:
        words = front_end.words(character)
        assert words
        assert all(word.phones for word in words), character
