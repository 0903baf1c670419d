"""Reads lexicon/phrasing.tsv."""

from itertools import groupby

from ..phoneset import PhoneSet
from ..storage.phrasing import ANY, FORM, Cue
from ..text.tables.sources import Tables, kit_table
from ..text.tables.tsv import Row, parse_table

TABLE, COLUMNS = "phrasing.tsv", ("word", "forms", "odds", "note")
SIDES = ("before", "after")
MOST_ODDS = 10


def phrase_cues(tables: Tables | None, phoneset: PhoneSet) -> list[Cue]:
    table = (tables and tables.by_name.get(TABLE)) or kit_table(TABLE)
    # The kit's forms simply never match where the user has taken a phone away.
    known = None if table.origin == "kit" else {*phoneset.names, ANY}
    return [_cue(row, known) for row in parse_table(table.text, table.path, COLUMNS)]


def _cue(row: Row, known: set[str] | None) -> Cue:
    if (side := row.word.lower()) not in SIDES:
        raise row.error(f"the word is `before` or `after` the pause, not {row.word!r}.")
    try:
        odds = float(row.odds.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        odds = float("nan")
    if not abs(odds) <= MOST_ODDS:
        raise row.error(f"the odds must be a number from -{MOST_ODDS} to {MOST_ODDS}, not {row.odds!r}.")
    forms = []
    for written in row.forms.rstrip(",").split(","):
        phones = [phone for phone, _ in groupby(written.replace(ANY, f" {ANY} ").split())]
        if not FORM.fullmatch(form := " ".join(phones)) or (known and not known.issuperset(phones)):
            message = (
                f"{written.strip()!r} is not a form. Write phones between spaces, with at most one {ANY}."
            )
            raise row.error(message)
        forms.append(form)
    return Cue(side == "after", tuple(forms), odds)
