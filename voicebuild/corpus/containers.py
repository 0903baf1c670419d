"""Tells from an audio file's own bookkeeping whether all of it is there.

libsndfile plays what it finds of a file that was cut short, and says nothing.
"""

from typing import BinaryIO, Literal

# What programs that write to a pipe put where the length belongs.
_UNKNOWN_LENGTH = 0x7F000000
_LARGEST_OGG_PAGE = 65307
_LAST_OGG_PAGE = 0x04
_MOST_CHUNKS = 1000


def is_truncated(stream: BinaryIO, size: int) -> bool:
    """FLAC is not judged here: its decoder notices."""
    head = stream.read(12)
    if head.startswith(b"RIFF"):
        return _chunk_is_short(stream, size, b"data", "little")
    if head.startswith(b"FORM"):
        return _chunk_is_short(stream, size, b"SSND", "big")
    if head.startswith(b"OggS"):
        return _lacks_last_page(stream, size)
    if head.startswith((b"ID3", b"\xff")):
        return _mp3_is_short(stream, size, head)
    return False


def _chunk_is_short(stream: BinaryIO, size: int, wanted: bytes, order: Literal["little", "big"]) -> bool:
    for _ in range(_MOST_CHUNKS):
        header = stream.read(8)
        if len(header) < 8:
            return stream.tell() <= size + 1
        length = int.from_bytes(header[4:], order)
        if header[:4] == wanted:
            return size - stream.tell() < length < _UNKNOWN_LENGTH
        stream.seek(length + length % 2, 1)
    return False


def _lacks_last_page(stream: BinaryIO, size: int) -> bool:
    stream.seek(max(0, size - 2 * _LARGEST_OGG_PAGE))
    tail = stream.read()
    page = tail[max(0, tail.rfind(b"OggS\0")) :]
    if len(page) < 27 or not page[5] & _LAST_OGG_PAGE:
        return True
    segments = page[27 : 27 + page[26]]
    return len(page) < 27 + page[26] + sum(segments)


def _mp3_is_short(stream: BinaryIO, size: int, head: bytes) -> bool:
    """Only a Xing or Info frame states the length; without one, a cut cannot be seen."""
    start = 0
    if head.startswith(b"ID3"):
        start = 10 + sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:10])))
    stream.seek(start)
    frame = stream.read(64)
    tag = max(frame.find(b"Xing"), frame.find(b"Info"))
    if tag < 0 or len(frame) < tag + 16 or not frame[tag + 7] & 2:
        return start >= size
    field = tag + 8 + 4 * (frame[tag + 7] & 1)
    # Some encoders count the ID3 tag and some do not.
    return size < int.from_bytes(frame[field : field + 4], "big")
