"""Fills in festvox_templates/install/. Jinja is not used, since a voice installs itself with numpy alone."""

import os
import re

from ..resources import TEMPLATES


def fill(template: str, **values: str) -> bytes:
    """Each value must already be quoted for the language of the file."""
    text = (TEMPLATES / "install" / f"{template}.in").read_text(encoding="utf-8")
    return re.sub(r"\{\{ (\w+) \}\}", lambda found: values[found[1]], text).encode(errors="surrogateescape")


def scheme_string(text: str | os.PathLike[str]) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", os.fspath(text)) + '"'


def printable(text: object, longest: int = 500) -> str:
    """Someone else's text, as one short line."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text)[:longest])
