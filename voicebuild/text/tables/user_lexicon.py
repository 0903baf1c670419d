"""Changes to a user's lexicon folder: single entries, imported lists, and copies of the kit's tables."""

from collections.abc import Iterable
from pathlib import Path

from ...errors import InputError
from ...files import replace_files
from ...textfile import read_text
from ..pronounce.spelling import GEMINATE_MARK, NO_VOWEL_MARK, unmarked
from ..pronounce.symbols import APOSTROPHES
from .sources import COLUMNS, EMPTY_TABLES, LEARNED, MY_WORDS, TABLE_NAMES, kit_table, table_name
from .tsv import LIMIT_BYTES, parse_table

_TO_GEMINATE_MARK = dict.fromkeys(map(ord, APOSTROPHES), GEMINATE_MARK)


def save_entry(lexicon: Path, marked: str) -> None:
    """Add or replace one of the user's words."""
    if not unmarked(marked).isalpha() or marked.isascii():
        raise InputError(f"{marked!r} is not one word of fidel, so it cannot be saved in the lexicon.")
    save_entries(lexicon, [(marked, "")])


def save_entries(lexicon: Path, entries: Iterable[tuple[str, str]]) -> tuple[int, int]:
    """Save marked words with their notes. Returns how many were added, and how many replaced others."""
    saved = sorted(lexicon.iterdir()) if lexicon.is_dir() else []
    path = next((path for path in saved if table_name(path) == MY_WORDS), lexicon / MY_WORDS)
    text = read_text(path, limit_bytes=LIMIT_BYTES) if path.exists() else EMPTY_TABLES[MY_WORDS]
    lines = text.rstrip("\n").split("\n")
    rows = parse_table(text, path, COLUMNS[MY_WORDS])
    # Rows are written afresh, since a spreadsheet may have saved them with commas.
    lines = [line if line.lstrip('" ').startswith("#") or not line.strip() else "" for line in lines]
    old = {}
    for row in rows:
        lines[row.line - 1] = _line(row.word, row.note)
        old[unmarked(row.word)] = row

    added = replaced = 0
    for marked, note in {unmarked(word): (word, note) for word, note in entries}.values():
        word = marked.translate(_TO_GEMINATE_MARK).rstrip(NO_VOWEL_MARK)
        if (earlier := old.get(unmarked(word))) is None:
            lines.append(_line(word, note))
            added += 1
        else:
            lines[earlier.line - 1] = _line(word, note or earlier.note)
            replaced += earlier.word.translate(_TO_GEMINATE_MARK) != word
    replace_files({path: "\n".join(lines) + "\n"})
    return added, replaced


def copy_tables(lexicon: Path, names: Iterable[str] = ()) -> tuple[list[Path], list[Path]]:
    """Copy the kit's tables out, all by default. Returns those written, and those that were there already."""
    wanted = [name.removesuffix(".tsv") + ".tsv" for name in names]
    for name in wanted:
        if name not in TABLE_NAMES:
            raise InputError(f"there is no table {name}. The tables are: {', '.join(TABLE_NAMES)}.")
    wanted = wanted or [name for name in TABLE_NAMES if name != LEARNED]
    present = {table_name(path): path for path in sorted(lexicon.iterdir())} if lexicon.is_dir() else {}
    texts = {lexicon / name: kit_table(name).text for name in wanted if name not in present}
    replace_files(texts)
    return list(texts), [present[name] for name in wanted if name in present]


def _line(word: str, note: str) -> str:
    return f"{word}\t{' '.join(note.split())}".rstrip("\t")
