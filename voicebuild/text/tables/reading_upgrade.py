"""Brings a user's copy of a table of release 0.1 up to date in memory, keeping the user's edits.

The normaliser's tables lean on each other, so an old copy of one does not fit today's others.
lexicon/released_rows.json holds a digest of each row of that release, which tells edits from old rows.
"""

import json
import zlib
from collections.abc import Sequence
from functools import cache

from ...resources import LEXICON
from .tsv import Row

_ORDERED = ("readings.tsv", "latin_sounds.tsv")


def row_digest(row: Row) -> str:
    return format(zlib.crc32("\t".join(row.fields).encode()), "08x")


def is_old_copy(table: str, own: Sequence[Row], kit: Sequence[Row]) -> bool:
    """Whether it has most rows of the release, and few of those that have come since."""
    released, has = _released(table), set(map(row_digest, own))
    newer = set(map(row_digest, kit)) - released
    return 2 * len(has & released) > len(released) and 2 * len(has & newer) < len(newer)


def upgraded(table: str, own: Sequence[Row], kit: Sequence[Row]) -> list[Row]:
    """The kit's rows, without those that the user has taken out and with those that the user has added."""
    released, current = _released(table), set(map(row_digest, kit))
    kept = [row for row in own if row_digest(row) in current or row_digest(row) not in released]
    if table not in _ORDERED:
        known = released.union(map(row_digest, own))
        return kept + [row for row in kit if row_digest(row) not in known]  # the first entry wins
    by_digest = {row_digest(row): row for row in kept}
    removed = released.difference(by_digest)
    rows = [by_digest.get(row_digest(row), row) for row in kit if row_digest(row) not in removed]
    # Order decides here, so an added row follows the row of its rule that it followed before.
    last_of_rule: dict[str, Row] = {}
    for row in kept:
        rule, *_ = row.fields
        if row not in rows:
            before = last_of_rule.get(rule)
            rows.insert(rows.index(before) + 1 if before else 0, row)
        last_of_rule[rule] = row
    return rows


@cache
def _released(table: str) -> frozenset[str]:
    return frozenset(json.loads((LEXICON / "released_rows.json").read_bytes()).get(table, "").split())
