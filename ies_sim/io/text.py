"""Reads a user's text file, whatever saved it."""

from __future__ import annotations

import codecs
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ies_sim.errors import InputError, unknown
from ies_sim.limits import check_limit

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
"""Stands for bytes that are not UTF-8, in a text that was read leniently."""

_HASHES: ContextVar[dict[Path, str] | None] = ContextVar("hashes", default=None)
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


def read_bytes(path: Path) -> bytes:
    """The file's content, if it is within the limit on size."""
    try:
        if require(path).is_dir():
            raise InputError(f"cannot read {path}: it is a folder")
        check_limit("file_mb", path.stat().st_size / 1e6, "this file", str(path))
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if (hashes := _HASHES.get()) is not None:
        hashes[path] = hashlib.sha256(data).hexdigest()
    return data


@contextmanager
def hashing() -> Iterator[dict[Path, str]]:
    """Collects the SHA-256 of every file that is read within."""
    hashes: dict[Path, str] = {}
    token = _HASHES.set(hashes)
    try:
        yield hashes
    finally:
        _HASHES.reset(token)


def read_text(path: Path, *, lenient: bool = False) -> str:
    """The file's text with plain line ends. See `decode`."""
    return decode(read_bytes(path), path, lenient=lenient)


def decode(data: bytes, path: Path, encoding: str | None = None, *, lenient: bool = False) -> str:
    """The text, in the encoding that the bytes show, else in the given one, else in UTF-8.

    Nothing in a file tells one legacy code page from another, so none is guessed. If `lenient`, such bytes become
    UNREADABLE, and the caller refuses them where they matter: in a name, but not in a comment.
    """
    known = _shown_encoding(data) or encoding
    try:
        text = data.decode(known or "utf-8", "replace" if lenient and not known else "strict")
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(known or "utf-8", "ignore")
        line = _plain_ends(before).count("\n") + 1
        message = f"this is not {(known or 'utf-8').upper()} text; save the file as UTF-8"
        raise InputError(message, place=f"{path}:{line}") from None
    if "\0" in text:
        raise InputError("this is not UTF-8 text; save the file as UTF-8", place=str(path))
    # Some tools add a second byte-order mark, and old ones end a file with Ctrl-Z.
    return _plain_ends(text.lstrip("\ufeff").rstrip("\x1a"))


def _shown_encoding(data: bytes) -> str | None:
    """By the byte-order mark, or by the zero bytes that UTF-16 puts beside digits and Latin letters."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) + min(len(data), 4000) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _plain_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
