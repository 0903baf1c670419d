"""The studio as a Flask application."""

import errno
import mimetypes
from collections.abc import Sequence
from pathlib import Path

from flask import Flask, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, InternalServerError, RequestEntityTooLarge

from ..errors import InputError
from . import guards, messages
from .build_routes import build_routes
from .builder import Builder
from .listen_routes import listen_routes
from .messages import StudioError, message
from .record_routes import record_routes
from .try_routes import try_routes
from .voices import Shelf
from .workspace import Workspace


def create_app(workspace: Workspace, voices: Sequence[Path] = (), builder: Builder | None = None) -> Flask:
    # Windows' registry may call scripts plain text, which browsers refuse to run.
    mimetypes.add_type("text/javascript", ".js")
    app = Flask(__name__)
    guards.install(app)
    messages.install(app)
    shelf = Shelf(workspace, voices)
    app.register_blueprint(record_routes(workspace, shelf))
    app.register_blueprint(build_routes(workspace, shelf, builder or Builder()))
    app.register_blueprint(try_routes(workspace, shelf))
    app.register_blueprint(listen_routes(workspace, shelf))
    app.add_url_rule("/", "home", lambda: redirect("/record"))
    for kind in (InputError, OSError, HTTPException):
        app.register_error_handler(kind, _explain)
    return app


def _explain(error: Exception) -> ResponseReturnValue:
    status = 400 if isinstance(error, InputError) else getattr(error, "code", 500)
    if request.path.startswith("/api/"):
        return jsonify(error=_in_words(error)), status
    return render_template("fault.html", message=_in_words(error)), status


def _in_words(error: Exception) -> str:
    """What the rest of the kit finds wrong with a file comes in English, after a line from the catalogue."""
    if isinstance(error, StudioError):
        return str(error)
    if isinstance(error, RequestEntityTooLarge):
        return message("fault.too_large", count=f"{request.max_content_length:,}")
    if isinstance(error, InternalServerError):
        return message("fault.unexpected", detail=type(error.original_exception).__name__)
    if isinstance(error, HTTPException):
        if "description" in vars(error) and not error.__context__:
            return str(error.description)  # given to `abort`
        return message("fault.no_page" if error.code == 404 else "fault.bad_request")
    if isinstance(error, OSError):
        if error.errno == errno.ENOSPC:
            return message("fault.disk_full")
        where = error.filename2 or error.filename or message("page.brand")
        if isinstance(error, PermissionError):
            return f"{where}: {message('fault.no_permission')}"
        return message("fault.other", detail=f"{where}: {error.strerror or error}.")
    return message("fault.other", detail=error)
