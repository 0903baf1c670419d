"""Tells from an audio file's own bookkeeping whether all of it is there.

The decoders play what they find of a file that was cut short, and say nothing.
"""

from collections.abc import Callable
from typing import BinaryIO, Literal

_MOST_CHUNKS = 1000
_LARGEST_OGG_PAGE = 65307
_LAST_OGG_PAGE = 0x04
_MPEG1_KILOBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_MPEG2_KILOBITS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
# The bytes of each type of frame, with its header.
_AMR_FRAMES = (13, 14, 16, 18, 20, 21, 27, 32, 6, 1, 1, 1, 1, 1, 1, 1)
_AMR_WIDE_FRAMES = (18, 24, 33, 37, 41, 47, 51, 59, 61, 6, 1, 1, 1, 1, 1, 1)
_MP4_BOXES = (b"moov", b"mdat", b"moof")
_ASF_FILE_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")


def is_truncated(stream: BinaryIO, size: int) -> bool:
    """FLAC is not judged here: its decoder notices."""
    head = stream.read(12)
    if head[4:8] == b"ftyp":
        return _mp4_is_short(stream, size)
    return any(judge(stream, size) for mark, judge in _JUDGES.items() if head.startswith(mark))


def _at(stream: BinaryIO, offset: int, count: int) -> bytes:
    stream.seek(offset)
    return stream.read(count)


def _number(stream: BinaryIO, offset: int, count: int, order: Literal["little", "big"]) -> int:
    return int.from_bytes(_at(stream, offset, count), order)


def _is_stated(length: int) -> bool:
    """Programs that write to a pipe put a number near 2, or 4, GB where the length belongs."""
    return not (0x7F000000 <= length <= 0x80001000 or 0xFFFF0000 <= length <= 0xFFFFFFFF or length >= 2**62)


def _riff_is_short(stream: BinaryIO, size: int) -> bool:
    """WAV in both byte orders, RF64 and AIFF."""
    order: Literal["little", "big"] = "big" if _at(stream, 0, 4) in (b"RIFX", b"FORM") else "little"
    offset, long_length = 12, 0
    for _ in range(_MOST_CHUNKS):
        if offset + 8 > size:
            return True
        name, length = _at(stream, offset, 4), _number(stream, offset + 4, 4, order)
        if name == b"ds64":
            long_length = _number(stream, offset + 16, 8, order)
        elif name in (b"data", b"SSND"):
            length = long_length or length
            return _is_stated(length) and offset + 8 + length > size
        offset += 8 + length + length % 2
        if offset > size:
            break
    return False


def _wave64_is_short(stream: BinaryIO, size: int) -> bool:
    offset = 40
    for _ in range(_MOST_CHUNKS):
        if offset + 24 > size:
            return True
        length = _number(stream, offset + 16, 8, "little")
        if _at(stream, offset, 4) == b"data":
            return _is_stated(length) and offset + length > size
        offset += max(24, length + -length % 8)
    return False


def _caf_is_short(stream: BinaryIO, size: int) -> bool:
    offset = 8
    for _ in range(_MOST_CHUNKS):
        if offset + 12 > size:
            return offset > size
        if not _is_stated(length := _number(stream, offset + 4, 8, "big")):
            break
        offset += 12 + length
    return False


def _au_is_short(stream: BinaryIO, size: int) -> bool:
    length = _number(stream, 8, 4, "big")
    return _is_stated(length) and _number(stream, 4, 4, "big") + length > size


def _sphere_is_short(stream: BinaryIO, size: int) -> bool:
    lines = [line.split() for line in _at(stream, 0, 1024).splitlines()]
    fields = {line[0]: int(line[2]) for line in lines if len(line) == 3 and line[2].isdigit()}
    frame = fields.get(b"channel_count", 1) * fields.get(b"sample_n_bytes", 1)
    is_packed = any(b"shorten" in word for line in lines for word in line)
    return not is_packed and 1024 + frame * fields.get(b"sample_count", 0) > size


def _asf_is_short(stream: BinaryIO, size: int) -> bool:
    properties = _at(stream, 0, 2**16).find(_ASF_FILE_PROPERTIES)
    return properties >= 0 and _number(stream, properties + 40, 8, "little") > size


def _ogg_is_short(stream: BinaryIO, size: int) -> bool:
    tail = _at(stream, max(0, size - 2 * _LARGEST_OGG_PAGE), 2 * _LARGEST_OGG_PAGE)
    page = tail[max(0, tail.rfind(b"OggS\0")) :]
    if len(page) < 27 or not page[5] & _LAST_OGG_PAGE:
        return True
    segments = page[27 : 27 + page[26]]
    return len(page) < 27 + page[26] + sum(segments)


