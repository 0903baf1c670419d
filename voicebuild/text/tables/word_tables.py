"""Reads the word lists in their order of authority."""

import hashlib
import json
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import icu

from ...errors import InputError, Problem
from ...files import replace_file
from ...scratch import private_folder
from ...storage.checksums import check_seal, seal
from ..pronounce.grammar import ALL_GEMINATES, Pattern
from ..pronounce.pronouncer import Pronouncer
from ..pronounce.spelling import GEMINATE_MARK
from ..pronounce.wordlists import ANY_TYPE, Entry, Source, WordLists
from .notation import RowError, parse_rows
from .sources import ANALYSIS_TABLES, LEARNED, MY_WORDS, VERBS, WORDS, Tables, kit_table
from .tsv import Row

ICU_TRANSFORM = "Amharic-Amharic/Geminate"
_LEAST_COPIED = 2800  # rows: half of the shortest list that a release has had
_LEAST_WITNESS = 4  # letters
_TRUST_IN_USERS = 8  # in cost: enough for the short roots, which the long lists would suggest by chance


class UnfitVerbError(RowError):
    """No class of verb has such a stem."""


class WordRows(NamedTuple):
    source: Source
    rows: list[Row]


def word_rows(tables: Tables, *, with_kit: bool = True) -> list[WordRows]:
    """The rows of the word tables, the least authority first.

    A user's words.tsv is either their own short list or an edited copy of the kit's. In a copy only the
    changes are theirs: the rest must not outrank what the recordings showed.
    """
    is_edited = tables.by_name[WORDS].origin != "kit"
    kit, own = tables.kit_rows(WORDS) if with_kit or is_edited else [], []
    if is_edited:
        own = tables.rows(WORDS)
        kit_words = {row.word for row in kit}
        copied = [row for row in own if row.word in kit_words]
        if len(copied) > _LEAST_COPIED:
            kit, own = copied, [row for row in own if row.word not in kit_words]
    return [
        *[WordRows(Source.KIT, kit)] * with_kit,
        WordRows(Source.LEARNED, tables.rows(LEARNED)),
        WordRows(Source.USER, own + tables.rows(MY_WORDS)),
    ]


def parse_entry(pronouncer: Pronouncer, word: str) -> Entry:
    entry = pronouncer.entry(word)
    spelling = entry.spelling
    if not spelling or not pronouncer.script.letters.issuperset(spelling):
        if len(word.split()) > 1:
            raise RowError(f"{word!r} is more than one word. Put a tab before a note.")
        if spelling.isascii():
            raise RowError(f"{word!r} is not fidel. `voicebuild lexicon import` takes pronunciations in I-X.")
        raise RowError(str(pronouncer.script.refusal(word)))
    return entry


def build_lists(
    pronouncer: Pronouncer, tables: Tables, problems: list[Problem], memo: Path | None = None
) -> None:
    """Fill the pronouncer's empty lists. The slow part is kept for next time: in `memo`, if that is given."""
    lists, key = pronouncer.lists, _memo_key(tables)
    if memo is None and (folder := private_folder()):
        memo = folder / f"word-lists-{key[0]}.json"  # so that edited tables leave at most 16 files
    if memo and (remembered := _recall(memo, key)):
        for part, content in zip(lists, remembered, strict=True):
            part.update(content)  # type: ignore[attr-defined]
    else:
        _add_standard_lists(pronouncer, tables, problems)
        if memo and not problems:
            with suppress(OSError):  # a full disk is no reason to fail here
                replace_file(
                    memo, seal(json.dumps({"key": key, "lists": lists}, ensure_ascii=False).encode())
                )

    for source, rows in word_rows(tables, with_kit=False):
        entries = parse_rows(rows, lambda row: parse_entry(pronouncer, row.word), problems)
        lists.add_words(entries, source)
        # One speaker's word, heard a few times, is no ground for changing a whole verb.
        if source == Source.USER:
            _learn_roots(pronouncer, entries, source)
    if tables.by_name[VERBS].origin != "kit":
        copied = {row.fields[:2] for row in tables.kit_rows(VERBS)}
        own_verbs = [row for row in tables.rows(VERBS) if row.fields[:2] not in copied]
        lists.add_roots(_verb_types(pronouncer, own_verbs, problems), Source.USER)


