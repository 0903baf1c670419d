"""The kit's own word list, lexicon/words.tsv."""

import re

from support import shared_path
from voicebuild.resources import LEXICON
from voicebuild.text.tables.tsv import read_table

ENTRIES = [row[0] for row in read_table(LEXICON / "words.tsv", ("word", "note"))]
SPELLINGS = [re.sub("[\u135d-\u135f]", "", entry) for entry in ENTRIES]


def test_entries_are_fidel_and_in_order_with_no_repeats():
    assert [entry for entry in ENTRIES if not re.fullmatch("([ሀ-ፚ]\u135f?[\u135d\u135e]?)+", entry)] == []
    assert sorted(set(SPELLINGS)) == SPELLINGS


def test_the_most_frequent_words_are_listed():
    lines = shared_path("text/word_counts.tsv").read_text(encoding="utf-8").splitlines()
    assert {line.split("\t")[0] for line in lines[:4000]} <= set(SPELLINGS)
