"""The studio as a Flask application."""

import mimetypes
from collections.abc import Sequence
from pathlib import Path

from flask import Flask, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from ..errors import InputError
from . import guards
from .listen_routes import listen_routes
from .record_routes import record_routes
from .try_routes import try_routes
from .voices import Shelf
from .workspace import Workspace


def create_app(workspace: Workspace, voices: Sequence[Path] = ()) -> Flask:
    # Windows' registry may call scripts plain text, which browsers refuse to run.
    mimetypes.add_type("text/javascript", ".js")
    app = Flask(__name__)
    guards.install(app)
    shelf = Shelf(workspace, voices)
    app.register_blueprint(record_routes(workspace))
    app.register_blueprint(try_routes(workspace, shelf))
    app.register_blueprint(listen_routes(workspace, shelf))
    app.add_url_rule("/", "home", lambda: redirect("/record"))
    for kind in (InputError, OSError, HTTPException):
        app.register_error_handler(kind, _explain)
    return app


def _explain(error: Exception) -> ResponseReturnValue:
    if isinstance(error, RequestEntityTooLarge):
        message, status = f"That is more than the limit of {request.max_content_length:,} bytes.", 413
    elif isinstance(error, HTTPException):
        message, status = str(error.description), error.code or 500
    elif isinstance(error, OSError):
        message, status = (
            f"{error.filename2 or error.filename or 'The studio'}: {error.strerror or error}.",
            500,
        )
    else:
        message, status = str(error), 400
    if request.path.startswith("/api/"):
        return jsonify(error=message), status
    return render_template("fault.html", message=message), status