def _add_standard_lists(pronouncer: Pronouncer, tables: Tables, problems: list[Problem]) -> None:
    known, kit_rows = pronouncer.script.letters, dict(word_rows(tables))[Source.KIT]
    layers = {
        Source.ICU: [
            entry for entry in map(pronouncer.entry, icu_words()) if known.issuperset(entry.spelling)
        ],
        Source.KIT: parse_rows(kit_rows, lambda row: parse_entry(pronouncer, row.word), problems),
    }
    # The user's own analysis, or one copied from an earlier release, need not fit every verb of the kit's.
    is_all_kit = all(tables.by_name[name].origin == "kit" for name in (VERBS, *ANALYSIS_TABLES))
    verb_problems = problems if is_all_kit else []
    pronouncer.lists.add_roots(_verb_types(pronouncer, tables.kit_rows(VERBS), verb_problems), Source.KIT)
    for source, entries in layers.items():
        pronouncer.lists.add_words(entries, source)
        _learn_roots(pronouncer, entries, source)


def _memo_key(tables: Tables) -> str:
    texts = [
        f"{table.origin} {table.text}"
        for name, table in tables.by_name.items()
        if name not in (MY_WORDS, LEARNED)
    ]
    texts += [kit_table(WORDS).text, kit_table(VERBS).text, icu_credit()]
    code = b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    return hashlib.sha256("\0".join(texts).encode() + code).hexdigest()


def _recall(memo: Path, key: str) -> list[Any] | None:
    try:
        data = memo.read_bytes()
        check_seal(data, memo)
        fields = json.loads(data)
        return fields["lists"] if fields["key"] == key else None
    except (OSError, ValueError, LookupError, TypeError, InputError):
        return None


def _learn_roots(pronouncer: Pronouncer, entries: list[Entry], source: Source) -> None:
    lists = pronouncer.lists
    limit = int(pronouncer.grammar.settings["root evidence"])
    if source <= Source.KIT:
        # These lists are full of nouns that look like verbs. Only a long word with a geminate is a witness.
        entries = [e for e in entries if len(e.spelling) >= _LEAST_WITNESS and e.marks & ALL_GEMINATES]
    allowance = _TRUST_IN_USERS * (source == Source.USER)
    types: dict[str, set[str]] = {}
    for entry in entries:
        reading = pronouncer.analyser.read_marked_verb(entry.key, entry.marks, lists)
        if not (reading and isinstance(reading.basis, Pattern) and reading.basis.root):
            continue
        if reading.cost <= limit + allowance * bool(reading.basis.marks):
            types.setdefault(reading.root, set()).update(reading.basis.verb_type)
    # Nor may they overrule verbs.tsv, which gives the types outright.
    lists.add_roots(_joined(types), Source.ICU if source == Source.KIT else source)


def verb_root(pronouncer: Pronouncer, verb: str) -> str:
    entry = parse_entry(pronouncer, verb)
    reading = pronouncer.analyser.read_marked_verb(entry.key, entry.marks, WordLists.empty())
    if reading is None or not isinstance(reading.basis, Pattern) or not reading.basis.root:
        raise UnfitVerbError(f"{verb} fits no stem of verb_stems.tsv. Check that its geminate is marked.")
    return reading.root


def _verb_types(pronouncer: Pronouncer, rows: list[Row], problems: list[Problem]) -> dict[str, str]:
    types: dict[str, set[str]] = {}

    def parse(row: Row) -> None:
        if row.type not in ("", *pronouncer.grammar.type_costs):
            raise RowError(f"the type is {row.type!r}. Write {' or '.join(pronouncer.grammar.type_costs)}.")
        types.setdefault(verb_root(pronouncer, row.verb), set()).update(row.type)

    parse_rows(rows, parse, problems)
    return _joined(types)


def _joined(types: dict[str, set[str]]) -> dict[str, str]:
    return {root: "".join(sorted(found)) or ANY_TYPE for root, found in types.items()}


@cache
def icu_words() -> list[str]:
    rules = icu.Transliterator.createInstance(ICU_TRANSFORM).toRules(False)
    return [word for word in re.findall(r"> (\S+);", rules) if GEMINATE_MARK in word]


def icu_credit() -> str:
    return (
        f"Geminated words from the transform {ICU_TRANSFORM} of ICU {icu.ICU_VERSION}, "
        "copyright Unicode, Inc., under the Unicode License v3 (https://www.unicode.org/license.txt)."
    )
