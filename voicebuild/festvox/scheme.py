"""Renders the Scheme templates, and writes Python values as Scheme data.

A template can write only numbers, plain names and `Code`, so no value can end its string, list or comment.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from numbers import Real

import jinja2

from ..errors import InputError
from ..resources import TEMPLATES
from ..storage.checksums import LAST_LINE_OF_SCHEME
from ..templating import compiled_templates

_PLAIN = re.compile(r"""[^\x00-\x20\x7f()"';`,\\]*""")


class Symbol(str):
    """A name, written bare. Users' text is always written as a string."""


class Code(str):
    """Text that is Scheme already. Make it only from the kit's own words and the results of this module."""


def to_scheme(value: object) -> Code:
    if isinstance(value, Symbol):
        return to_code(value)
    if isinstance(value, str):
        return Code('"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\0", "") + '"')
    if isinstance(value, (list, tuple)):
        return Code("(" + " ".join(map(to_scheme, value)) + ")")
    if value is None or isinstance(value, bool):
        return Code("t" if value else "nil")
    if isinstance(value, int):
        return Code(int(value))
    if isinstance(value, float):
        return Code(f"{value:.6g}")
    if isinstance(value, Mapping):
        return to_scheme(list(value.items()))
    raise TypeError(f"{type(value).__name__} has no Scheme form")


def to_code(value: object) -> Code:
    """A number, a plain name or `Code`, as it is. Anything else is refused."""
    if isinstance(value, Code):
        return value
    if _PLAIN.fullmatch(value) if isinstance(value, str) else isinstance(value, Real):
        return Code(value)
    raise InputError(
        f"{str(value)[:60]!r} cannot be a name in Scheme. Leave out spaces, brackets and quotation marks."
    )


def join_code(items: Iterable[object], between: str = " ") -> Code:
    return Code(between.join(map(to_code, items)))


def code_list(*items: object) -> Code:
    """A list whose strings are names, where `to_scheme` would quote them."""
    return Code(f"({join_code(items)})")


def to_comment(text: object) -> Code:
    """Text that cannot end the comment it is written in."""
    return Code(" ".join(str(text).replace("\0", "").split()))


def render(template: str, **values: object) -> str:
    """Fill in a file of festvox_templates/, where the filters `scheme` and `comment` are at hand."""
    text = _environment().get_template(template).render(values)
    return text + LAST_LINE_OF_SCHEME if template.endswith(".scm.j2") else str(text)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        bytecode_cache=compiled_templates(),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_written,
    )
    # What a macro or a block gives has been through `_written` piece by piece.
    environment.concat = lambda pieces: Code("".join(pieces))  # type: ignore[method-assign]
    environment.filters.update(
        scheme=to_scheme, comment=to_comment, join=lambda items, between="": join_code(items, between)
    )
    return environment


def _written(value: object) -> str:
    # An undefined value raises here, but that of an `if` with no `else` is empty.
    return to_code(str(value) if isinstance(value, jinja2.Undefined) else value)
