"""Reads a MATLAB file that only assigns values to the fields of one struct. Nothing is executed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ies_sim.errors import InputError

_JOIN = "\f"
"""Stands for the end of a continued line: blank space that still counts as a line."""
_ASIDE = re.compile(r"""(?<![\w\])}.'])'(?:[^']|'')*'|"[^"]*"|[%#].*|\.\.\..*""")
_ASSIGNMENT = re.compile(r"(\w+)\.([\w.]+)\s*=(.*)", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|inf|nan)", re.IGNORECASE | re.ASCII)
_NO_CODE = "the file is read, never run, so load it in MATPOWER and write it again with savecase"


@dataclass(frozen=True)
class Value:
    """The text to the right of an equals sign, and the line on which it starts."""

    path: Path
    field: str
    text: str
    line: int

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.field}: {message}", place=f"{self.path}:{line or self.line}")

    def rows(self) -> dict[int, tuple[int, list[float]]]:
        """The line and the numbers of each row of a matrix, by the row's number from 1. A scalar is one row."""
        inside = re.fullmatch(r"(\s*)\[([^\[\]]*)\]\s*", self.text)
        found: dict[int, tuple[int, list[float]]] = {}
        line = self.line
        for row in re.split(r"(?<=[;\n])", inside[1] + inside[2] if inside else self.text):
            if cells := row.replace(",", " ").replace(";", " ").split():
                start = line + _breaks(row[: row.index(cells[0])])
                found[len(found) + 1] = (start, [self._number(cell, start) for cell in cells])
            line += _breaks(row)
        return found

    def _number(self, cell: str, line: int) -> float:
        if not _NUMBER.fullmatch(cell):
            raise self.error(f"{cell!r:.40} is not a plain number; correct it. If it is code: {_NO_CODE}", line)
        return float(cell.lower().replace("d", "e"))


def read_struct(path: Path, text: str) -> dict[str, Value]:
    """The value of each field. Any other statement could change them, and is refused."""
    fields: dict[str, Value] = {}
    struct = None
    for line, statement in _statements(path, _code(text)):
        if re.match(r"function\b", statement) and not fields:
            continue
        if re.match(r"function\b|(return|end|endfunction)\s*$", statement):
            break
        found = _ASSIGNMENT.fullmatch(statement)
        if not found or found[1] != (struct := struct or found[1]):
            shown = " ".join(statement.split())
            raise InputError(f"{shown!r:.60} may change the case; {_NO_CODE}", place=f"{path}:{line}")
        fields[found[2]] = Value(path, found[2], found[3], line + _breaks(statement[: found.start(3)]))
    return fields


def _code(text: str) -> str:
    """The text without its comments and with every string emptied. Each line keeps its number."""
    lines, depth = [], 0
    for line in text.replace(_JOIN, " ").split("\n"):
        depth += line.strip() == "%{"
        code = "" if depth else _ASIDE.sub(_stand_in, line)
        lines.append(code if code.endswith(_JOIN) else code + "\n")
        depth -= bool(depth) and line.strip() == "%}"
    return "".join(lines)


def _stand_in(aside: re.Match[str]) -> str:
    return {"%": "", "#": "", ".": _JOIN}.get(aside[0][0], "''")


def _statements(path: Path, code: str) -> Iterator[tuple[int, str]]:
    """Each statement with its line. A comma, a semicolon or a line's end closes one, outside brackets."""
    depth, start, line = 0, 0, 1
    for mark in re.finditer(r"[\[\](){};,\n]", code + "\n"):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if depth < 0:
            raise InputError(f"{mark[0]} closes nothing", place=f"{path}:{1 + _breaks(code[: mark.start()])}")
        if depth == 0 and mark[0] in ";,\n":
            statement = code[start : mark.start()]
            if stripped := statement.lstrip():
                yield line + _breaks(statement) - _breaks(stripped), stripped
            start, line = mark.end(), line + _breaks(statement + mark[0])
    if depth:
        raise InputError("a bracket opens here and is never closed; is the file cut short?", place=f"{path}:{line}")


def _breaks(text: str) -> int:
    return text.count("\n") + text.count(_JOIN)
