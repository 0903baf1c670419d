"""The examples in docs/normalization.md hold."""

import re

from support import ROOT
from voicebuild.text.tables.reading_faults import reading_problems

MANUAL = (ROOT / "docs" / "normalization.md").read_text(encoding="utf-8")


def test_the_table_of_readings(say):
    rows = re.findall(r"^\| [^|]+ \| `([^`]+)` \| ([ሀ-፣ ]+) \|$", MANUAL, re.MULTILINE)
    assert len(rows) > 10
    assert [(written, say(written)) for written, _ in rows] == rows


def test_the_new_rule(edited):
    (row,) = re.findall(r"^item\t.*", MANUAL, re.MULTILINE)
    find, _ = edited("readings.tsv", f"{row}\nitem\t<phone>", old="item\t<phone>")
    assert reading_problems(find) == []
