"""The rows of an Excel workbook, as text."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from radio_adapters.support.errors import FileError

MAX_INFLATED_BYTES = 256 * 2**20  # a full sheet of five columns
MAX_ROWS = 2**20  # as in Excel
MAX_CELLS = 20_000_000  # with the empty ones, which take time to read and no room in the file


def worksheets(path: Path) -> dict[str, int]:
    """The number of rows that each visible sheet claims, by name."""
    with _opened(path) as book:
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: sheet.max_row or 0 for sheet in visible}


def worksheet_rows(path: Path, name: str) -> Iterator[tuple[int, list[str]]]:
    with _opened(path) as book:
        sheet, cells = book[name], 0
        sheet.reset_dimensions()  # Some programs claim too few rows, and the rest would be lost.
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            if number > MAX_ROWS or cells > MAX_CELLS:
                raise FileError(path, f"over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            yield number, [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    if type(value) in (int, float) and cell.number_format.endswith("%"):
        return f"{100 * value:.15g}%"  # as it is shown: the cell holds a fraction
    return "" if value is None else str(value)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import openpyxl

    try:
        with path.open("rb") as file:
            # zipfile inflates no member past the size that it claims.
            if sum(part.file_size for part in zipfile.ZipFile(file).filelist) > MAX_INFLATED_BYTES:
                limit = f"larger than the limit of {MAX_INFLATED_BYTES:,} bytes once inflated"
                raise FileError(path, f"{limit}: save it as CSV")
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except FileError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        cause = f"damaged, or not an .xlsx workbook ({error!s:.80}): save it as .xlsx or CSV"
        raise FileError(path, cause) from None
