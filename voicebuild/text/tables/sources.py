"""Decides which copy of each table counts: the kit's, the user's, or the one in a voice."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Problem
from ...resources import LEXICON
from ...textfile import read_text
from ..normalize import Normalizer
from ..pronounce.grammar import STAGES
from ..pronounce.spelling import unmarked
from .stored import FOLDER
from .tsv import LIMIT_BYTES, Row, parse_table

WORDS, MY_WORDS, LEARNED, VERBS, SETTINGS = (
    f"{name}.tsv" for name in ("words", "my_words", "learned", "verbs", "settings")
)
HOMOGRAPHS, CUES = "homographs.tsv", "cues.tsv"
ANALYSIS_TABLES = ("prefixes.tsv", "suffixes.tsv", "verb_stems.tsv")
RECORD = "tables.json"  # in a voice: where each table came from, and its digest as written

_ORIGINS = ("kit", "user", "voice", "recordings")
_RULE_COLUMNS = ("rule", "set", "change", "context", "examples")
_AFFIX_COLUMNS = ("forms", "from", "to", "cost", "examples")
VERB_FORMS = (
    *("perfect", "imperfect", "jussive", "imperative", "gerund"),
    *("infinitive", "agent", "instrument", "derived"),
)
COLUMNS = {
    "phones.tsv": ("phone", "manner", "place", "voicing", "height", "rounded", "sonority", "long"),
    "classes.tsv": ("class", "members"),
    "letters.tsv": ("letters", "consonant", "vowels"),
    SETTINGS: ("setting", "value"),
    **{f"{stage}.tsv": _RULE_COLUMNS for stage in STAGES},
    "prefixes.tsv": _AFFIX_COLUMNS,
    "suffixes.tsv": _AFFIX_COLUMNS,
    "stems.tsv": ("stem", "form", "letters", "cost"),
    "verb_stems.tsv": ("class", "root", "type", "cost", "unseen", *VERB_FORMS, "examples"),
    HOMOGRAPHS: ("reading", "context", "examples"),
    CUES: ("set", "words", "except"),
    "phrasing.tsv": ("word", "forms", "odds", "note"),
    VERBS: ("verb", "type", "note"),
    **dict.fromkeys((WORDS, MY_WORDS, LEARNED), ("word", "note")),
}
TABLE_NAMES = (*COLUMNS, *Normalizer.TABLES)

_MARKS_NOTE = """\
# One word a line, with U+135F or an apostrophe after each letter whose consonant is long. A word with no mark
# has no geminate. U+135E after a letter forces its ix, and U+135D forbids it. A second column is a note.
"""
EMPTY_TABLES = {
    MY_WORDS: "# Your own words. They count before every other list.\n" + _MARKS_NOTE,
    LEARNED: "# What the recordings showed. Only your own words count before these.\n" + _MARKS_NOTE,
}


class Table(NamedTuple):
    path: Path
    text: str
    origin: str  # "kit", "user" (from --lexicon), "voice" (edited in a voice) or "recordings"

    def is_saved_at(self, path: Path) -> bool:
        return path.is_file() and _read(path, self.origin).text == self.text


class Tables(NamedTuple):
    by_name: dict[str, Table]
    strays: list[Problem]  # files in the user's folder that are not read

    def rows(self, name: str) -> list[Row]:
        table = self.by_name[name]
        return parse_table(table.text, table.path, COLUMNS[name])

    def kit_rows(self, name: str) -> list[Row]:
        table = kit_table(name)
        return parse_table(table.text, table.path, COLUMNS[name])

    def path(self, name: str) -> Path:
        return self.by_name[name].path

    def with_learned(self, words: Iterable[str]) -> "Tables":
        """New findings replace older ones, but not those in a table that the user has reviewed."""
        old = self.by_name[LEARNED]
        known = {unmarked(row.word): row.word for row in self.rows(LEARNED)}
        found = {unmarked(word): word for word in words}
        if old.origin in ("kit", "recordings"):
            lines = [word for _, word in sorted((known | found).items())]
            new = Table(old.path, EMPTY_TABLES[LEARNED] + _as_lines(lines), "recordings")
        else:
            lines = [word for spelling, word in sorted(found.items()) if spelling not in known]
            new = old._replace(text=old.text.rstrip("\n") + "\n" + _as_lines(lines))
        return self._replace(by_name=self.by_name | {LEARNED: new})

    def record(self) -> str:
        fields = {name: [table.origin, _digest(table.text)] for name, table in self.by_name.items()}
        return json.dumps(fields, indent=1) + "\n"


def kit_table(name: str) -> Table:
    if name in EMPTY_TABLES:
        return Table(Path(name), EMPTY_TABLES[name], "kit")
    return _read(LEXICON / name, "kit")


def table_name(path: Path) -> str | None:
    """The table that a file would be, or None if it is no table at all."""
    if path.name.startswith((".", "~")) or path.suffix.lower() not in (".tsv", ".txt", ".csv", ".xlsx"):
        return None
    # Notepad and Excel add .txt to the name that they are given.
    return path.name.lower().removesuffix(".txt").removesuffix(".csv").removesuffix(".tsv") + ".tsv"


def find_tables(lexicon: Path | None, voice: Path | None = None, *, updating: bool = False) -> Tables:
    """The kit's tables, overlaid by the user's, and by those that were edited in `voice`.

    When `updating` a voice rather than building it again, its learned words are kept too, and so are the
    user's earlier tables unless `lexicon` replaces them.
    """
    in_voice = _voice_tables(voice) if voice else {}
    if voice and lexicon and lexicon.resolve() == (voice / FOLDER).resolve():
        lexicon, updating = None, True
    users, strays = _user_tables(lexicon) if lexicon else ({}, [])
    kept = {"voice", "recordings" if updating else "", "user" if updating and not lexicon else ""}
    chosen = {}
    for name in TABLE_NAMES:
        own, given = in_voice.get(name), users.get(name)
        if own and given and own.origin == "voice" and own.text != given.text:
            message = f"you edited this table, and {given.path} would replace it."
            raise InputError.at(own.path, None, f"{message} Move your edits there, then delete this file.")
        chosen[name] = given or (own if own and own.origin in kept else kit_table(name))
    return Tables(chosen, strays)


def users_tables(voice: Path, origin: str = "user") -> list[Path]:
    """The tables of a voice that came from --lexicon or, with the origin "voice", were edited there."""
    return [table.path for table in _voice_tables(voice).values() if table.origin == origin]


def voice_tables(voice: Path) -> Tables:
    """The tables as they lie in a voice."""
    found = _voice_tables(voice)
    return Tables({name: found.get(name) or kit_table(name) for name in TABLE_NAMES}, [])


def _voice_tables(voice: Path) -> dict[str, Table]:
    folder = voice / FOLDER
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
        record = {name: (origin, digest) for name, (origin, digest) in record.items() if origin in _ORIGINS}
    except (OSError, ValueError, TypeError, RecursionError):
        record = {}
    tables = {}
    for name in TABLE_NAMES:
        if (folder / name).is_file():
            origin, digest = record.get(name, ("kit", ""))
            table = _read(folder / name, origin)
            if _digest(table.text) != digest:
                table = table._replace(origin="kit" if table.text == kit_table(name).text else "voice")
            tables[name] = table
    return tables


def _user_tables(lexicon: Path) -> tuple[dict[str, Table], list[Problem]]:
    if not lexicon.is_dir():
        what = "this is a file, not a folder" if lexicon.exists() else "there is no such folder"
        remedy = "Make one with `voicebuild lexicon copy` or `voicebuild lexicon import`."
        raise InputError.at(lexicon, None, f"{what} of tables. {remedy}")
    tables: dict[str, Table] = {}
    strays = []
    for path in sorted(lexicon.iterdir()):
        if (name := table_name(path)) is None:
            continue
        if name in tables:
            raise InputError.at(path, None, f"{tables[name].path.name} is the same table. Keep only one.")
        if name in TABLE_NAMES:
            tables[name] = _read(path, "user")
        elif not (LEXICON / name).exists():
            remedy = f"Words go in {MY_WORDS}: add these with `voicebuild lexicon import`."
            strays.append(Problem(path, None, f"no table has this name, so the file is not read. {remedy}"))
    if strays and not tables:
        raise InputError.listing(strays)
    return tables, strays


def _read(path: Path, origin: str) -> Table:
    return Table(path, read_text(path, limit_bytes=LIMIT_BYTES), origin)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _as_lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
