import pytest

from voicebuild.resources import LEXICON
from voicebuild.text import FrontEnd


@pytest.fixture(scope="session")
def front_end():
    return FrontEnd.load()


@pytest.fixture
def edit(tmp_path):
    """Changes a copy of one of the kit's tables in tmp_path/mine, and returns `FILE:LINE` of the change."""

    def change(name, old, new):
        path = tmp_path / "mine" / name
        path.parent.mkdir(exist_ok=True)
        source = path if path.exists() else LEXICON / name
        text = source.read_text(encoding="utf-8") if source.exists() else ""
        start = text.index(old) if old else len(text)
        path.write_text(text[:start] + new + text[start + len(old) :], encoding="utf-8")
        line = text[:start].count("\n") + 1
        return f"{path}:{line}"

    change.folder = tmp_path / "mine"
    return change
