import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.corpus.ids import id_fault, id_of
from voicebuild.corpus.prompts import Prompt, format_prompts, read_prompts
from voicebuild.errors import InputError

ONE, TWO = "ሰላም ለዓለም።", "እንዴት ነህ, ወዳጄ?"
NEW_LINES = "\n\n"
CLEAN = [("a_1", ONE), ("a_2", TWO)]
FORMS = {
    "festvox": f'( a_1 "{ONE}" )\n( a_2 "{TWO}" )\n',
    "tight": f'(a_1 "{ONE}")\n\n  (a_2\t"{TWO}")',
    "title": f'Amharic prompts, 2016\n; a comment\n( a_1 "{ONE}" ) ; again\n( a_2 "{TWO}" )\n',
    "title in brackets": f'Prompts (first session)\n( a_1 "{ONE}" )\n( a_2 "{TWO}" )\n',
    "curly": f'( a_1 “{ONE}” )\n( a_2 “{TWO}" )\n',
    "quoted ids": f'( "a_1" "{ONE}" )\n( "a_2" "{TWO}" )\n',
    "joined files": f'( a_1 "{ONE}" )\ufeff( a_2 "{TWO}" )',
    "through a spreadsheet": f'"( a_1 ""{ONE}"" )",,\n"( a_2 ""{TWO}"" )",,\n',
    "ljspeech": f"a_1|{ONE}|{ONE}\na_2|2|{TWO}\n",
    "ljspeech, one column empty": f"a_1|{ONE}|\na_2|{TWO}|{TWO}\n",
    "ljspeech, two columns": f"a_1|{ONE}\na_2|{TWO}\n",
    "speaker column": f"wavs/a_1.wav|abebe|{ONE}\nwavs/a_2.WAV|abebe|{TWO}\n",
    "speaker last": f"a_1.flac|{ONE}|0\na_2.mp3|{TWO}|0\n",
    "tsv": f"a_1\t{ONE}\na_2\t{TWO}\n",
    "tsv, text first": f"{ONE}\ta_1\n{TWO}\ta_2\n",
    "tsv with title": f"My corpus\n\t\nID\tText\na_1\t{ONE}\t\na_2\t{TWO}\t\n",
    "headings of one's own": f"Clip\tWords\na_1\t{ONE}\na_2\t{TWO}\n",
    "headings in fidel": f"መለያ\tጽሑፍ\na_1\t{ONE}\na_2\t{TWO}\n",
    "common voice": f"client_id\tpath\tsentence\tvotes\nx\ta_1.mp3\t{ONE}\t2\nx\ta_2.mp3\t{TWO}\t0\n",
    "csv": f'file_name,transcription\na_1.wav,{ONE}\na_2.wav,"{TWO}"\n',
    "csv, comma unquoted": f"a_1,{ONE}\na_2,{TWO}\n",
    "csv, text first": f"text,id\n{ONE},a_1\n{TWO},a_2\n",
    "semicolons": f"sep=;\nid;text\na_1;{ONE}\na_2;{TWO}\n",
    "a cell over several lines": f'id,text\na_1,"{ONE.replace(" ", NEW_LINES)}"\na_2,"{TWO}\n"\n',
    "amharic headings": f"ተ.ቁ,ዐረፍተ ነገር,ትርጉም,የፋይል ስም (file)\n1,{ONE},ሰላም,a_1\n2,{TWO},ጤና,a_2\n",
    "a translation too": f"id\ttext\tsentence\na_1\tHello\t{ONE}\na_2\tHow are you?\t{TWO}\n",
    "one known heading": f"Take\tWords\tSpeaker\na_1\t{ONE}\tአበበ\na_2\t{TWO}\tአበበ\n",
    "json lines": "".join(json.dumps({"text": text, "file_name": f"{id}.wav"}) + "\n" for id, text in CLEAN),
    "json array": json.dumps(
        [{"audio": {"path": f"{id}.wav"}, "text": text} for id, text in CLEAN], indent=1
    ),
    "kaldi": f"a_1 {ONE}\na_2 {TWO}\n",
}
texts = st.text('ሰላምጤና። ,;"\\()', max_size=25).map(lambda text: " ".join(f"ሀ{text}".split()))
ids = st.from_regex(r"[a-zሰ]{1,3}_[0-9]{1,3}", fullmatch=True)
corpora = st.dictionaries(ids, texts, min_size=1, max_size=5)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("prompts") / "list"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        prompts, problems = read_prompts(path)
        return [prompt[:2] for prompt in prompts], [problem[1:] for problem in problems]

    return read


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_prompts(read, form):
    assert read(FORMS[form]) == (CLEAN, [])
    assert read(FORMS[form].replace("\n", "\r\n"), "utf-16") == (CLEAN, [])


def test_stray_quotes_are_text(read):
    said = '"ና" አለው "ቶሎ'
    assert read(f'( a_1 "{said}" )') == ([("a_1", said)], [])
    assert read(f"a_1|{said}\na_2|{ONE}") == ([("a_1", said), ("a_2", ONE)], [])
    for mark in "|\t,":
        assert read(f'a_1{mark}"ና\na_2{mark}ቶሎ"\n') == ([("a_1", '"ና'), ("a_2", 'ቶሎ"')], [])


