"""Tells from an audio file's own bookkeeping whether all of it is there.

libsndfile plays what it finds of a file that was cut short, and says nothing.
"""

from typing import BinaryIO, Literal

# What programs that write to a pipe put where the length belongs.
_UNKNOWN_LENGTH = 0x7F000000
_LARGEST_OGG_PAGE = 65307
_LAST_OGG_PAGE = 0x04
_MOST_CHUNKS = 1000
_MOST_MP3_FRAMES = 5000  # two minutes
_MPEG1_KILOBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_MPEG2_KILOBITS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)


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
    """Without a Xing or Info frame to state the length, only a cut inside a frame can be seen."""
    start = _after_id3(head)
    stream.seek(start)
    frame = stream.read(64)
    tag = max(frame.find(b"Xing"), frame.find(b"Info"))
    if tag < 0 or len(frame) < tag + 16 or not frame[tag + 7] & 2:
        return start >= size or _walk_mp3(stream, start)[1] > size
    field = tag + 8 + 4 * (frame[tag + 7] & 1)
    # Some encoders count the ID3 tag and some do not.
    return size < int.from_bytes(frame[field : field + 4], "big")


def mp3_samples(stream: BinaryIO) -> int:
    """The length by a count of the frames, a few of which are the encoder's padding."""
    return _walk_mp3(stream, _after_id3(stream.read(10)))[0]


def _after_id3(head: bytes) -> int:
    if not head.startswith(b"ID3"):
        return 0
    return 10 + sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:10])))


def _walk_mp3(stream: BinaryIO, offset: int) -> tuple[int, int]:
    """The samples in the run of layer III frames at `offset`, and where that run should end."""
    samples = 0
    for _ in range(_MOST_MP3_FRAMES):
        stream.seek(offset)
        header = int.from_bytes(stream.read(4), "big")
        version, bit_rate, rate = header >> 19 & 3, header >> 12 & 15, header >> 10 & 3
        if header & 0xFFE60000 != 0xFFE20000 or version == 1 or bit_rate in (0, 15) or rate == 3:
            break
        count, kilobits = (1152, _MPEG1_KILOBITS) if version == 3 else (576, _MPEG2_KILOBITS)
        hz = (44100, 48000, 32000)[rate] >> {3: 0, 2: 1, 0: 2}[version]
        offset += 125 * count * kilobits[bit_rate] // hz + (header >> 9 & 1)
        samples += count
    return samples, offset
