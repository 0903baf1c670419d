"""The one place that turns users' bytes into text.

UTF-8, UTF-16 and UTF-32 are read, with or without a byte-order mark, and every line ends in "\\n".
Code pages are refused rather than guessed: none of them can hold fidel.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from .errors import InputError, Problem

MOST_BYTES = 64 * 2**20
LONGEST_LINE = 2**20  # characters, where the text as a whole has no limit

_CHUNK = 2**16
_SAVE_AS_UTF8 = 'Save it as UTF-8 text (in Excel, "CSV UTF-8" or "Unicode Text").'
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet, a word processor's document or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich text (RTF) document",
    b"\x1f\x8b": "a compressed archive",
    b"OggS\x00": "a recording",
    b"fLaC\x00": "a recording",
}
# In UTF-16 every second byte of Latin or Ethiopic text is one of these; UTF-8 text has none of them.
_HIGH_BYTES = b"\x00\x12\x13"


def read_text(path: Path, limit_bytes: int = MOST_BYTES) -> str:
    try:
        with path.open("rb") as stream:
            # A pipe has no size to go by, so the read is bounded too.
            too_big = path.stat().st_size > limit_bytes
            data = b"" if too_big else stream.read(limit_bytes + 1)
    except FileNotFoundError:
        raise InputError.at(path, None, "there is no such file. Check the name.") from None
    except OSError as error:
        cause = "this is a folder. Name a file." if path.is_dir() else f"{error.strerror}."
        raise InputError.at(path, None, cause) from None
    if too_big or len(data) > limit_bytes:
        limit = f"{limit_bytes / 2**20:g} MB" if limit_bytes >= 2**20 else f"{limit_bytes} bytes"
        raise InputError.at(path, None, f"this file is larger than the limit of {limit}. Split it.")
    return decode(data, path)


def decode(data: bytes, path: Path | str) -> str:
    return "".join(_decoded([data], path))


def stream_lines(stream: IO[bytes], name: Path | str) -> Iterator[str]:
    """Each line without its ending, as soon as it has arrived, in bounded memory."""
    read = getattr(stream, "read1", stream.read)
    count, rest = 0, ""
    for text in _decoded(iter(lambda: read(_CHUNK), b""), name):
        *lines, rest = (rest + text).split("\n")
        for line in lines:
            count += 1
            yield _within_limit(line, name, count)
        _within_limit(rest, name, count + 1)
    if rest:
        yield rest


def _within_limit(line: str, name: Path | str, number: int) -> str:
    if len(line) > LONGEST_LINE:
        message = f"this line is longer than the limit of {LONGEST_LINE:,} characters. Break it into lines."
        raise InputError.at(name, number, message)
    return line


def _decoded(chunks: Iterable[bytes], name: Path | str) -> Iterator[str]:
    chunks = iter(chunks)
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 4 or head.endswith(b"\n"):
            break
    encoding = _encoding_of(head, name)
    decoder = codecs.getincrementaldecoder(encoding)()
    line, after_return, chunk = 1, False, head
    while True:
        fault = None
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            text, fault = error.object[: error.start].decode(encoding), _describe(error, encoding)
        if "\0" in text:
            text, fault = text.partition("\0")[0], f"this is not text: it has a zero byte. {_SAVE_AS_UTF8}"
        if text:
            text, after_return = text.removeprefix("\n" * after_return), text.endswith("\r")
            # Marks are dropped anywhere, since joining files leaves them in the middle.
            text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").replace("\x1a", "")
            if garbled := _garbled_fidel(text):
                text = text[: garbled.start()]
                fault = (
                    f"{garbled[0]!r} is fidel that was opened in a Western code page and saved again. "
                    "Go back to the original file, and open it as UTF-8."
                )
            line += text.count("\n")
            yield text
        if fault:
            raise InputError.at(name, line, fault)
        if not chunk:
            return
        chunk = next(chunks, b"")


def _encoding_of(head: bytes, name: Path | str) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for signature, kind in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError.at(name, None, f"this is {kind}, not plain text. {_SAVE_AS_UTF8}")
    if head.startswith(b"RIFF") and head[8:12] == b"WAVE":
        raise InputError.at(name, None, "this is a recording, not text. Name a text file.")
    head = head[:4096]
    if len(head) >= 4 and any(head):
        if not any(head[2::4]) and not any(head[3::4]):
            return "utf-32-le"
        if not any(head[0::4]) and not any(head[1::4]):
            return "utf-32-be"
    even, odd = (sum(map(half.count, _HIGH_BYTES)) for half in (head[0::2], head[1::2]))
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd >= even else "utf-16-be"
    return "utf-8"


def _describe(error: UnicodeDecodeError, encoding: str) -> str:
    if error.reason in ("unexpected end of data", "truncated data"):
        return "the text ends in the middle of a letter, so it was cut short. Copy or save it again."
    if encoding != "utf-8":
        return f"this {encoding[:6].upper()} text is damaged. {_SAVE_AS_UTF8}"
    return (
        f"the byte 0x{error.object[error.start]:02X} is not UTF-8. The text is probably in a legacy "
        f"encoding (a Windows or Mac code page, or an old Ethiopic font's). {_SAVE_AS_UTF8}"
    )


def _garbled_fidel(text: str) -> re.Match[str] | None:
    """Two Ethiopic letters whose UTF-8 bytes were each taken for a Windows-1252 or Latin-1 letter."""
    return re.search("(?:á[ˆ‰Š‹Œ\x88-\x8d][^\x00-\x7f]){2}", text) if "á" in text else None


def as_problem(error: InputError, path: Path) -> Problem:
    """The parts of an error that was raised about `path`."""
    line, _, message = str(error).removeprefix(f"{path}:").partition(" ")
    return Problem(path, int(line[:-1]) if line else None, message)
