"""Renders the Scheme templates, and writes Python values as Scheme data."""

from collections.abc import Mapping
from functools import cache

import jinja2

from ..resources import TEMPLATES
from ..storage.checksums import LAST_LINE_OF_SCHEME
from ..templating import compiled_templates


class Symbol(str):
    """A name of the kit's own, written bare. Users' text is always written as a string."""


def to_scheme(value: object) -> str:
    if isinstance(value, Symbol):
        return value
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\0", "") + '"'
    if value is None or isinstance(value, bool):
        return "t" if value else "nil"
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Mapping):
        return to_scheme(list(value.items()))
    if isinstance(value, list | tuple):
        return "(" + " ".join(map(to_scheme, value)) + ")"
    raise TypeError(f"{type(value).__name__} has no Scheme form")


def to_comment(text: object) -> str:
    """Text that cannot end the comment it is written in."""
    return " ".join(str(text).replace("\0", "").split())


def render(template: str, **values: object) -> str:
    """Fill in a file of festvox_templates/, where the filters `scheme` and `comment` are at hand."""
    text = _environment().get_template(template).render(values)
    return text + LAST_LINE_OF_SCHEME if template.endswith(".scm.j2") else text


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        bytecode_cache=compiled_templates(),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(scheme=to_scheme, comment=to_comment)
    return environment
