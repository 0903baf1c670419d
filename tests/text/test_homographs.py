import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import require_program, voicebuild
from voicebuild.errors import InputError
from voicebuild.festvox import festival
from voicebuild.festvox.frontend import write_scheme
from voicebuild.festvox.scheme import to_scheme
from voicebuild.resources import LEXICON
from voicebuild.rules.agreement import Sample, text_disagreements
from voicebuild.rules.homograph_checks import example_phrases, homograph_problems
from voicebuild.text import FrontEnd
from voicebuild.text.pronounce.homographs import REACH
from voicebuild.text.pronounce.spelling import geminates_only, unmarked
from voicebuild.text.tables.homograph_tables import read_homographs
from voicebuild.text.tables.sources import find_tables

VOCABULARY = "አለ አሉ ገና ዋና ይሰጣል የሚበላው መጀመሩን ልጁ መጽሐፉን ዳቦ በዓል ውስጥ ነው ዝም ገና፝ 12 abc ፣ ። ?"


def said(front_end, text):
    return " ".join(geminates_only(word.marked) for word in front_end.words(text))


@pytest.fixture
def with_table(front_end, tmp_path):
    """The kit's front end with other homographs, and the faults in them."""

    def load(homographs, cues=""):
        (tmp_path / "homographs.tsv").write_text(homographs, encoding="utf-8")
        (tmp_path / "cues.tsv").write_text(cues, encoding="utf-8")
        tables, problems = find_tables(tmp_path), []
        table = read_homographs(front_end, tables, problems)
        mine = FrontEnd(front_end.compiled._replace(homographs=table), tables)
        return mine, [str(problem) for problem in [*problems, *homograph_problems(mine, tables)]]

    return load


@pytest.mark.parametrize(
    "marked",
    [
        "እመጣለ፟ሁ አለ",
        "ውሃ አለ፟",
        "የገና፟ በዓል",
        "ገና ነው",
        "ገንዘቡን ይሰጣል፟",
        "ገንዘቡ ነገ ይሰ፟ጣ፟ል፟",
        "ዳቦ፟ውን ሲበላ",
        "ዳቦ፟ው ሲበ፟ላ፟",
    ],
)
def test_neighbours_choose_the_reading(front_end, marked):
    assert said(front_end, unmarked(marked)) == marked


def test_the_writer_and_the_user_win_but_a_learned_word_does_not(front_end):
    assert said(front_end, "ዝም አለ፟").endswith("አለ፟")
    assert said(front_end, "የገና፝ በዓል") == "የገና በዓል"
    assert said(front_end.with_users_words(["የገና"]), "የገና በዓል") == "የገና በዓል"
    assert said(front_end.with_learned({"የገና": "የገ፟ና"}), "የገና በዓል") == "የገና፟ በዓል"


def test_a_settled_homograph_stays_as_it_is(front_end):
    assert said(front_end, front_end.settle("ገና").marked + " በዓል") == "ገና በዓል"


def test_the_aligner_is_offered_each_reading(front_end):
    word = front_end.words("ገንዘቡን ይሰጣል")[-1]
    assert [geminates_only(each.marked) for each in front_end.variants(word)] == ["ይሰጣል፟", "ይሰ፟ጣ፟ል፟"]


@pytest.mark.parametrize(
    ("context", "fits", "does_not"),
    [
        ("*ኡን _", "ቤቱን ገና", "ቀን ገና"),
        ("ይ* _", "ይህ ገና", "የሰው ገና"),
        ("ሠራ _", "ሰራ ገና", "ሰራ፣ ገና"),
        ("^ _ ?", "ሰው፣ ገና?", "ሰው፣ ገና።"),
        ("_ $", "ገና፣ ሰው", "ገና ሰው"),
        ("_ !ሰው", "ገና", "ገና ሰው"),
        ("_ *", "ገና ሰው", "ገና"),
        ("ሰው !ቤት... _", "ሰው ልጅ ልጅ ገና", "ሰው ልጅ ቤት ገና"),
        ("ሰው ... _", f"ሰው {'ልጅ ' * (REACH - 1)}ገና", f"ሰው {'ልጅ ' * REACH}ገና"),
        ("_ homes", "ገና ቤቱ", "ገና ቤተ"),
        ("[የ*]", "የገና", "ገና"),
    ],
)
def test_the_notation(with_table, context, fits, does_not):
    mine, problems = with_table(f"ገና፟ የገና፟\t{context}\n", "homes\tቤ*\tቤተ\n")
    assert problems == []
    assert "ገና፟" in said(mine, fits)
    assert "ገና፟" not in said(mine, does_not)


