"""Each fault that `rules --check` promises to catch, with its file and line.

test.sh runs the check on the kit's own tables.
"""

import pytest

from support import voicebuild
from voicebuild.errors import InputError
from voicebuild.festvox import festival
from voicebuild.rules.table_faults import check_rules
from voicebuild.text.tables.sources import find_tables


def problems_in(folder, monkeypatch):
    monkeypatch.setattr(festival, "is_installed", lambda: False)
    try:
        return [str(problem) for problem in check_rules(find_tables(folder)).problems]
    except InputError as error:
        return str(error).splitlines()


def unreported(expected, found):
    """The places of `expected` whose message is not among the problems found there."""
    return [
        place
        for place, message in expected.items()
        if not any(line.startswith(f"{place}: ") and message in line for line in found)
    ]


def test_without_festival_the_check_says_what_it_left_out(edit):
    edit("my_words.tsv", "", "ገና፟\nገና\n")
    done = voicebuild("rules", "--check", "--lexicon", edit.folder, env={"PATH": ""})
    assert done.returncode == 1
    assert "conflicting entry" in done.stdout
    assert "was not checked" in done.stderr


def test_the_2004_rules_give_legal_syllables_too(edit, monkeypatch):
    edit("settings.tsv", "rules\t2011", "rules\t2004")
    assert problems_in(edit.folder, monkeypatch) == []


def test_faults_that_stop_the_tables_from_loading(edit, monkeypatch):
    expected = {
        edit("letters.tsv", "\tl\t", "\tlx\t"): "unknown phone 'lx'",
        edit("epenthesis.tsv", "glide _ nasal", "glide _ nazal"): "unknown phone or class 'nazal'",
        edit("syllables.tsv", "V _ V", "V V"): "one underscore",
        edit("suffixes.tsv", "nnet\t", "nnit\t"): "unknown phone",
        edit("verb_stems.tsv", "\t1E22E3", "\t1E22E4"): "digits of its root",
        edit("prefixes.tsv", "", "0\tnoun\tword\t0\n"): "Break the loop",
        edit("settings.tsv", "rules\t2011", "rules\t2012"): "2004, 2011",
        edit("stems.tsv", "noun\t3\t", "noun\tthree\t"): "whole number",
        edit("rounding.tsv", "Ya > y a", "Ya > y Wa"): "unspelled",
    }
    assert unreported(expected, problems_in(edit.folder, monkeypatch)) == []


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("letters.tsv", "ፘ\tr\tYa\n", "", "uncovered letters: no row has ፘ"),
        ("letters.tsv", "", "ለ\tr\te\n", "duplicate letter"),
        ("phones.tsv", "", "b\tstop\tlabial\tvoiced\tnone\tno\t2\tyes\n", "duplicate phone"),
        ("phones.tsv", "p\tstop", "p\tplosive", "the manner is 'plosive'"),
    ],
)
def test_faults_in_phones_and_letters(edit, monkeypatch, table, old, new, message):
    place = edit(table, old, new)
    assert [
        line for line in problems_in(edit.folder, monkeypatch) if line.startswith(place) and message in line
    ]


def test_faults_in_tables_that_load(edit, monkeypatch):
    edit("my_words.tsv", "", "ገና፟\nዋና፟\n")
    expected = {
        edit("my_words.tsv", "", "ገና'\n"): "duplicate entry: ገና' is already on line 1",
        edit("my_words.tsv", "", "ዋና\n"): "conflicting entry: ዋና differs from ዋና፟ on line 2",
        edit("my_words.tsv", "", "ባህ፟ር\n"): "cannot be long",
        edit("my_words.tsv", "", "ገናX\n"): "unknown letter 'X'",
        edit("my_words.tsv", "", "ት፝ር፝ፍ\n"): "illegal syllable trf",
        edit("verbs.tsv", "", "ፈለ፟ገ\tA\n"): "conflicting entry",
        edit("epenthesis.tsv", "fen-dix-to", "fe-nixd-to"): "no longer holds: the rules give fen-dix-to",
        edit(
            "epenthesis.tsv", "", "shadowed\t2011\t0 > ix\t^ s _ b\n"
        ): "never fire: the rule 'initial cluster'",
        edit("epenthesis.tsv", "", "too late\t2011\t0 > ix\t^ ax a _\n"): "never fire",
        edit("syllables.tsv", "", "after the end\t2004\t0 > -\tV $ _ C\n"): "never fire",
        edit("stress.tsv", "", "unreached\tweight\tH > S\t^ _ $\n"): "never fire",
        edit("onsets.tsv", "", "typo\t2101\te > a\t^ _\n"): "unknown rule set '2101'",
        edit("suffixes.tsv", "ወንበርነ፟ት", "ወንበርነት፟"): "no longer holds: the analysis gives ወንበርነ፟ት",
        edit("suffixes.tsv", "", "oc\townr\tnumber\t0\n"): "never fire: nothing leads to the state 'ownr'",
        edit("prefixes.tsv", "", "ye\tword\tperfect\t3\n"): "duplicate affix",
        edit("stems.tsv", "", "listed\tadverb\t2\t0\n"): "never fire",
    }
    assert unreported(expected, problems_in(edit.folder, monkeypatch)) == []


def test_a_rule_that_spoils_many_words_is_reported_briefly(edit, monkeypatch):
    edit("epenthesis.tsv", "initial cluster\t2011\t0 > ix", "initial cluster\t2011\t0 > 0")
    found = [line for line in problems_in(edit.folder, monkeypatch) if "illegal syllable" in line]
    assert len(found) == 11
    assert "more words" in found[-1]
