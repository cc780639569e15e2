"""One sheet of an xlsx, xls or ods workbook, as a table."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, listed
from duckmbe.readers.cells import Rows
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.layouts import edges_of_table
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.packing import damage_explained
from duckmbe.readers.source import MOST_HELD_BYTES, Source, chunks_of, too_large
from duckmbe.readers.table import Origin, Table

_MOST_CELLS = 50_000_000
_BATCH_CELLS = 200_000
_CELL_PLACE = re.compile(rb"""[<:]c [^>]{0,99}?\br=["']([A-Za-z]{1,9})([0-9]{1,18})""")
_ADVICE = "Save the sheet as CSV."


def workbook(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    file = source.seekable_file("a workbook")
    with damage_explained():
        _check_size(file)
    file.seek(0)
    name, sheet = _sheet(file, options)
    notes.add(f'sheet "{name}"')
    notes.skipped["lines by request"] += options.skip
    table = Table(
        _parts(sheet[options.skip :], 1 + options.skip), Origin(source.name), options, notes
    )
    return edges_of_table(table, options, notes)


def _check_size(file: IO[bytes]) -> None:
    """The library sets memory aside for all cells up to the last, and cannot fail gently."""
    if file.seek(0, 2) > MOST_HELD_BYTES:
        raise too_large("a workbook", _ADVICE, MOST_HELD_BYTES)
    if not zipfile.is_zipfile(file):
        return
    archive = zipfile.ZipFile(file)
    if sum(entry.file_size for entry in archive.infolist()) > MOST_HELD_BYTES:
        raise too_large("a workbook", _ADVICE, MOST_HELD_BYTES)
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("no spreadsheet packs its parts in this way")
        n_rows, n_columns, text = 0, 0, b""
        for chunk in chunks_of(archive.open(entry)):  # a part longer than it says fails here
            if places := _CELL_PLACE.findall(text := text[-200:] + chunk):
                n_rows = max(n_rows, max(int(row) for _, row in places))
                n_columns = max(n_columns, *map(_column_number, {name for name, _ in places}))
        if n_rows * n_columns > _MOST_CELLS:
            raise DuckmbeError(
                f"a sheet spans {n_rows:,} rows and {n_columns:,} columns, over {_MOST_CELLS:,}"
                f" cells. Clear the cells far outside the table. Or else: {_ADVICE}"
            )


def _column_number(letters: bytes) -> int:
    return sum((letter % 32) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet(file: IO[bytes], options: ReadOptions) -> tuple[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(file)
        names = book.sheet_names
        wanted = [name for name in names if (options.sheet or name).lower() == name.lower()]
        filled = [
            (name, sheet) for name in wanted if (sheet := book.get_sheet_by_name(name)).height
        ]
        if len(filled) == 1:
            return filled[0][0], filled[0][1].to_python(skip_empty_area=False)
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as cause:  # a panic in the library is no Exception
        raise DuckmbeError(f"the workbook cannot be read ({cause}). Save it again.") from None
    if wanted and not filled:
        return wanted[0], []
    choices = [Choice(sheet=name) for name in [name for name, _ in filled] or names][:3]
    raise Doubt(f"its sheets are {listed(names)}.", *choices)


def _parts(sheet: list[list[Any]], first_line: int) -> Iterator[Rows]:
    step = 1 + _BATCH_CELLS // max(len(sheet[0]) if sheet else 0, 1)
    for first in range(0, len(sheet), step):
        lists = [list(map(_cell_text, row)) for row in sheet[first : first + step]]
        yield Rows.of(lists, first_line + first + np.arange(len(lists)))


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value).lower() if isinstance(value, bool) else str(value).replace("\u00a0", " ")
