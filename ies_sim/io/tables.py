"""Time series in CSV files: a column of ISO time stamps, then columns of numbers."""

from __future__ import annotations

import csv
import io
import math
import re
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from ies_sim.errors import InputError
from ies_sim.io.text import read_text
from ies_sim.system.series import RowError, SeriesSet


def read_table(path: Path, timezone: str | None = None) -> pd.DataFrame:
    """The file as a table indexed by time. An empty cell is a gap, which is refused if a study needs it."""
    reader = csv.reader(io.StringIO(read_text(path)))
    try:
        rows = [(reader.line_num, row) for row in reader if any(row)]
    except csv.Error as error:
        raise InputError(f"this is not a CSV file: {error}", place=f"{path}:{reader.line_num}") from None
    header_line = rows[0][0] if rows else 1
    if len(rows) < 2 or len(rows[0][1]) < 2 or re.match(r"\s*\d{4}-\d\d", rows[0][1][0]):
        message = "expected a header like 'time,load_mw' and rows under it, separated by commas"
        raise InputError(message, place=f"{path}:{header_line}")
    names = [name.strip() for name in rows[0][1][1:]]
    stamps, values = [], np.empty((len(rows) - 1, len(names)))
    for i, (line, row) in enumerate(rows[1:]):
        try:
            stamps.append(_stamp(row[0]))
            values[i] = _numbers(row[1:], names)
        except ValueError as error:
            raise InputError(str(error), place=f"{path}:{line}") from None
    try:
        return SeriesSet(pd.DataFrame(values, _index(stamps, timezone), names), timezone).tables[0]
    except InputError as error:
        line = rows[error.row + 1][0] if isinstance(error, RowError) else header_line
        raise InputError(error.faults[0].message, place=f"{path}:{line}") from None


def _stamp(text: str) -> datetime:
    try:
        stamp = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"'{text:.40}' in the first column is not a time; write it like 2018-02-12 00:00") from None
    if not 1700 <= stamp.year <= 2200:
        raise ValueError(f"{stamp} is not between the years 1700 and 2200")
    return stamp


def _numbers(cells: list[str], names: list[str]) -> list[float]:
    if len(cells) != len(names):
        raise ValueError(f"this row has {len(cells) + 1} cells but the header has {len(names) + 1}")
    numbers = []
    for name, cell in zip(names, cells, strict=True):
        try:
            numbers.append(_number(cell))
        except ValueError:
            raise ValueError(f"'{cell:.40}' in column '{name}' is not a number; write it like 1234.5") from None
    return numbers


def _number(cell: str) -> float:
    """Python's float also takes 'inf' and '1_5', which are no numbers in a table."""
    number = float(cell.strip() or "nan")
    if "_" in cell or math.isinf(number):
        raise ValueError(cell)
    return number


def _index(stamps: list[datetime], timezone: str | None) -> pd.DatetimeIndex:
    offsets = {stamp.utcoffset() for stamp in stamps}
    if len(offsets) == 1:
        return pd.DatetimeIndex(stamps)
    if None in offsets:
        raise InputError("some time stamps have an offset and others have none; give all or none")
    if timezone is None:
        raise InputError("the offset from UTC changes; set the system's timezone, like Europe/London")
    return pd.to_datetime(stamps, utc=True)
