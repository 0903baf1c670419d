"""Serves the studio on the loopback address, and on no other."""

import socket
from typing import Any

from flask import Flask
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from ..errors import InputError

LOOPBACK = "127.0.0.1"
# Browsers remember leave to use the microphone per port, so the same one is tried first.
USUAL_PORT = 8642


class _QuietHandler(WSGIRequestHandler):
    timeout = 60  # seconds; a stalled upload must not hold its thread for ever

    def log(self, type: str, message: str, *args: Any) -> None:
        """Faults reach the page, and a line per request would bury the studio's address."""


def open_server(app: Flask, port: int | None) -> BaseWSGIServer:
    """With no port, the usual one or else any that is free."""
    try:
        listener = socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is not None:
            reason = str(error.strerror).partition(" (")[0]
            raise InputError(f"Port {port} cannot be used: {reason}. Choose another with --port.") from None
        listener = socket.create_server((LOOPBACK, 0))
    with listener:
        bound = listener.getsockname()[1]
        return make_server(
            LOOPBACK, bound, app, threaded=True, request_handler=_QuietHandler, fd=listener.fileno()
        )
