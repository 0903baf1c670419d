"""What all commands share: UTF-8 streams, messages on standard error, and exit codes."""

import argparse
import io
import os
import sys
from collections.abc import Callable

from ..errors import InputError


def tell(message: object) -> None:
    """Progress and warnings, which never mix with results."""
    print(message, file=sys.stderr, flush=True)


def utf8_text(argument: str) -> str:
    """In a plain ASCII locale, Python leaves the bytes of fidel undecoded."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def run_command(run: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = run(args)
        sys.stdout.flush()
        return status
    except InputError as error:
        tell(error)
    except BrokenPipeError:
        # The reader has what it wanted; keep the flush at exit from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        tell(f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.")
    except KeyboardInterrupt:
        tell("Interrupted.")
        return 130
    return 1