def _mp4_is_short(stream: BinaryIO, size: int) -> bool:
    """M4A, MP4 and 3GP. Some phones append bytes of their own after the last box."""
    offset, seen = 0, []
    while offset + 8 <= size:
        length, name = _number(stream, offset, 4, "big"), _at(stream, offset + 4, 4)
        length = _number(stream, offset + 8, 8, "big") if length == 1 else length or size - offset
        if length < 8:
            break
        offset += length
        if name in _MP4_BOXES:
            seen.append(name)
            if offset > size:
                return True
    return b"moov" not in seen or b"mdat" not in seen or seen[-1] == b"moof"


def _matroska_is_short(stream: BinaryIO, size: int) -> bool:
    """WebM. A browser leaves the lengths of the outer elements open, so those are entered."""
    offset = 0
    while offset < size:
        head = _at(stream, offset, 12).ljust(12, b"\x80")
        name_width = 9 - head[0].bit_length()
        width = 9 - head[name_width].bit_length() if name_width <= 4 else 9
        if width > 8:
            return False
        all_ones = (1 << 7 * width) - 1
        length = int.from_bytes(head[name_width : name_width + width], "big") & all_ones
        offset += name_width + width + (0 if length == all_ones else length)
        if head.startswith(b"\x18\x53\x80\x67") and length != all_ones:  # the segment, which holds it all
            break
    return offset > size


def _amr_is_short(stream: BinaryIO, size: int) -> bool:
    is_wide = _at(stream, 0, 9) == b"#!AMR-WB\n"
    offset, lengths = (9, _AMR_WIDE_FRAMES) if is_wide else (6, _AMR_FRAMES)
    while offset < size:
        offset += lengths[_number(stream, offset, 1, "big") >> 3 & 15]
    return offset > size


def _mpeg_is_short(stream: BinaryIO, size: int) -> bool:
    """MP3 and bare AAC. Without a Xing or Info frame to state the length, only a cut inside a frame shows."""
    head, offset = _at(stream, 0, 10), 0
    if head.startswith(b"ID3"):
        offset = 10 + sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:])))
    frame = _at(stream, offset, 64)
    tag = max(frame.find(b"Xing"), frame.find(b"Info"))
    if tag >= 0 and len(frame) >= tag + 16 and frame[tag + 7] & 2:
        field = tag + 8 + 4 * (frame[tag + 7] & 1)
        # Some encoders count the ID3 tag and some do not.
        return size < int.from_bytes(frame[field : field + 4], "big")
    if offset >= size:
        return True
    while length := _frame_length(_at(stream, offset, 6)):
        offset += length
    return offset > size


def _frame_length(head: bytes) -> int:
    """Of the AAC or layer III frame that begins so; 0 if none does."""
    if len(head) < 6:
        return 6 if head.startswith(b"\xff") else 0
    header = int.from_bytes(head[:4], "big")
    if header & 0xFFF60000 == 0xFFF00000:
        return int.from_bytes(head[3:], "big") >> 5 & 0x1FFF
    version, bit_rate, rate = header >> 19 & 3, header >> 12 & 15, header >> 10 & 3
    if header & 0xFFE60000 != 0xFFE20000 or version == 1 or bit_rate in (0, 15) or rate == 3:
        return 0
    samples, kilobits = (1152, _MPEG1_KILOBITS) if version == 3 else (576, _MPEG2_KILOBITS)
    hz = (44100, 48000, 32000)[rate] >> {3: 0, 2: 1, 0: 2}[version]
    return 125 * samples * kilobits[bit_rate] // hz + (header >> 9 & 1)


_JUDGES: dict[bytes | tuple[bytes, ...], Callable[[BinaryIO, int], bool]] = {
    (b"RIFF", b"RIFX", b"RF64", b"BW64", b"FORM"): _riff_is_short,
    b"riff": _wave64_is_short,
    b"caff": _caf_is_short,
    b".snd": _au_is_short,
    b"NIST_1A": _sphere_is_short,
    b"\x30\x26\xb2\x75": _asf_is_short,
    b"OggS": _ogg_is_short,
    b"\x1a\x45\xdf\xa3": _matroska_is_short,
    b"#!AMR": _amr_is_short,
    (b"ID3", b"\xff"): _mpeg_is_short,
}
