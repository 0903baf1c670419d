"""Real Festival, with no other voice, against Python."""

import random
import re

import pytest

from support import require_program, shared_path
from voicebuild.errors import InputError
from voicebuild.festvox import festival
from voicebuild.festvox.frontend import write_scheme
from voicebuild.festvox.scheme import to_scheme
from voicebuild.rules.agreement import Sample, text_disagreements, word_disagreements
from voicebuild.text import FrontEnd


@pytest.fixture
def folder(tmp_path):
    require_program("festival")
    return tmp_path / 'የኔ "ድምፅ" folder'


def samples(texts):
    return [Sample(text, "test", number) for number, text in enumerate(texts, 1)]


def odd_words(front_end):
    chance = random.Random(1)
    letters = [*front_end.grammar.letters, *"ልምርስብትንክውይድግህእየተመአ" * 20]
    ix = [*front_end.phoneset.names[1:], "'", "-"]
    words = ["".join(chance.choices(letters, k=chance.randint(1, 7))) for _ in range(300)]
    words += ["".join(chance.choices([*letters, *"፟፞፝'" * 60], k=6)) + "ም" for _ in range(200)]
    words += ["b" + "".join(chance.choices(ix, k=chance.randint(1, 8))) for _ in range(200)]
    return [*words, "t", "bbb", "b'bb", "ላ" * 1500, "ብ፟" * 400, "ba" * 1500, "ብ" * 199 + "ላ፟", "የ" * 30]


@pytest.mark.parametrize(("rules", "stress"), [("2011", "first"), ("2004", "weight")])
def test_words_never_seen_before(front_end, folder, rules, stress):
    chosen = front_end.with_settings(rules=rules, stress=stress)
    write_scheme(chosen, folder, "test")
    words = odd_words(chosen)
    assert festival.look_up(folder, "test", words) == [chosen.pronounce(word).syllables for word in words]


def test_a_sample_of_the_news(front_end, folder):
    """benchmarks/pronunciation.py compares all of it."""
    counts = shared_path("text/word_counts.tsv").read_text(encoding="utf-8").splitlines()
    lines = shared_path("text/news_raw.txt").read_text(encoding="utf-8").splitlines()
    write_scheme(front_end, folder, "test")
    words = samples(line.split("\t")[0] for line in counts[::25])
    assert list(word_disagreements(front_end, folder, "test", words)) == []
    assert list(text_disagreements(front_end, folder, "test", samples(lines[::12]))) == []


def test_edited_tables_reach_festival_and_their_text_stays_text(edit, folder):
    edit("my_words.tsv", "", "ሠራ\nሰራ፟\nይቨል፟ጋል\n")
    edit("epenthesis.tsv", "lone consonant", 'x") (exit) ("\\\t2011\t0 > ix\tf _ t\nlone consonant')
    mine = FrontEnd.load(edit.folder)
    write_scheme(mine, folder, "test")
    said = festival.look_up(folder, "test", ["ሠራ", "ሰራ", "ሲቨልጉ", "kefto"])
    spelled = ["-".join("".join(phones) for phones, _ in syllables) for syllables in said]
    assert spelled == ["se-ra", "ser-ra", "sii-vel-lix-gu", "ke-fix-to"]


def test_what_would_be_code_cannot_be_a_name(front_end, edit, tmp_path):
    code = 'x)(print"hello")('
    with pytest.raises(InputError, match="cannot be a name in Scheme"):
        write_scheme(front_end, tmp_path, code)
    damaged = front_end.compiled._replace(grammar=front_end.grammar._replace(rounded=[code]))
    with pytest.raises(InputError, match="cannot be a name in Scheme"):
        write_scheme(FrontEnd(damaged), tmp_path, "test")
    place = edit("settings.tsv", "A 0,", f"A 0, {code} 0,")
    with pytest.raises(InputError, match=re.escape(place)):
        FrontEnd.load(edit.folder)


def test_two_front_ends_load_together_and_reset(front_end, folder):
    script = "(voice_reset)"
    for name, chosen in {"one": front_end, "two": front_end.with_settings(rules="2004")}.items():
        write_scheme(chosen, folder, name)
        script += f"(set! {name}::dir {to_scheme(f'{folder}/')})"
        script += f'(load (string-append {name}::dir "festvox/{name}_frontend.scm"))'
    count = '(print (length (nth 2 (lex.lookup "flat" nil))))'
    script += (
        f"(one::select_front_end) {count} (two::select_front_end) {count} (two::reset_front_end) {count}"
    )
    script += "(print (Parameter.get 'POS_Method)) (one::reset_front_end) (print (Parameter.get 'POS_Method))"
    *counts, chooser, festivals_own = festival.run_festival(script).splitlines()[-5:]
    assert (counts, chooser) == (["2", "1", "2"], "one::choose_readings")
    assert "Classic_POS" in festivals_own
