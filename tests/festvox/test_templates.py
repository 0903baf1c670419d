"""No value can end the string, list or comment that a template writes it in."""

import re

import jinja2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import require_program
from voicebuild.errors import InputError
from voicebuild.festvox import scheme
from voicebuild.festvox.festival import run_festival
from voicebuild.festvox.scheme import Symbol, code_list, to_comment, to_scheme
from voicebuild.resources import TEMPLATES

HOSTILE = ['a") (quit) ("', "a) (quit", "a b", "a;", "a\n", "a\\", "'a", "`a", "a,", "a\0"]
# A comment, a string, or anything else. Jinja's own tags are hidden from it first.
_PLACES = re.compile(r'(?P<comment>;[^\n]*)|(?P<string>"(?:[^"\\]|\\.)*")|(?P<code>[^;"]+)', re.DOTALL)
_NAMES = {"scheme": "\1", "comment": "\2"}


def filled(source, value):
    return scheme._environment().from_string(source).render(value=value)


@pytest.mark.parametrize(
    "source",
    [
        "(gender {{ value }})",
        '"{{ value ~ ".wav" }}"',
        '({{ ["a", value] | join(" ") }})',
        "{% macro row(item) %}({{ item }}){% endmacro %}{{ row(value) }}",
        "{% set text %}{{ value }}{% endset %}{{ text }}",
    ],
)
def test_a_bare_value_is_written_only_if_it_is_a_plain_name(source):
    assert "male" in filled(source, "male")
    for value in HOSTILE:
        with pytest.raises(InputError, match="cannot be a name"):
            filled(source, value)


def test_nor_do_symbols_lists_or_missing_values_get_through():
    for value in HOSTILE:
        for write in (code_list, lambda text: to_scheme([Symbol(text)])):
            with pytest.raises(InputError):
                write(value)
    for value in (["a"], None):
        with pytest.raises(InputError):
            filled("{{ value }}", value)
    with pytest.raises(jinja2.UndefinedError):
        filled("{{ other }}", "")


def misplaced_filters(source):
    """A quoted string is harmless only among code, and a line of comment only in a comment."""

    def marker(tag):
        filters = re.findall(r"\|\s*(?:map\(.)?(scheme|comment)\b", tag[0]) if tag[0][1] == "{" else []
        return "".join(_NAMES[name] for name in filters)

    hidden = re.sub(r"\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}", marker, source, flags=re.DOTALL)
    return [
        place[0]
        for place in _PLACES.finditer(hidden)
        if (_NAMES["scheme"] in place[0] and not place["code"])
        or (_NAMES["comment"] in place[0] and not place["comment"])
    ]


def test_each_escaping_filter_stands_where_it_is_safe():
    assert len(misplaced_filters('(a "{{ x | scheme }}" {{ y | comment }}) ; {{ z | scheme }}\n')) == 3
    paths = sorted(TEMPLATES.rglob("*.scm.j2"))
    found = {path.name: misplaced_filters(path.read_text(encoding="utf-8")) for path in paths}
    assert len(found) > 15 and {name: places for name, places in found.items() if places} == {}


@given(st.text())
def test_a_comment_stays_on_its_line(text):
    assert len(f"; {to_comment(text)}".splitlines()) == 1


def test_festival_reads_a_string_back_as_it_was():
    require_program("festival")
    texts = [text for text in [*HOSTILE, "ሰላም %s \\n {{ a }}"] if "\0" not in text]
    said = run_festival("".join(f'(format t "|%s" {to_scheme(text)})' for text in texts))
    assert said.split("|")[1:] == texts
