from contextlib import nullcontext
from pathlib import Path

import pytest

from voicebuild import files


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (9, b"old")])
def test_a_file_that_is_held_for_a_moment_is_still_replaced(tmp_path, monkeypatch, refusals, content):
    path, replace, held = tmp_path / "a", Path.replace, iter([True] * refusals)
    path.write_bytes(b"old")

    def replace_unless_held(source, target):
        if next(held, False):
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(files, "_RETRIES", 3)
    monkeypatch.setattr(Path, "replace", replace_unless_held)
    with nullcontext() if content == b"new" else pytest.raises(PermissionError):
        files.replace_file(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [content]
