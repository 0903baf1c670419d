"""What the routes share: reading a request's fields, and answering with audio."""

from typing import Any, TypeVar

from flask import Response, abort, request

from ..audio import Audio
from .messages import message
from .sound import wav_bytes

Value = TypeVar("Value")

_KINDS = {str: "string", int: "integer", bool: "boolean", dict: "object"}  # as JSON names them


def field(name: str, kind: type[Value], default: Value | None = None) -> Value:
    value = _body().get(name, default)
    if type(value) is not kind or (isinstance(value, str) and not _is_text(value)):
        abort(400, message("fault.bad_field", name=name, kind=_KINDS[kind]))
    return value


def _body() -> dict[str, Any]:
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        abort(400, message("fault.bad_request"))
    return body


def _is_text(value: str) -> bool:
    """JSON can carry half a character, which no file can hold."""
    return not any("\ud800" <= character <= "\udfff" for character in value)


def sound_reply(audio: Audio) -> Response:
    return Response(wav_bytes(audio), mimetype="audio/wav")
