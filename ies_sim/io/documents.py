"""YAML files that remember their line numbers, so that an error can point at one."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from ies_sim.errors import Fault, FieldPath, InputError, gathering, unknown
from ies_sim.io.plain_yaml import load_yaml

FORMAT = 1
"""The number of the case-file format that this release writes."""


class Document:
    """A YAML 1.2 mapping. Loading it builds nothing but plain data."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.data, self._lines, pending = load_yaml(path)
        self._pending: list[Fault] = []
        if not isinstance(self.data, dict):
            raise InputError("should hold a mapping that starts with 'format: 1'", place=f"{path}:1")
        given = self.data.pop("format", None)
        with self.locating():
            if given is None:
                raise InputError(f"this field is required; start the file with 'format: {FORMAT}'", ("format",))
            if given not in (FORMAT, str(FORMAT)) or isinstance(given, bool):
                raise InputError(f"this release reads format {FORMAT}, not {given!r}; upgrade ies-sim", ("format",))
        self._pending = pending

    def line(self, at: FieldPath) -> int:
        """The line of a field, or of the nearest enclosing one that the file has."""
        line, inner = 1, self._lines
        for part in at:
            if str(part) not in inner:
                break
            line, inner = inner[str(part)]
        return line

    @contextmanager
    def locating(self, *inside: str) -> Iterator[None]:
        """Add this file and the line to each fault raised within. `inside` is where the file stands in a case.

        The first time, the file's duplicate keys are raised with them.
        """
        faults, self._pending = self._pending, []
        with gathering(faults):
            yield
        if faults:
            raise InputError([self._located(fault, inside) for fault in faults]) from None

    def _located(self, fault: Fault, inside: tuple[str, ...]) -> Fault:
        if fault.place or fault.at[: len(inside)] != inside:
            return fault
        at = fault.at[len(inside) :]
        return replace(fault, at=at, place=f"{self.path}:{self.line(at)}")


def only(data: Mapping[str, Any], *fields: str) -> None:
    """Refuse any key but these."""
    faults = [Fault(unknown("field", key, fields), (key,)) for key in data if key not in fields]
    if faults:
        raise InputError(faults)


def write_document(path: Path, data: Mapping[str, Any]) -> None:
    yaml = YAML(typ="safe", pure=True)
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.default_flow_style, yaml.width = None, 120
    with path.open("w", encoding="utf-8") as file:
        yaml.dump({"format": FORMAT, **data}, file)


def parse_values(words: Sequence[str]) -> list[Any]:
    """Values typed on a command line: each in YAML, or a range FIRST:LAST:STEP."""
    values: list[Any] = []
    for word in words:
        try:
            if word.startswith("--"):
                raise InputError(f"unknown option {word}")
            if re.fullmatch(r"[-+.\deE]+(:[-+.\deE]+){2}", word):
                first, last, step = map(float, word.split(":"))
                values += [round(first + k * step, 10) for k in range(min(int((last - first) / step + 1e-9) + 1, 1001))]
            else:
                values.append(YAML(typ="safe", pure=True).load(word))
        except (YAMLError, ZeroDivisionError, OverflowError, ValueError) as error:
            raise error if isinstance(error, InputError) else InputError(f"cannot read the value '{word}'") from None
    if not 0 < len(values) <= 1000:
        raise InputError("a sweep takes 1 to 1,000 values; check the range's step")
    return values
