import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import voicebuild
from voicebuild.errors import InputError
from voicebuild.text import FrontEnd
from voicebuild.text.pronounce.spelling import geminates_only
from voicebuild.text.pronounce.wordlists import Source
from voicebuild.text.tables.foreign_lists import read_word_list
from voicebuild.text.tables.tsv import parse_table, read_table
from voicebuild.text.tables.user_lexicon import copy_tables, save_entry

ROWS = [("ገና፟", "Christmas, not yet"), ("ዋና", "")]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("# note\n\nገና፟\tChristmas, not yet\nዋና\n", "utf-8"),
        ("word\tnote\r\nገና፟\tChristmas, not yet\r\nዋና\t\r\n\t\r\n", "utf-8-sig"),
        ('"# a, b"\t\r\nገና፟\t"Christmas, not yet"\r\n ዋና\u00a0\t', "utf-16"),
        ('Word,Note\rገና፟,"Christmas, not yet"\rዋና,\r', "utf-8"),
        ("My words\nnote\tWord\tseen\nChristmas,\u00a0not yet\tገና፟\t3\n\tዋና\n", "utf-8"),
        ("ገና፟\tChristmas, not yet\nword\tnote\nዋና\n", "utf-8"),
        ("sep=;\nገና፟;Christmas, not yet\nዋና\u200b\n", "utf-8"),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "t.tsv").write_bytes(text.encode(encoding))
    assert [row.fields for row in read_table(tmp_path / "t.tsv", ("word", "note"))] == ROWS


@given(st.text(st.sampled_from('ገና፟a#",;\t\n \\|')))
def test_any_text_is_a_table_or_a_clear_error(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "t.tsv"
    try:
        rows = parse_table(text, path, ("word", "note"))
    except InputError as error:
        assert str(error).startswith(f"{path}:")
    else:
        assert all(len(row.fields) == 2 and any(row.fields) for row in rows)


def source_of(front_end, spelling):
    return front_end.lists.find(spelling, front_end.script.key(spelling))[1]


@pytest.mark.parametrize("copied", [False, True])
def test_order_of_authority(front_end, edit, copied):
    # ICU reads ገና as genna, and the kit's list as gena.
    assert (source_of(front_end, "ገና"), front_end.pronounce("ገና").marked) == (Source.KIT, "ገና")
    assert (source_of(front_end, "ፎነነ"), front_end.pronounce("ፎነነ").marked) == (Source.ICU, "ፎነ፟ነ")
    if copied:
        copy_tables(edit.folder)
        edit("words.tsv", "\nሰላም\n", "\nሰላ፟ም\n")
    else:
        edit.folder.mkdir()
        (edit.folder / "words.tsv").write_text("ሰላ'ም\n", encoding="utf-8")
    save_entry(edit.folder, "ቤት")
    heard = {"ሰላም": "ሰላም፟", "ገና": "ገና፟", "ቤት": "ቤት፟", "ፎነነ": "ፎነነ፝"}
    mine = FrontEnd.load(edit.folder).with_learned(heard)
    assert [mine.pronounce(word).marked for word in heard] == ["ሰላ፟ም", "ገና፟", "ቤት", "ፎነነ"]
    assert mine.pronounce("ሰላም፟").marked == "ሰላም፟"
    assert not mine.pronounce("ነው").guessed


@pytest.mark.parametrize("known", ["ይቨል፟ጋል", "ቨል፟ጎ", "መቨለ፟ግ", "የሚ፟ቨል፟ጉት"])
def test_one_form_of_a_verb_gives_the_others(front_end, edit, known):
    others = ["ሲቨል፟ጉ", "ቨል፟ጓል፟", "ቨላ፟ጊ", "ተቨል፟ጎ"]
    assert front_end.pronounce("ሲቨልጉ").marked == "ሲቨልጉ"
    save_entry(edit.folder, known)
    mine = FrontEnd.load(edit.folder)
    assert [geminates_only(mine.pronounce(word.replace("፟", "")).marked) for word in others] == others


def test_a_name_does_not_change_the_verb_that_it_resembles(edit):
    save_entry(edit.folder, "ቀይሩ")
    assert FrontEnd.load(edit.folder).pronounce("ሲቀይሩት").marked == "ሲቀይ፟ሩት"


def test_saving_replaces_an_entry_and_keeps_the_rest(tmp_path):
    path = tmp_path / "my_words.tsv.txt"
    path.write_text("# mine\nገና፟,feast\nዋና፟,main\n", encoding="utf-16")
    save_entry(tmp_path, "ገና፝")
    save_entry(tmp_path, "ከፋ'")
    assert path.read_text(encoding="utf-8") == "# mine\nገና\tfeast\nዋና፟\tmain\nከፋ፟\n"
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(InputError):
        save_entry(tmp_path, "ገና\nዋና")


def test_a_misnamed_table_is_not_passed_over_in_silence(tmp_path):
    (tmp_path / "names.tsv").write_text("ገና፟\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"names\.tsv: no table has this name"):
        FrontEnd.load(tmp_path)


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("ገና' ዋና፟፣ ከፋ\n", ["ገና፟", "ዋና፟", "ከፋ"]),
        ("word\tmarked\nገና\tገና፟\n", ["ገና፟"]),
        ("ገና,genna\nምልክት,m ix l ix k k ix t\nትርፍ,tix-rixf\nቋንቋ,qwanqwa\n", ["ገና፟", "ምልክ፟ት", "ትር፞ፍ", "ቋንቋ"]),
        ("ምልክት\tmlkkt\nሰዓት\tseat\n", ["ምልክ፟ት", "ሰዓት"]),
        ("ገና\tge-na\tg e n a\tገና፟\n", ["ገና፟"]),
        ("ገና፟\t12\n", ["ገና፟"]),
    ],
)
def test_importing(front_end, tmp_path, text, entries):
    (tmp_path / "list.txt").write_text(text, encoding="utf-8")
    assert [word for word, _ in read_word_list(front_end, tmp_path / "list.txt")] == entries


def test_a_faulty_import_names_each_line_and_writes_nothing(tmp_path):
    (tmp_path / "list.tsv").write_text("ዋና፟\nገና\tbello\nገ7\nዋና\n", encoding="utf-8")
    done = voicebuild("lexicon", "import", "list.tsv", "--lexicon", "mine", cwd=tmp_path)
    assert done.returncode == 1
    assert [line.split(" ")[0] for line in done.stderr.splitlines()] == [f"list.tsv:{n}:" for n in (2, 3, 4)]
    assert not (tmp_path / "mine").exists()


def test_guessed_words_can_be_corrected_and_imported(tmp_path):
    listed = voicebuild("lexicon", "guessed", stdin="ቮልቮ ነው። ቨላቮች ቨላቮች 12\n")
    assert listed.stdout == "ቨላቮች፟\t2\nቮልቮ\t1\n"
    (tmp_path / "list.tsv").write_text(listed.stdout.replace("ቮልቮ", "ቮልቮ'"), encoding="utf-8")
    assert voicebuild("lexicon", "import", "list.tsv", "--lexicon", "mine", cwd=tmp_path).returncode == 0
    assert voicebuild("g2p", "--lexicon", "mine", "ቮልቮ", cwd=tmp_path).stdout.split("\t")[1] == "vo-lixv-vo"


def test_copying_leaves_edited_tables_alone(edit):
    edit("settings.tsv", "stress\tfirst", "stress\tweight")
    assert voicebuild("lexicon", "copy", edit.folder).returncode == 0
    assert (edit.folder / "epenthesis.tsv").exists()
    assert FrontEnd.load(edit.folder).grammar.settings["stress"] == "weight"
