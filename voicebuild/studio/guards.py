"""Keeps web sites away from the studio, and the studio's pages away from the web."""

import re

from flask import Flask, Response, abort, request

from .messages import message

# A site can point its own name at 127.0.0.1, so the name is checked as well as the address.
_OWN_HOST = re.compile(r"(localhost|127\.0\.0\.1)(:[0-9]{1,5})?", re.IGNORECASE)
# A form on another site cannot send these, even from a browser that names no origin.
_BODY_TYPES = ("application/json", "application/octet-stream")
MOST_REQUEST_BYTES = 64 * 1024  # takes have their own limit

_POLICY = (
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; media-src 'self' blob:"
)
# A report holds its own styles and sounds. It may have come with someone else's voice, so it runs nothing.
REPORT_POLICY = (
    "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "style-src 'unsafe-inline'; img-src data:; media-src data:; font-src data:"
)
_HEADERS = {
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def install(app: Flask) -> None:
    app.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    app.before_request(_refuse_strangers)
    app.after_request(_confine)


def _refuse_strangers() -> None:
    host = request.headers.get("Host", "")
    if not _OWN_HOST.fullmatch(host):
        abort(403, message("fault.host"))
    own_origin = f"http://{host}"
    if request.headers.get("Origin", own_origin) != own_origin or request.headers.get(
        "Sec-Fetch-Site", "none"
    ) not in ("none", "same-origin"):
        abort(403, message("fault.origin"))
    if request.method == "POST" and request.mimetype not in _BODY_TYPES:
        abort(415, message("fault.body_type", types=", ".join(_BODY_TYPES)))
    # A body of unknown length would be cut at the limit instead of refused.
    if "Transfer-Encoding" in request.headers:
        abort(411, message("fault.body_length"))


def _confine(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
