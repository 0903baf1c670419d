"""Learning where a speaker pauses, and pausing there."""

from itertools import accumulate, combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.errors import InputError
from voicebuild.model.phrase_cues import TABLE, phrase_cues
from voicebuild.model.phrasing import learn_phrasing
from voicebuild.storage.phrasing import Cue, check_phrasing, matches
from voicebuild.storage.structure import Nonsense
from voicebuild.text import FrontEnd
from voicebuild.text.tables.sources import Table, Tables
from voicebuild.utterance import Alignment, Boundary, Segment, Syllable, Word

CUES = [Cue(False, ("* o",), 0.0), Cue(False, ("* u",), 0.0), Cue(True, ("n a *",), -4.0)]


@pytest.fixture(scope="module")
def front_end():
    return FrontEnd.load()


def words_of(text):
    """Each pair of letters is a syllable."""
    return tuple(
        Word(word, tuple(Syllable(tuple(word[at : at + 2]), False) for at in range(0, len(word), 2)))
        for word in text.split()
    )


def recording(text, pause_seconds=0.3):
    """`|` is a pause."""
    segments, word = [Segment("pau")], -1
    for token in text.split():
        word += token != "|"
        segments.append(Segment("pau") if token == "|" else Segment("a", word=word))
    ends = accumulate(pause_seconds if segment.phone == "pau" else 0.4 for segment in segments)
    return Alignment(words_of(text.replace("|", "")), tuple(segments), tuple(ends), (True,) * len(segments))


def breaks(phrasing, words):
    return [place for place, word in enumerate(phrasing.phrased(words)) if word.boundary == Boundary.PHRASE]


@pytest.mark.parametrize(("liked", "other", "place"), [("babo", "babu", 5), ("babu", "babo", 6)])
def test_the_speakers_own_pauses_decide_between_two_endings(liked, other, place):
    corpus = [
        recording(f"{'baba ' * before} {liked} | baba {other} baba {'baba ' * (5 - before)} {other} baba")
        for before in range(6)
    ]
    assert breaks(learn_phrasing(corpus * 4, CUES), words_of("baba " * 5 + "babo babu" + " baba" * 6)) == [
        place
    ]


def test_a_stops_closure_is_no_evidence():
    scores = [
        learn_phrasing([recording("baba babo | baba baba", seconds)] * 20, CUES).scores
        for seconds in (0.05, 0.3)
    ]
    assert scores[0][0] <= 0 < scores[1][0]


def test_the_kits_table_breaks_a_long_sentence_after_its_first_clause(front_end):
    phrasing = learn_phrasing([], phrase_cues(None, front_end.phoneset))
    check_phrasing(phrasing)
    words = front_end.words("ተማሪዎቹ ዛሬ ጠዋት ወደ ትምህርት ቤት ሲሄዱ መምህራኑ በአዳራሹ ውስጥ ስብሰባ ላይ ነበሩ።")
    assert [words[place].text for place in breaks(phrasing, words)] == ["ሲሄዱ"]
    short = front_end.words("ተማሪዎቹ ሲሄዱ መምህሩ መጣ።")
    assert phrasing.phrased(short) == short


@given(st.lists(st.sampled_from(["ba", "babo", "nababu", "bababababa", "ba" * 60]), max_size=9))
def test_no_other_breaks_score_higher(texts):
    phrasing = learn_phrasing([], CUES)._replace(scores=np.array([300, 100, -400]), shortest_split=0)
    words = words_of(" ".join(texts))
    gains = [phrasing.plain_score + phrasing.scores @ row for row in matches(*phrasing[:2], words)]

    def total(chosen):
        score = sum(gains[place] for place in chosen)
        for before, last in pairwise([-1, *chosen, len(words) - 1]):
            length = sum(len(word.syllables) for word in words[before + 1 : last + 1])
            if length >= len(phrasing.length_costs) and last - before > 1:
                return -np.inf
            score -= phrasing.length_costs[min(length, len(phrasing.length_costs) - 1)]
        return score

    every = [chosen for count in range(len(gains) + 1) for chosen in combinations(range(len(gains)), count)]
    assert total(breaks(phrasing, words)) == max(map(total, every))
    assert [word._replace(boundary=Boundary.NONE) for word in phrasing.phrased(words)] == list(words)


def cues_in(row, front_end):
    return phrase_cues(
        Tables({TABLE: Table(Path(TABLE), f"# mine\n{row}\n", "user")}, []), front_end.phoneset
    )


def test_a_users_row_is_read_as_it_was_meant(front_end):
    assert cues_in("After\t*n n a,  g ix n,\t\u22121,5", front_end) == [Cue(True, ("* n a", "g ix n"), -1.5)]


@pytest.mark.parametrize(
    "row",
    [
        "under\t* a\t1",
        "before\t* a\tnan",
        "before\t* a\t",
        "before\t* a *\t1",
        "before\tna\t1",
        "before\t\t1",
    ],
)
def test_a_faulty_row_is_refused_by_its_line(row, front_end):
    with pytest.raises(InputError, match=r"phrasing\.tsv:2"):
        cues_in(row, front_end)


@pytest.mark.parametrize(
    "damage",
    [
        {"forms": [["(a"], [], []]},
        {"is_after": [True]},
        {"length_costs": np.zeros(0, int)},
        {"plain_score": ""},
    ],
)
def test_stored_nonsense_is_refused(damage):
    with pytest.raises(Nonsense):
        check_phrasing(learn_phrasing([], CUES)._replace(**damage))
