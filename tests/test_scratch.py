"""The kit's own compiled tables, kept between runs."""

import tempfile

import pytest

from voicebuild.scratch import private_folder
from voicebuild.text import FrontEnd


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return private_folder()


def test_a_folder_that_others_can_open_or_a_link_is_not_used(folder, tmp_path):
    folder.chmod(0o770)
    assert private_folder() is None
    folder.rmdir()
    (tmp_path / "elsewhere").mkdir(0o700)
    folder.symlink_to(tmp_path / "elsewhere")
    assert private_folder() is None


def test_the_word_lists_are_the_same_fresh_remembered_and_after_damage(folder):
    fresh = FrontEnd.load().lists
    [memo] = folder.iterdir()
    written, data = memo.stat().st_mtime_ns, memo.read_bytes()
    assert FrontEnd.load().lists == fresh and memo.stat().st_mtime_ns == written
    memo.write_bytes(data[: len(data) // 2])
    assert FrontEnd.load().lists == fresh and memo.read_bytes() == data
