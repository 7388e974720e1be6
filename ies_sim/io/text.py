"""Reads a user's text file, whatever saved it."""

from __future__ import annotations

import codecs
from pathlib import Path

from ies_sim.errors import InputError, unknown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require(path: Path) -> Path:
    """The path, if something is there."""
    if not path.exists():
        beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = unknown("file", path.name, beside).partition("; ")[2]
        raise InputError(f"cannot find {path}; {hint if hint.endswith('?') else 'check the path'}")
    return path


def read_text(path: Path) -> str:
    """The file's text with plain line ends. It is UTF-8 unless a byte-order mark says otherwise."""
    try:
        data = require(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError("this is not UTF-8 text; save the file as UTF-8", place=f"{path}:{line}") from None
    if "\0" in text:
        raise InputError("this is not UTF-8 text; save the file as UTF-8", place=str(path))
    return text.replace("\r\n", "\n").replace("\r", "\n")