@pytest.mark.parametrize(
    ("homographs", "cues", "fault"),
    [
        ("ገና፟\tበዓል\n", "", "homographs.tsv:1: the context is"),
        ("ገና፟\t_ feasts\n", "", "homographs.tsv:1: unknown set 'feasts'"),
        ("ገና፟\t_ {በዓል\n", "", "homographs.tsv:1: the braces"),
        ("ገና፟ ገና\t_\n", "", "homographs.tsv:1: ገና has two readings"),
        ("passive ሰላምታዎች\t_\n", "", "homographs.tsv:1: ሰላምታዎች fits no stem"),
        ("ገና፟\t_\nገና\t_ ነው\n", "", "homographs.tsv:2: this rule can never fire: line 1"),
        ("ገና፟\t_ በዓል\tገና፟ ነው\n", "", "homographs.tsv:1: the example 'ገና፟ ነው' no longer holds"),
        ("ገና፟\t_ በዓል\tገና፝ በዓል\n", "", "the rule gives ገና፟"),
        ("", "one\tሰው\none\tone\n", "cues.tsv:2: the set 'one' cannot hold itself"),
        ("", "one\tሰው\ntwo\tone\none\ttwo\n", "cues.tsv:3: duplicate set"),
        ("", 'one\tሰው")\n', "cues.tsv:1: 'ሰው\")' is neither"),
    ],
)
def test_faults_name_their_line(with_table, homographs, cues, fault):
    (problem,) = with_table(homographs, cues)[1]
    assert fault in problem


def test_a_faulty_table_is_refused(edit):
    place = edit("homographs.tsv", "", "ገና፟\t_ _\n")
    with pytest.raises(InputError) as refusal:
        FrontEnd.load(edit.folder)
    assert str(refusal.value).startswith(place)


@given(st.lists(st.sampled_from(VOCABULARY.split()), max_size=12).map(" ".join))
def test_context_changes_only_geminates_and_their_vowels(front_end, text):
    def skeleton(word):
        return word.text, {phone for phone in word.phones if phone != "ix"}

    for tokens in front_end.normalizer.sentences(text):
        alone = front_end.pronounce_all([token.text for token in tokens])
        assert list(map(skeleton, front_end.utterance(tokens))) == list(map(skeleton, alone))


def test_festival_chooses_alike_and_its_own_entries_win(front_end, tmp_path):
    require_program("festival")
    mine = front_end.with_users_words(["ዋና"])
    write_scheme(mine, tmp_path, "test")
    chance = random.Random(0)
    words = [word for phrase, _ in example_phrases(front_end.tables) for word in phrase.split()]
    texts = [" ".join(chance.choices(words + VOCABULARY.split() * 10, k=14)) for _ in range(40)]
    texts += [f"መጽሐፉን {'ነገ ' * gap}ይሰጣል" for gap in (REACH - 1, REACH)]
    assert list(text_disagreements(mine, tmp_path, "test", [Sample(text, "", 0) for text in texts])) == []

    printed = festival.run_festival(f"""
        (set! test::dir {to_scheme(f"{tmp_path}/")})
        (load (string-append test::dir "festvox/test_frontend.scm"))
        (voice_reset)
        (test::select_front_end)
        (lex.add.entry '("የገና" nil (((b a) 1))))
        (set! utt (Utterance Text "የገና በዓል"))
        (mapcar (lambda (module) (module utt)) (list Initialize Text Token POS Phrasify Word))
        (print (mapcar item.name (utt.relation.items utt 'Segment)))""")
    assert printed.splitlines()[-1].startswith('("b" "a" "b" "e"')


def test_g2p_reads_text_line_for_line_and_explains():
    done = voicebuild("g2p", "--text", stdin="የገና በዓል።\n\n2 ሰው አለ\n")
    assert done.stdout.splitlines() == ["የገና፟ በዓል", "", "ሁለት፟ ሰው አለ፟"]
    explained = voicebuild("g2p", "--explain", "ዝም አለ").stdout
    number = int(explained.split("homographs.tsv:")[1].split(":")[0])
    assert "ideophone _" in (LEXICON / "homographs.tsv").read_text(encoding="utf-8").splitlines()[number - 1]
    assert "in other contexts it is አለ፟" in explained
