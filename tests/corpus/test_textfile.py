import io
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.errors import InputError
from voicebuild.textfile import LONGEST_LINE, decode, read_text, stream_lines

MARKED = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
lines = st.lists(st.text('ሰላምዓለጤና።፟ab1 \t"', min_size=3, max_size=20), min_size=1, max_size=6)


class Trickle(io.RawIOBase):
    def __init__(self, data, size):
        self.data, self.size = io.BytesIO(data), size

    def read(self, _=-1):
        return self.data.read(self.size)


@given(lines, st.sampled_from(MARKED), st.sampled_from(["", "\ufeff"]), st.sampled_from(["\n", "\r\n", "\r"]))
def test_every_way_of_saving_gives_the_same_text(lines, encoding, mark, ending):
    data = (mark + ending.join(lines) + ending).encode(encoding)
    assert decode(data, "a.txt") == "\n".join(lines) + "\n"


@given(lines, st.sampled_from(MARKED), st.integers(1, 9))
def test_a_stream_may_break_anywhere(lines, encoding, size):
    data = ("\ufeff" + "\r\n".join(lines)).encode(encoding)
    assert list(stream_lines(Trickle(data, size), "input")) == lines


@given(st.binary(max_size=40))
def test_any_bytes_give_clean_text_or_a_message(data):
    try:
        text = decode(data, "a.txt")
    except InputError as error:
        assert str(error).startswith("a.txt:")
    else:
        assert not set(text) & set("\0\r\ufeff")
        text.encode()


def test_a_line_arrives_before_the_stream_ends():
    reader, writer = os.pipe()
    with os.fdopen(reader, "rb") as source, os.fdopen(writer, "wb", buffering=0) as sink:
        sink.write(b"a\n")
        assert next(stream_lines(source, "input")) == "a"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("one\r\ncafé\r\n".encode("cp1252"), r"a.txt:2: the byte 0xE9 .*legacy encoding.*Save it as UTF-8"),
        ("a\nሰላ".encode().decode("cp1252").encode(), r"a.txt:2: .*Western code page"),
        ("a\nb\nሰላም".encode()[:-1], r"a.txt:3: .*cut short"),
        (b"PK\x03\x04rest", "a spreadsheet"),
        (b"RIFF\0\0\0\0WAVEfmt ", "a recording"),
    ],
)
def test_what_cannot_be_read_is_explained(data, message):
    with pytest.raises(InputError, match=message):
        decode(data, "a.txt")


def test_missing_files_folders_and_limits(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "none")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    (tmp_path / "a").write_text("12345")
    assert read_text(tmp_path / "a", 5) == "12345"
    with pytest.raises(InputError, match="limit of 4 bytes"):
        read_text(tmp_path / "a", 4)
    with pytest.raises(InputError, match=r"input:2: .*limit"):
        list(stream_lines(io.BytesIO(b"a\n" + b"b" * (LONGEST_LINE + 1)), "input"))
