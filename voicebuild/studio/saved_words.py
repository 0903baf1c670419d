"""The words saved on the Try page, and how they get into a voice."""

from pathlib import Path

from ..text import FrontEnd
from ..text.pronounce.spelling import unmarked
from ..text.tables.sources import COLUMNS, MY_WORDS, RECORD, find_tables, table_name, voice_tables
from ..text.tables.stored import FOLDER
from ..text.tables.tsv import read_table
from ..text.tables.user_lexicon import save_entries, save_entry
from .messages import StudioError, message
from .workspace import Workspace, as_command, shown

_LAST_BUILT = "last_built_tables.json"  # the voice's record of its tables, as the Build page last left it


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
            raise StudioError("try.not_a_word", at=(path, row.line), word=row.word)
    return front_end.with_users_words(row.word for row in rows)


def lexicon_for_build(workspace: Workspace) -> Path | None:
    """The folder that gives the next build the saved words, and loses none that the voice has."""
    lexicon, voice = workspace.folder.inside(workspace.lexicon), workspace.voice
    if (voice / FOLDER).is_dir():
        with workspace.folder.locked():
            _take_over_tables(workspace)
            own_words = voice_tables(voice).by_name[MY_WORDS]
            if own_words.origin == "voice" and (saved := words_file(lexicon)).exists():
                # The build refuses two differing lists of words, so each gets those of the other.
                rows = read_table(saved, COLUMNS[MY_WORDS])
                save_entries(
                    workspace.folder.inside(own_words.path).parent, [(row.word, row.note) for row in rows]
                )
                workspace.folder.write(saved, own_words.path.read_bytes())
    return lexicon if any(map(table_name, lexicon.glob("*"))) else None


def note_built_lexicon(workspace: Workspace) -> None:
    workspace.folder.write(workspace.own / _LAST_BUILT, (workspace.voice / FOLDER / RECORD).read_bytes())


def _take_over_tables(workspace: Workspace) -> None:
    """From a voice that was built in a terminal with another --lexicon. The studio's own entries win."""
    record, noted = workspace.voice / FOLDER / RECORD, workspace.own / _LAST_BUILT
    if not record.exists() or (noted.exists() and noted.read_bytes() == record.read_bytes()):
        return
    theirs, present = voice_tables(workspace.voice), set(map(table_name, workspace.lexicon.glob("*")))
    for name, table in theirs.by_name.items():
        if table.origin == "user" and name not in present:
            workspace.folder.write(workspace.lexicon / name, table.text.encode())
        elif table.origin == "user" and name == MY_WORDS:
            saved = workspace.folder.inside(words_file(workspace.lexicon))
            known = {unmarked(row.word) for row in read_table(saved, COLUMNS[MY_WORDS])}
            if others := [
                (row.word, row.note) for row in theirs.rows(name) if unmarked(row.word) not in known
            ]:
                save_entries(workspace.lexicon, others)


def steps_into_voice(workspace: Workspace, voice: Path | None) -> dict[str, str]:
    """What to type, by its purpose."""
    if voice is None:
        return {message("try.step_build"): workspace.build_command()}
    update = f"voicebuild rules --voice {_quoted(voice)}"
    if _has_other_edits(voice, workspace.lexicon):
        words = _quoted(words_file(workspace.lexicon))
        merge = f"voicebuild lexicon import {words} --lexicon {_quoted(voice / FOLDER)}"
        return {message("try.step_merge"): f"{merge}\n{update}"}
    option = f"--lexicon {_quoted(workspace.lexicon)}"
    return {
        message("try.step_update"): f"{update} {option}",
        message("try.step_keep"): option,
    }


def _quoted(path: Path) -> str:
    return as_command(shown(path))


def _has_other_edits(voice: Path, lexicon: Path) -> bool:
    """Whether `rules --lexicon` with the studio's folder would take something away from the voice."""
    theirs, ours = find_tables(None, voice, updating=True), find_tables(lexicon)
    own_words = {unmarked(row.word) for row in ours.rows(MY_WORDS)}
    if theirs.by_name[MY_WORDS].origin == "voice" or any(
        unmarked(row.word) not in own_words for row in theirs.rows(MY_WORDS)
    ):
        return True
    return any(table.origin == "user" != ours.by_name[name].origin for name, table in theirs.by_name.items())
