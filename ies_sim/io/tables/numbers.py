"""Columns of numbers, with a decimal point or a decimal comma and with or without thousands separators."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ies_sim.arrays import Floats
from ies_sim.io.tables.cells import Cell
from ies_sim.io.tables.layout import NOT_UTF8, Columns
from ies_sim.io.tables.settings import TableFile
from ies_sim.io.text import UNREADABLE


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    """Groups have three digits, or two and then three as in India."""
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}\s'’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+−]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def read_numbers(columns: Columns, source: TableFile, separator: str | None) -> dict[str, Floats]:
    """Each column's values. An empty cell, NaN and what `missing` lists become NaN."""
    decimal = source.decimal or _decimal_mark(columns, source, separator)
    return {name: _column(name, cells, decimal, columns.rows, source) for name, cells in columns.values.items()}


def _decimal_mark(columns: Columns, source: TableFile, separator: str | None) -> str:
    """A file has one mark, which the first number that can be read in only one way gives away."""
    if separator == "," and not any("," in "".join(map(str, cells)) for cells in columns.values.values()):
        return "."
    doubt = None
    for name, cells in columns.values.items():
        for cell, row in zip(cells, columns.rows, strict=True):
            if isinstance(cell, str) and ("." in cell or "," in cell) and cell.strip() not in source.missing:
                marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell.strip())]
                if len(marks) == 1:
                    return marks[0]
                if marks and doubt is None:
                    doubt = name, cell.strip(), row
    if doubt is None:
        return "."
    name, text, row = doubt
    readings = " or ".join(f"{_number(text, mark):g}" for mark in _PATTERNS)
    raise source.error(f"""'{text}' in column '{name}' could be {readings}; set decimal to "." or ",\"""", row)


def _column(name: str, cells: Sequence[Cell], decimal: str, rows: list[int], source: TableFile) -> Floats:
    values = _plain_column(cells) if decimal == "." else None
    if values is None:
        known: dict[Cell, float] = {}
        for cell, row in zip(cells, rows, strict=True):
            if cell not in known:
                number = math.nan if str(cell).strip() in source.missing else _number(cell, decimal)
                if number is None:
                    raise source.error(_no_number(str(cell).strip(), name, decimal), row)
                known[cell] = number
        values = np.array([known[cell] for cell in cells])
    codes = [_number(word, ".") for word in source.missing]
    return np.where(np.isin(values, [code for code in codes if code is not None]), np.nan, values)


def _plain_column(cells: Sequence[Cell]) -> Floats | None:
    """The quick way, for a column that Python reads as it is. But `float` also takes 'inf' and '1_5'."""
    with suppress(ValueError):
        values = np.fromiter(map(float, cells), float, len(cells))
        if not np.isinf(values).any() and "_" not in "".join(map(str, cells)):
            return values
    return None


def _number(cell: Cell, decimal: str) -> float | None:
    if isinstance(cell, str):
        text = cell.strip()
        if text.lower() in ("", "nan"):
            return math.nan
        if not _PATTERNS[decimal].fullmatch(text):
            return None
        cell = float(re.sub(rf"[^-+\deE{decimal}]", "", text.replace("−", "-")).replace(",", "."))
    return None if math.isinf(cell) else cell


def _no_number(text: str, name: str, decimal: str) -> str:
    what = f"'{text:.40}' in column '{name}'"
    if UNREADABLE in text:
        return f"{what} {NOT_UTF8}"
    if _number(text, "," if decimal == "." else ".") is not None:
        return f"{what} is not a number in a file whose decimal mark is '{decimal}'; correct it, or set decimal"
    return f"{what} is not a number; correct it, list it in missing if it means no value, or leave it out of columns"
