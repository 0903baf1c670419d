"""The sentences, words and minimal pairs of lexicon/listening.tsv."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from ... import resources
from ...text.pronounce.spelling import GEMINATE_MARK, unmarked
from ...text.tables.tsv import Row, read_table
from ..messages import StudioError
from .ratings import SCORES

TABLE = "listening.tsv"


class Item(NamedTuple):
    test: str
    text: str
    meaning: str = ""

    @property
    def id(self) -> str:
        """From the text, so that a recording stays with its item when the table is edited."""
        return f"{self.test}_{hashlib.sha256(self.text.encode()).hexdigest()[:8]}"


def read_material(lexicon: Path) -> list[Item]:
    """The user's table or else the kit's. The two items of a pair are adjacent, the short one first."""
    path = lexicon / TABLE if (lexicon / TABLE).exists() else resources.LEXICON / TABLE
    items: list[Item] = []
    pairs: dict[str, list[Row]] = {}
    for row in read_table(path, Item._fields):
        if row.test not in SCORES or not row.text:
            raise StudioError("listen.bad_row", at=(path, row.line), tests=", ".join(SCORES))
        if row.test == "pairs":
            pairs.setdefault(unmarked(row.text), []).append(row)
        else:
            items.append(Item(*row.fields))
    for spelling, rows in pairs.items():
        pair = [Item(row.test, row.text.replace("'", GEMINATE_MARK), row.meaning) for row in rows]
        pair.sort(key=lambda item: item.text.count(GEMINATE_MARK))
        if len(pair) != 2 or pair[0].text.count(GEMINATE_MARK) == pair[1].text.count(GEMINATE_MARK):
            raise StudioError("listen.bad_pair", at=(path, rows[-1].line), word=spelling)
        items += pair
    return list(dict.fromkeys(items))
