"""Counting sounds, finding readable sentences and choosing among them."""

import textwrap

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.corpus.prompts import read_prompts
from voicebuild.prompt_design.coverage import count_coverage, figures
from voicebuild.prompt_design.new_list import numbered_after
from voicebuild.prompt_design.readable import read_paragraphs, readable_sentences
from voicebuild.prompt_design.selection import select_sentences
from voicebuild.prompt_design.set_cover import Sets, exchange
from voicebuild.resources import PROMPTS
from voicebuild.text import FrontEnd

KIT = [prompt.text for prompt in read_prompts(PROMPTS)[0]]


@pytest.fixture(scope="module")
def front_end():
    return FrontEnd.load()


def coverage_of(texts, front_end):
    return count_coverage(map(front_end.words, texts), front_end.phoneset)


def readable(text, front_end):
    return [sentence.text for sentence in readable_sentences(text, front_end)]


def choose(texts, count, front_end, recorded=()):
    sentences = [sentence for text in texts for sentence in readable_sentences(text, front_end)]
    return select_sentences(sentences, count, front_end.phoneset, list(map(front_end.words, recorded)))


def test_diphones_cross_words_but_not_pauses_or_geminates(front_end):
    coverage = coverage_of(["ገና፟ ሰው፣ ቤት።"], front_end)
    inside = {("g", "e"), ("e", "n"), ("n", "a"), ("s", "e"), ("e", "w"), ("b", "ie"), ("ie", "t")}
    assert set(coverage.word_diphones) == inside
    assert set(coverage.diphones) == inside | {("a", "s")}
    assert set(coverage.pause_diphones) == {("pau", "g"), ("w", "pau"), ("pau", "b"), ("t", "pau")}
    assert coverage.geminates == {"n": 1}
    assert coverage.phones.total() == 11


def test_syllables_are_counted_by_position(front_end):
    shown = figures(coverage_of(["ቤት ከተማ ሰላም"], front_end), front_end.phoneset)
    assert [shown[f"syllables {place}"] for place in ("alone", "initial", "medial", "final")] == [1, 2, 1, 2]
    assert shown["distinct syllables"] == 6
    assert "px" in shown["missing phones"].split()
    assert "k" in shown["rare phones"].split()


@pytest.mark.parametrize(
    "text",
    [
        "ዛሬ 25 ሰዎች ወደ ከተማ መጡ።",
        "ዶ/ር አበበ ወደ ከተማ መጡ።",
        "ዛሬ የ BBC ሰዎች ወደ ከተማ መጡ።",
        "ዛሬ ብዙ ሰዎች (ተማሪዎች) ወደ ከተማ መጡ።",
        "እሱ «ነገ እመጣለሁ» ብሎ ሄደ።",
        "this is not a sentence in fidel.",
        "ሰላም ነው።",
        "ሰው " * 20 + "መጣ።",
        "ዛሬ ሰዎችወደከተማውመጥተውተመለሱ ተባለ።",
    ],
)
def test_awkward_sentences_are_passed_over_and_their_neighbours_kept(front_end, text):
    assert readable(f"{KIT[0]} {text} {KIT[2]}", front_end) == [KIT[0], KIT[2]]


@pytest.mark.parametrize("text", ["ልጁ ገና፟ መጣ።", "ልጁ፡ዛሬ፡መጣ፡፡", "ልጁ ዛሬ መጣ::", "ሰው " * 19 + "መጣ።"])
def test_a_sentence_keeps_its_marks_and_punctuation(front_end, text):
    assert readable(text, front_end) == [text]


@given(st.text("ሰላምቤትገና፟  ።፣?.«/3a'", max_size=60))
def test_a_readable_sentence_is_spoken_as_it_was_in_the_text(front_end, text):
    for sentence in readable_sentences(f"{text}። {KIT[0]}", front_end):
        assert [word.text for word in front_end.words(sentence.text)] == [w.text for w in sentence.words]


@pytest.mark.parametrize(
    "layout",
    [
        "\n".join,
        " ".join,
        lambda texts: textwrap.fill(" ".join(texts), 60),
        lambda texts: "".join(f'( a{number} "{text}" )\n' for number, text in enumerate(texts)),
    ],
)
def test_the_layout_of_a_text_does_not_change_its_sentences(front_end, tmp_path, layout):
    (tmp_path / "text").write_text(layout(KIT[:60]), encoding="utf-16", newline="\r\n")
    paragraphs = read_paragraphs(tmp_path / "text", front_end)
    assert [text for paragraph in paragraphs for text in readable(paragraph, front_end)] == KIT[:60]


def test_lines_without_full_stops_stay_apart(front_end, tmp_path):
    lines = [text[:-1] for text in KIT[:60]]
    (tmp_path / "text").write_text("\n".join(lines), encoding="utf-8")
    assert read_paragraphs(tmp_path / "text", front_end) == lines


def test_the_choice_covers_more_than_any_run_of_the_text(front_end):
    chosen = len(coverage_of(choose(KIT, 30, front_end), front_end).diphones)
    runs = [len(coverage_of(KIT[start : start + 30], front_end).diphones) for start in range(0, 200, 30)]
    assert chosen > 1.1 * max(runs)


def test_exchange_undoes_a_greedy_mistake_unless_it_is_fixed():
    sets = Sets([np.array(items, np.int32) for items in ([0, 1, 3, 4], [0, 1, 2], [3, 4, 5])], 6)
    assert sorted(exchange(sets, [0, 1], np.ones(6, bool), fixed=())) == [1, 2]
    assert 0 in exchange(sets, [0, 1], np.ones(6, bool), fixed={0})


def test_questions_are_chosen_for_their_melody(front_end):
    assert sum(text.endswith("?") for text in choose(KIT, 60, front_end)) >= 5


def test_topping_up_chooses_what_is_missing(front_end):
    common, rare = "ልጆቹ ጠዋት ወደ ትምህርት ቤት ሄዱ።", "ጳጳሱ ቪዛ ያዙ።"
    assert choose([common, rare], 1, front_end, ["ጳጳሱ ዛሬ ቪዛ ያዙ።"]) == [common]
    assert choose([common, rare], 1, front_end, ["ልጆቹ ጠዋት ወደ ትምህርት ቤት ሄዱ ተባለ።"]) == [rare]


def test_no_sentence_is_chosen_twice_in_any_spelling(front_end):
    texts = ["ሰዎች ሥራ ጀመሩ።", "ሰዎች ስራ ጀመሩ!", KIT[0]]
    assert choose(texts, 5, front_end, [KIT[0]]) == texts[:1]


@given(st.sets(st.from_regex(r"[aA]_?[0-9]{0,3}", fullmatch=True)), st.sampled_from(["a", "A_", ""]))
def test_new_ids_never_clash(taken, prefix):
    ids = {id.casefold() for id in numbered_after(taken, prefix, 2, 30)}
    assert len(ids) == 30
    assert not ids & {id.casefold() for id in taken}


def test_the_kits_prompts_cover_the_language(front_end):
    assert read_prompts(PROMPTS)[1] == []
    assert len(set(KIT)) == len(KIT) >= 200
    assert [text for text in KIT if readable(text, front_end) != [text]] == []
    shown = figures(coverage_of(KIT, front_end), front_end.phoneset)
    assert (shown["distinct phones"], shown["rare phones"]) == (39, "none")
    assert shown["distinct diphones"] > 801
