"""The catalogue of messages in messages.tsv, and the language of the request being answered."""

import json
from functools import cache
from pathlib import Path

from flask import Flask, Response, has_request_context, request

from ..errors import InputError, Problem

LANGUAGES = ("en", "am")  # in the order of the catalogue's columns
_CHOICE = "language"  # the name of the cookie, and of the argument that sets it
_YEAR = 365 * 24 * 3600


@cache
def catalogue(language: str) -> dict[str, str]:
    lines = Path(__file__).with_name("messages.tsv").read_text(encoding="utf-8").splitlines()
    _, *rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return {key: wordings[LANGUAGES.index(language)] for key, *wordings in rows}


def language() -> str:
    """The user's choice; else Amharic if the browser lists it at all. The terminal gets English."""
    if not has_request_context():
        return "en"
    for chosen in (request.args.get(_CHOICE), request.cookies.get(_CHOICE)):
        if chosen in LANGUAGES:
            return chosen
    return (
        "am" if any(tag.lower().split("-")[0] == "am" for tag in request.accept_languages.values()) else "en"
    )


def message(key: str, /, **values: object) -> str:
    return catalogue(language())[key].format(**values)


def message_or(key: str, otherwise: str) -> str:
    """For a name that the user may have made up."""
    return catalogue(language()).get(key, otherwise)


class StudioError(InputError):
    """A fault that is already in the user's language. `at` is a file and perhaps a line."""

    def __init__(
        self, key: str, /, at: tuple[Path | str, int | None] | None = None, **values: object
    ) -> None:
        super().__init__(str(Problem(*at, message(key, **values))) if at else message(key, **values))


def install(app: Flask) -> None:
    app.jinja_env.globals.update(
        t=message, t_or=message_or, language=language, catalogue=catalogue, languages=LANGUAGES
    )
    app.add_url_rule("/messages.js", "messages", _for_scripts)
    app.after_request(_remember_choice)


def _for_scripts() -> Response:
    return Response(f"export default {json.dumps(catalogue(language()))};", mimetype="text/javascript")


def _remember_choice(response: Response) -> Response:
    if request.args.get(_CHOICE) in LANGUAGES and response.status_code != 403:
        response.set_cookie(_CHOICE, language(), max_age=_YEAR, httponly=True, samesite="Strict")
    return response
