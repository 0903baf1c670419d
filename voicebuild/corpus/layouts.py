"""Finds the lists that a corpus's folder stands for."""

import re
from itertools import islice
from pathlib import Path

from ..errors import InputError
from .folders import Listing, is_generated, listing_of, walk
from .lists import kaldi, read_rows
from .lists.rows import FIDEL, Row
from .lists.transcripts import paired_count, transcripts_in

# The first that is there is the whole corpus. Common Voice's validated.tsv holds its train, dev and test.
_WHOLE_LISTS = (
    "txt.done.data", "metadata.csv", "metadata.tsv", "metadata.jsonl", "metadata.xlsx",
    "validated.tsv", kaldi.TEXT, "manifest.jsonl",
)  # fmt: skip
_SPLIT_LIST = re.compile(r"(.*[-_.])?(train|dev|val|valid|validation|test|eval)([-_.].*)?\.(tsv|csv|jsonl?)")
_LIST_SUFFIXES = (".data", ".csv", ".tsv", ".xlsx", ".jsonl", ".json", ".psv", ".parquet")
_AMHARIC = re.compile(r"am|amh|am[-_]et|amharic", re.IGNORECASE)
_MOST_NOTES = 3  # text files beside a list; more are transcripts
_DEEPEST_LIST = 4


def find_lists(path: Path) -> list[Path]:
    """The lists, or the one folder of transcripts, that the user means by `path`."""
    if not path.is_dir():
        is_table = path.name in kaldi.TABLES and (path.parent / kaldi.TEXT).is_file()
        return [path.parent / kaldi.TEXT if is_table else path]
    top = listing_of(path)
    if found := standard_lists(top):
        return found
    if "txt" in top.folders:
        return [path / "txt"]
    texts = list(transcripts_in(top).values())
    listings = list(walk(path))
    paired = sum(map(paired_count, listings))
    if max(len(texts), paired) > _MOST_NOTES:
        return [path]
    if found := _other_lists(top, texts) or _lists_below(top, _DEEPEST_LIST):
        return found
    # Reading a list that is faulty says what is wrong with it.
    faulty = [listing.folder / name for listing in listings for name in filter(_may_be_list, listing.files)]
    return faulty[:1] if faulty and not paired and not texts else [path]


def standard_lists(listing: Listing) -> list[Path]:
    """Those whose names tell what they are."""
    folder, files = listing.folder, {name.lower(): name for name in listing.files}
    if "etc" in listing.folders and (folder / "etc" / "txt.done.data").is_file():
        return [folder / "etc" / "txt.done.data"]
    whole = [files[name] for name in _WHOLE_LISTS if name in files]
    splits = [name for lower, name in files.items() if _SPLIT_LIST.fullmatch(lower)]
    return [folder / name for name in whole[:1]] or list(filter(_holds_prompts, map(folder.joinpath, splits)))


def _lists_below(above: Listing, depth: int) -> list[Path]:
    """Of splits and sittings that have a folder each; in a corpus of many languages, only Amharic's."""
    found = []
    for name in list(filter(_AMHARIC.fullmatch, above.folders)) or above.folders:
        if depth and not is_generated(listing := listing_of(above.folder / name)):
            found += standard_lists(listing) or _other_lists(listing, []) or _lists_below(listing, depth - 1)
    return found


def _other_lists(listing: Listing, texts: list[Path]) -> list[Path]:
    named = [listing.folder / name for name in filter(_may_be_list, listing.files)]
    found = list(filter(_holds_prompts, named)) or list(filter(_holds_prompts, texts))
    if len(found) > 1:
        names = ", ".join(path.name for path in found[:5]) + ", ..." * bool(found[5:])
        raise InputError.at(listing.folder, None, f"there are several prompt lists here: {names}. Name one.")
    return found


def _may_be_list(name: str) -> bool:
    return name.lower().endswith(_LIST_SUFFIXES)


def _holds_prompts(path: Path) -> bool:
    """A text file needs several, since a transcript may begin with a number."""
    try:
        rows = [row for row in islice(read_rows(path), 50) if isinstance(row, Row) and FIDEL.search(row.text)]
    except InputError:
        return bool(_SPLIT_LIST.fullmatch(path.name.lower())) and path.suffix.lower() != ".json"
    return len(rows) >= (2 if path.suffix.lower() in (".txt", ".lab") else 1)
