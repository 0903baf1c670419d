import json
import subprocess
import sys
from pathlib import Path

import pytest

from support import shared_path, voicebuild
from voicebuild.resources import LEXICON


def test_one_line_of_four_columns_for_each_line_of_input():
    done = voicebuild("g2p", stdin="\ufeffምልክት\r\n\r\nge'na\r\n中\r\n2\r\n")
    assert done.stdout.splitlines() == [
        "ምልክት\tmix-lixk-kixt\tm ix l ix k k ix t\tምልክ፟ት",
        "\t\t\t",
        "ge'na\tgen-na\tg e n n a\tgenna",
        "中\t\t\t",
        "2\thu-lett\th u l e t t\tሁለት፟",
    ]
    assert done.returncode == 1
    assert done.stderr.startswith("standard input:4:")
    assert "U+4E2D" in done.stderr


def test_rules_only_uses_no_list_and_rule_sets_can_be_chosen():
    done = voicebuild("g2p", "--rules-only", "--rule-set", "2004", "ምልክት", "ፍላት")
    assert [line.split("\t")[1] for line in done.stdout.splitlines()] == ["mix-lix-kixt", "flat"]
    assert "Choose 2004 or 2011" in voicebuild("g2p", "--rule-set", "1999", "ገና").stderr


def test_explanations_point_at_the_rows_that_decided():
    lines = voicebuild("g2p", "--explain", "--stress", "weight", "ምልክት", "የሚፈላልጉት").stdout.splitlines()

    def row(table):
        line = next(line for line in lines if f"{table}:" in line)
        number = int(line.split(f"{table}:")[1].split(":")[0])
        return (LEXICON / table).read_text(encoding="utf-8").splitlines()[number - 1]

    assert row("words.tsv").split("\t")[0] == "ምልክ፟ት"
    assert row("prefixes.tsv").startswith("yemm ")
    assert row("verb_stems.tsv").startswith("repeated\t")
    assert row("epenthesis.tsv").startswith("initial cluster\t")
    assert "  stress: mix-LIXK-kixt" in lines


@pytest.mark.parametrize(
    ("table", "floors"),
    [
        ("syllables", {"syllables": 97}),
        ("verbs", {"verbs": 88}),
        ("pronunciations", {"listed": 97, "unlisted": 80, "unlisted_ignoring_length": 93}),
    ],
)
def test_accuracy(table, floors):
    command = [shared_path("tools/score_text.py"), shared_path(f"gold/{table}.tsv")]
    printed = subprocess.check_output(
        [sys.executable, *command, Path(sys.executable).with_name("voicebuild")], encoding="utf-8"
    )
    scores = json.loads(printed.splitlines()[-1])
    assert all(scores[measure] >= floor for measure, floor in floors.items()), scores
