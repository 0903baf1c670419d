"""Scripture, law, maths, chat, forms and other kinds of text."""

from pathlib import Path

from support import shared_path

_ESCAPES = {"\\n": "\n", "\\t": "\t", "\\u200b": "\u200b"}


def rows(path):
    lines = [line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return [line.split("\t") for line in lines[1:]]


def unescaped(text):
    for written, character in _ESCAPES.items():
        text = text.replace(written, character)
    return text


def test_lines_of_many_kinds(say):
    lines = {text: spoken for _, text, spoken in rows(Path(__file__).with_name("kinds.tsv"))}
    assert {text: say(unescaped(text)) for text in lines} == lines


def test_the_reported_misreadings(say):
    for _, text, wrong, right in rows(shared_path("reports/text.tsv")):
        said = say(unescaped(text))
        assert said != wrong.removesuffix("።")
        is_described = any(character.isascii() and character.isalpha() for character in right)
        if not is_described:
            assert said.replace("ሺህ", "ሺ") == right.replace("ሺህ", "ሺ").replace("(ሃሽታግ)", "ሃሽታግ")
