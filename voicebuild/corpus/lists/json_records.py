"""Lists of JSON objects, one to a line or in an array: NeMo's manifests and Hugging Face's metadata."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError, Problem
from .columns import Record, find_headings, row_of
from .rows import Row

_EXAMPLE = '{"audio_filepath": "wav/a1.wav", "text": "..."}'
_BETWEEN_OBJECTS = re.compile(r"(?:[\s,\[\]]+|^(?:#|//|```).*)*", re.MULTILINE)
_MOST_KEYS = 200
_SAMPLE_LENGTH = 2**16
# Numbers stay as written, since they may be ids; a tab in a text is no fault.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)


def is_json(text: str) -> bool:
    return bool(re.match(r"""\{\s*["'“}]""", text[_next_object(text, 0) :][:200]))


def json_rows(text: str, path: Path) -> Iterator[Row | Problem]:
    objects = []
    for item in _objects(text, path):
        if isinstance(item, Problem):
            yield item
        else:
            objects.append(item)
    if not objects:
        return
    keys = list(dict.fromkeys(key for _, fields in objects for key in fields))[:_MOST_KEYS]
    records = [Record(line, [_as_text(fields.get(key)) for key in keys]) for line, fields in objects]
    found = find_headings([Record(0, keys), *records])
    if found is None or found[0] != 1:
        message = f"these objects do not name a recording and a text. Write each as {_EXAMPLE}."
        raise InputError.at(path, objects[0][0], message)
    yield from (row_of(record, found[1], path) for record in records)


def _objects(text: str, path: Path) -> Iterator[tuple[int, dict[str, object]] | Problem]:
    """A broken line of a list with one object to a line costs only itself; a broken array is refused."""
    is_by_line = re.search(r"^ *\{.*\},? *$", text[:_SAMPLE_LENGTH], re.MULTILINE)
    parts = enumerate(text.split("\n"), 1) if is_by_line else [(1, text)]
    for line, part in parts:
        end = counted = 0
        while (start := _next_object(part, end)) < len(part):
            line, counted = line + part.count("\n", counted, start), start
            try:
                value, end = _DECODER.raw_decode(part, start)
            except (json.JSONDecodeError, RecursionError) as error:
                cause = getattr(error, "msg", "it is nested too deeply").lower().removesuffix(" at")
                where = line + part.count("\n", start, getattr(error, "pos", start))
                problem = Problem(path, where, f"this is not valid JSON: {cause}. Write it as {_EXAMPLE}.")
                if not is_by_line:
                    raise InputError.listing([problem]) from None
                yield problem
                break
            if isinstance(value, dict):
                yield line, value
            else:
                yield Problem(path, line, f"this is not an object. Write the prompt as {_EXAMPLE}.")


def _next_object(text: str, position: int) -> int:
    between = _BETWEEN_OBJECTS.match(text, position)
    return between.end() if between else position


def _as_text(value: object) -> str:
    if isinstance(value, dict):
        value = value.get("path")  # Hugging Face's audio column
    return value.encode(errors="replace").decode() if isinstance(value, str) else ""
