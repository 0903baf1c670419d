"""Each fault that an edit can put into a table is named, with its file and line."""

import pytest

from voicebuild.errors import InputError
from voicebuild.resources import LEXICON
from voicebuild.text.normalize import show
from voicebuild.text.tables import reading_faults
from voicebuild.text.tables.reading_faults import example_rows, reading_problems
from voicebuild.text.tables.reading_tables import load_normalizer


def test_the_kits_tables_have_no_problem():
    assert reading_problems(LEXICON.joinpath) == []


@pytest.mark.parametrize(
    ("table", "row", "complaint"),
    [
        ("abbreviations.tsv", "ዶ.ር\tዶክተር", "is already on line"),
        ("abbreviations.tsv", "ዝ/ር\tzirzir", "cannot be spoken"),
        ("character_names.tsv", "%\tፐርሰንት", "is already on line"),
        ("terms.tsv", "unit\tkg\tኪሎ", "is already on line"),
        ("terms.tsv", "unit\tkm/h\tኪሎ", "can never match"),
        ("terms.tsv", "units\toz\tወቄት", "can never fire"),
        ("terms.tsv", "latin_word\tDebian\tዴቢያን", "small letters"),
        ("numbers.tsv", "full\t12\tደርዘን", "can never fire"),
        ("latin_sounds.tsv", "tz\tጽ", "can never fire"),
        ("readings.tsv", "unused\t<digits>\t$1:spell", "can never fire"),
        ("readings.tsv", "item\t<date> ቀን\t$1", "can never fire"),
        ("readings.tsv", "cued\tኪ.ሜ\tኪሎ", "not one piece"),
        ("readings.tsv", "cued\tዝ <digits>\t$2:spell\tዝ12\tአስራ ሁለት", "is now spoken as «አንድ ሁለት»"),
    ],
)
def test_a_row_that_loads_but_is_wrong(edited, monkeypatch, table, row, complaint):
    find, place = edited(table, row)
    # The kit's own examples take a second, and are tried above.
    monkeypatch.setattr(
        reading_faults, "example_rows", lambda tables: example_rows({table: tables[table][-1:]})
    )
    (problem,) = map(str, reading_problems(find))
    assert problem.startswith(place)
    assert complaint in problem


@pytest.mark.parametrize(
    ("table", "row", "complaint"),
    [
        ("abbreviations.tsv", "ዝ/ር", "what is spoken"),
        ("abbreviations.tsv", "ዝር\tዝርዝር", "no / or dot"),
        ("abbreviations.tsv", "/\tዝርዝር", "no / or dot"),
        ("characters.tsv", "vowel\tx", "not a kind"),
        ("characters.tsv", "ignore\tU+0100..U+F000", "not a range"),
        ("characters.tsv", "letter\tx", "not an Ethiopic letter"),
        ("terms.tsv", "prefix\tዝ\tዝ ዝ", "cannot hold a space"),
        ("numbers.tsv", "full\tab\t<ab>", "fewer digits"),
        ("numbers.tsv", "full\tab\t<c>", "not a part"),
        ("numbers.tsv", "full\t1,000\tሺህ", "write the digits"),
        ("latin_sounds.tsv", "t\tት\t(a", "not a shape"),
        ("readings.tsv", "item", "no pattern"),
        ("readings.tsv", "item\t<nothing>", "not a rule"),
        ("readings.tsv", "item\t<item> %", "leads back to itself"),
        ("readings.tsv", "item\t{\\d+}", "not a shape"),
        ("readings.tsv", "item\t{(1*)*}", "not a shape"),
        ("readings.tsv", "item\t<digits>\t$2", "there is no $2"),
        ("readings.tsv", "item\t<digits>\t$1:greek", "not a reader"),
        ("readings.tsv", "item\t<digits>\t<pause>", "not a break"),
    ],
)
def test_a_row_that_cannot_load(edited, table, row, complaint):
    find, place = edited(table, row)
    with pytest.raises(InputError) as raised:
        load_normalizer(find)
    assert str(raised.value).startswith(place)
    assert complaint in str(raised.value)


def test_an_edit_breaks_the_examples_that_rest_on_it(edited):
    find, place = edited("numbers.tsv", "5a\tአምሳ", old="5a\tሃምሳ")
    assert any(str(problem).startswith(place) for problem in reading_problems(find))


def test_a_number_is_still_heard_when_its_rule_forgets_to_read_it(edited):
    find, _ = edited("readings.tsv", "item\t<digits>\t$1\nitem\t<phone>", old="item\t<phone>")
    assert show(load_normalizer(find).without_marks().sentences("ዛሬ 42 በ7")) == "ዛሬ አራት ሁለት በ ሰባት"
