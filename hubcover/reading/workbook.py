"""Excel workbooks as sheets, with the values that Excel last calculated."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import time, timedelta
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from openpyxl import Workbook, load_workbook
from openpyxl.utils import get_column_letter

from hubcover.errors import InputError
from hubcover.reading.sheets import Exact, Row, Sheet

MAX_UNPACKED_BYTES = 512 * 2**20

_FORMULA_TAG = re.compile(rb"[<:]f[ >]")


def workbook_sheets(path: Path, raw: bytes) -> list[Sheet]:
    """The worksheets of the .xlsx file whose content is `raw`."""
    with _damage_reported(path):
        book = _Book(path, raw)
        return [_WorkbookSheet(book, sheet) for sheet in book.values.worksheets]


@contextmanager
def _damage_reported(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file makes openpyxl raise errors of every type
        raise InputError(f"{path}: the workbook is damaged ({error}). Open it and save it again.") from None


class _Book:
    def __init__(self, path: Path, raw: bytes) -> None:
        self.path = path
        self._raw = raw
        self._archive = ZipFile(io.BytesIO(raw))
        unpacked = sum(entry.file_size for entry in self._archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: the workbook unpacks to {unpacked / 2**20:,.0f} MiB, and the limit is "
                f"{MAX_UNPACKED_BYTES // 2**20} MiB. Remove unused sheets, or save the sheets as CSV files."
            )
        if "xl/workbook.xml" not in self._archive.namelist():
            raise InputError(
                f"{path}: this is not an .xlsx workbook. Save a spreadsheet (.ods, .xlsb, .numbers) "
                "as .xlsx; unpack a zip archive and give the folder."
            )
        self.values = self._open(data_only=True)
        # Programs that cannot calculate store 0 for each formula, and leave this request to Excel.
        self.uncalculated = b'fullCalcOnLoad="1"' in self._archive.read("xl/workbook.xml")

    def _open(self, *, data_only: bool) -> Workbook:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which play no part
            return load_workbook(io.BytesIO(self._raw), read_only=True, data_only=data_only, keep_links=False)

    @cached_property
    def formulas(self) -> Workbook | None:
        """The workbook with formulas in place of their values; None if it has none, to save a pass."""
        for name in self._archive.namelist():
            if name.startswith("xl/worksheets/"):
                with self._archive.open(name) as part:
                    chunk = b""
                    while more := part.read(2**20):
                        chunk = chunk[-2:] + more
                        if _FORMULA_TAG.search(chunk):
                            return self._open(data_only=False)
        return None


class _WorkbookSheet(Sheet):
    def __init__(self, book: _Book, sheet: Any) -> None:
        super().__init__(sheet.title, f"{book.path}, sheet {sheet.title!r}")
        self._book = book
        self.hidden = sheet.sheet_state != "visible"

    def column_name(self, column: int) -> str:
        return get_column_letter(column + 1)

    def rows(self) -> Iterator[Row]:
        book = self._book
        with _damage_reported(book.path):
            formulas = self._cells(book.formulas) if book.formulas else repeat(())
            for number, (row, sources) in enumerate(zip(self._cells(book.values), formulas, strict=False), 1):
                cells = [_text(cell) for cell in row]
                for column, source in enumerate(sources):
                    if source.data_type == "f" and self._lacks_result(row[column]):
                        cells[column] = str(getattr(source.value, "text", source.value))
                if any(cells):
                    yield Row(number, cells)

    def _lacks_result(self, cell: Any) -> bool:
        return cell.data_type == "n" and (cell.value is None or (cell.value == 0 and self._book.uncalculated))

    def _cells(self, workbook: Workbook) -> Iterator[tuple[Any, ...]]:
        sheet: Any = workbook[self.name]
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut the data off
        rows = sheet.iter_rows()
        while True:
            with warnings.catch_warnings(action="ignore"):
                row = next(rows, None)
            if row is None:
                return
            yield row


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, time):
        return value.isoformat("seconds")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if isinstance(value, int) and cell.has_style and not cell.number_format.strip("0"):
        return Exact(str(value).zfill(len(cell.number_format)))  # a code that the sheet shows as 007
    return Exact.of(value)
