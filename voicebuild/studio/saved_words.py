"""The words saved on the Try page, and how they get into a voice."""

import shlex
from pathlib import Path

from ..text import FrontEnd
from ..text.pronounce.spelling import unmarked
from ..text.tables.sources import COLUMNS, MY_WORDS, find_tables, table_name
from ..text.tables.stored import FOLDER
from ..text.tables.tsv import read_table
from ..text.tables.user_lexicon import save_entry
from .workspace import Workspace, shown


def words_file(lexicon: Path) -> Path:
    """Under the name that it has, to which Notepad may have added."""
    return next(
        (path for path in sorted(lexicon.glob("*")) if table_name(path) == MY_WORDS), lexicon / MY_WORDS
    )


def save_word(workspace: Workspace, marked: str) -> None:
    with workspace.folder.locked():
        workspace.folder.inside(workspace.lexicon)
        workspace.folder.inside(words_file(workspace.lexicon))
        save_entry(workspace.lexicon, marked)
        workspace.keep_prompts()  # the build command that the page shows names them


def with_saved_words(front_end: FrontEnd, lexicon: Path) -> FrontEnd:
    if not (path := words_file(lexicon)).exists():
        return front_end
    rows = read_table(path, COLUMNS[MY_WORDS])
    for row in rows:
        if not unmarked(row.word) or not front_end.script.letters.issuperset(unmarked(row.word)):
            raise row.error(f"{row.word!r} is not one word of fidel. Correct or delete the line.")
    return front_end.with_users_words(row.word for row in rows)


def steps_into_voice(workspace: Workspace, voice: Path | None) -> dict[str, str]:
    """What to type, by its purpose."""
    if voice is None:
        return {"A voice gets it when you build with:": workspace.build_command()}
    update = f"voicebuild rules --voice {_quoted(voice)}"
    if _has_other_edits(voice, workspace.lexicon):
        words = _quoted(words_file(workspace.lexicon))
        merge = f"voicebuild lexicon import {words} --lexicon {_quoted(voice / FOLDER)}"
        return {"The voice has lexicon edits of its own. To add yours to them:": f"{merge}\n{update}"}
    option = f"--lexicon {_quoted(workspace.lexicon)}"
    return {
        "To put it into the voice, without building again:": f"{update} {option}",
        "To keep it in later builds, add to the build command:": option,
    }


def _quoted(path: Path) -> str:
    return shlex.quote(shown(path))


def _has_other_edits(voice: Path, lexicon: Path) -> bool:
    """Whether `rules --lexicon` with the studio's folder would take something away from the voice."""
    theirs, ours = find_tables(None, voice, updating=True), find_tables(lexicon)
    own_words = {unmarked(row.word) for row in ours.rows(MY_WORDS)}
    if theirs.by_name[MY_WORDS].origin == "voice" or any(
        unmarked(row.word) not in own_words for row in theirs.rows(MY_WORDS)
    ):
        return True
    return any(table.origin == "user" != ours.by_name[name].origin for name, table in theirs.by_name.items())
