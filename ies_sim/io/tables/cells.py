"""A file as rows of cells, before any of them has a meaning."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ies_sim.io.tables.settings import TableFile
from ies_sim.io.tables.spelling import is_stamp
from ies_sim.io.text import decode
from ies_sim.limits import check_limit

Cell = str | float
"""Text, or a number from a format that has numbers. An empty cell is empty text, and a time is ISO text."""

TOP_ROWS = 200
"""How many rows are searched for the separator, the header and the dates."""


@dataclass(frozen=True)
class Sheet:
    rows: list[list[Cell]]
    """Without the empty ones."""
    numbers: list[int]
    """The number that an editor shows beside each row."""
    separator: str | None = None
    timezone: str | None = None
    """The zone that the file itself declares."""


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def count_dated(rows: list[list[Cell]]) -> int:
    """How many rows have a date and something beside it."""
    return sum(len(row) > 1 and any(is_stamp(text_of(cell)) for cell in row[:20]) for row in rows[:TOP_ROWS])


def read_delimited(data: bytes, source: TableFile) -> Sheet:
    """The cells of a CSV or TSV file."""
    text = decode(data, Path(source.file), source.encoding, lenient=True)
    separator = source.separator or _separator(text)
    check_limit("table_cells", text.count(separator) + text.count("\n"), "this table", source.file)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    numbers = []
    try:
        for row in reader:
            if "".join(row).strip():
                rows.append(row)  # type: ignore[arg-type]
                numbers.append(reader.line_num)
    except csv.Error as error:
        raise source.error(f"this is not a CSV file: {error}; is a quote left open?", reader.line_num) from None
    return Sheet(rows, numbers, separator)


def _separator(text: str) -> str:
    """The one that sets dates apart in the most rows. A comma comes last, as it may be a decimal mark."""
    lines = [line[:2000] for line in islice(filter(str.strip, io.StringIO(text)), TOP_ROWS)]

    def merit(separator: str) -> tuple[int, int]:
        rows: list[list[Cell]] = [list(next(csv.reader([line], delimiter=separator))) for line in lines]
        return count_dated(rows), sum(len(row) > 1 for row in rows)

    return max("\t;|,", key=merit)