def test_a_prompt_of_one_word_is_no_heading_and_a_faulty_cell_no_comment(read):
    assert read(f"audio/a_1.wav|ንባብ\naudio/a_2.wav|{TWO}") == ([("a_1", "ንባብ"), ("a_2", TWO)], [])
    prompts, problems = read(f"{FORMS['tsv']}# a note\n#REF!\t{ONE}")
    assert (prompts, [line for line, _ in problems]) == (CLEAN, [4])


def test_a_broken_json_line_costs_only_itself(read):
    prompts, problems = read(FORMS["json lines"].replace("\n", '\n{"text": "\n', 1) + "7\n")
    assert (prompts, [line for line, _ in problems]) == (CLEAN, [2, 4])
    with pytest.raises(InputError, match="list:3: this is not valid JSON"):
        read('[\n{\n"text" 1\n}\n]')


@given(corpora)
def test_festvox_form_round_trips(read, corpus):
    text = format_prompts(Prompt(id, text, Path(), 0) for id, text in corpus.items())
    assert read(text) == (list(corpus.items()), [])


@given(corpora, st.sampled_from(",;\t|"), st.booleans(), st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]))
def test_what_a_spreadsheet_writes_is_read(read, corpus, delimiter, headings, quoting):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, quoting=quoting).writerows(
        [("id", "text")] * headings + [*corpus.items()]
    )
    assert read(out.getvalue()) == (list(corpus.items()), [])


@given(
    st.lists(
        st.sampled_from([*'()"|,;\t\n\n #\\{}[]:', '{"id":', "a_1", "b2.wav", "ሰላም", "id", "text", "../"]),
        max_size=25,
    )
)
def test_any_text_gives_safe_ids_or_a_message(read, pieces):
    try:
        prompts, problems = read("".join(pieces))
    except InputError as error:
        assert "list" in str(error)
    else:
        assert prompts or problems
        assert all(Path(id).name == id and id.split() == [id] for id, _ in prompts)


def test_every_bad_line_is_named_and_the_rest_are_kept(read):
    lines = [
        f'a_0 "{ONE}" )',
        f'( a_1 "{ONE}" )',
        f'( a_3 "{ONE} )',
        f'( a_4 "{ONE}"',
        f"( a_5 {ONE} )",
        f'( "{ONE}" )',
        f'( a_1 "{TWO}" )',
        f'( A_1 "{TWO}" )',
        f'( ../x "{ONE}" )',
        "stray words",
        f'( a_2 "{TWO}" )',
    ]
    prompts, problems = read("\n".join(lines))
    assert prompts == CLEAN
    causes = {
        1: "opening bracket", 3: "quotation mark is missing", 4: "closing bracket", 5: "not in quotation",
        6: "id is missing", 7: "already used on line 2", 8: "as a_1", 9: "names a folder",
        10: "opening bracket",
    }  # fmt: skip
    assert [line for line, _ in problems] == list(causes)
    assert all(causes[line] in message for line, message in problems)


@pytest.mark.parametrize("position", [0, 1, 2])
def test_a_row_without_its_tab_is_never_taken_for_a_title(read, position):
    lines = [f"a_1\t{ONE}", f"a_2\t{TWO}"]
    lines.insert(position, f"a_9 {ONE}")
    prompts, problems = read("\n".join(lines))
    assert (prompts, [line for line, _ in problems]) == (CLEAN, [position + 1])


def test_a_stray_column_is_not_read_as_text(read):
    prompts, problems = read(FORMS["tsv"] + f"a_3\t{ONE}\tretake\n" + f"a_4\t{ONE}\n")
    assert (prompts, problems[0][0]) == ([*CLEAN, ("a_4", ONE)], 3)


def test_a_first_prompt_with_an_unusual_id_is_kept(read):
    assert read(f"intro|{ONE}\n" + FORMS["ljspeech, two columns"]) == ([("intro", ONE), *CLEAN], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n\n", "no prompts"),
        (f"{ONE}\n{TWO}\n", "not a prompt list"),
        (f"a_1,{ONE},{ONE}\na_2,{ONE},{ONE}\n", "more than one column"),
    ],
)
def test_a_file_that_is_no_prompt_list_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_folder_of_text_files(tmp_path):
    (tmp_path / "a_2.TXT").write_text(TWO.replace(" ", "\r\n", 1), encoding="utf-16")
    (tmp_path / "a_1.txt").write_text(ONE + "\n", encoding="utf-8-sig")
    (tmp_path / "a_3.txt").write_bytes(b"one\ncaf\xe9 au lait")
    (tmp_path / "README.txt").write_text("About")
    (tmp_path / "._a_1.txt").write_bytes(b"\0\5\26\7")
    prompts, problems = read_prompts(tmp_path)
    assert [prompt[:2] for prompt in prompts] == CLEAN
    assert [problem[:2] for problem in problems] == [(tmp_path / "a_3.txt", 2)]


@pytest.mark.parametrize(
    ("name", "id"),
    [("Take (2).WAV", "Take_2"), ("ቅጂ 1", "ቅጂ_1"), ("C:\\clips\\v1.2.flac", "v1.2"), ("007", "007")],
)
def test_ordinary_file_names_make_ids(name, id):
    assert (id_of(name), id_fault(id)) == (id, None)


@pytest.mark.parametrize(
    "name", ["../x", "../x.wav", "/x", "a\\b", "..", ".a", "-a", "a;b", "a'b", "$a", "nil", "CON", "a" * 201]
)
def test_unsafe_ids_are_refused(name):
    assert "Name the prompt" in id_fault(id_of(name))
