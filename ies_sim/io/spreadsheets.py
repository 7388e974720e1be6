"""Keeps users' names as text in the CSV files that we write."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def as_text(value: Any) -> Any:
    """A spreadsheet would run a name that starts like a formula. A leading apostrophe keeps it text."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def write_series(table: pd.DataFrame, path: Path) -> Any:
    """Returns how a case file names it: by its name, or with the columns whose headers had to change."""
    headers = {name: as_text(name) for name in table}
    table.rename(columns=headers).to_csv(path)
    return path.name if list(headers) == list(headers.values()) else {"file": path.name, "columns": headers}
