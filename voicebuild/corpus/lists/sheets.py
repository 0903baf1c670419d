"""Excel workbooks (.xlsx)."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import InputError, Problem
from .columns import Record, find_headings, table_rows
from .delimited import delimited_rows
from .rows import FIDEL, Row

_LARGEST_UNPACKED = 128 * 2**20  # bytes
_MOST_COLUMNS = 64


def is_workbook(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def workbook_rows(path: Path) -> Iterator[Row | Problem]:
    """From each visible sheet that holds prompts. A row's number serves as its line."""
    sheets = _read_sheets(path)
    lists = [name for name, records in sheets.items() if find_headings(records) or _holds_prompts(records)]
    for name in lists or list(sheets)[:1]:
        where = path.with_name(f"{path.name}[{name}]") if len(lists) > 1 else path
        records = sheets[name]
        if all(len(cells) == 1 for _, cells in records):  # a list that was pasted into the first column
            lines = {line: " ".join(cells[0].splitlines()) for line, cells in records}
            yield from delimited_rows("\n".join(lines.get(n + 1, "") for n in range(max(lines))), where)
        else:
            width = max(len(cells) for _, cells in records)
            padded = [Record(line, cells + [""] * (width - len(cells))) for line, cells in records]
            yield from table_rows(padded, "\t", where)


def _holds_prompts(records: Sequence[Record]) -> bool:
    rows = ("".join(cells) for _, cells in records if len(cells) > 1)
    return sum(bool(FIDEL.search(row) and re.search(r"\d", row)) for row in rows) > len(records) / 2


def _read_sheets(path: Path) -> dict[str, list[Record]]:
    import openpyxl  # a fifth of a second, which other lists are spared

    with zipfile.ZipFile(path) as archive:
        if (
            sum(part.file_size for part in archive.infolist() if "media" not in part.filename)
            > _LARGEST_UNPACKED
        ):
            message = f"this workbook unpacks to more than the limit of {_LARGEST_UNPACKED // 2**20} MB."
            raise InputError.at(path, None, f"{message} Save the sheet of prompts alone.")
    sheets = {}
    try:
        with path.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that it does not keep
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = enumerate(map(_cells, sheet.iter_rows(values_only=True)), 1)
                records = [Record(line, cells) for line, cells in rows if cells]
                if records and sheet.sheet_state == "visible":
                    sheets[sheet.title] = records
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError.at(path, None, "this workbook is damaged. Open it and save it again.") from None
    return sheets


def _cells(values: Sequence[object]) -> list[str]:
    cells = [_as_text(value) for value in values[:_MOST_COLUMNS]]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _as_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).replace("_x000D_", " ").replace("\ufeff", "").strip()
