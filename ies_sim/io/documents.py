"""YAML files that remember their line numbers, so that an error can point at one."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, SequenceNode

from ies_sim.errors import Fault, FieldPath, InputError, unknown
from ies_sim.io.text import read_text

FORMAT = 1
"""The number of the case-file format that this release writes."""


class _PlainData(SafeConstructor):
    """Leaves times as text, so that the field that takes one can say what is wrong with it."""


_PlainData.add_constructor("tag:yaml.org,2002:timestamp", SafeConstructor.construct_yaml_str)


class Document:
    """A YAML 1.2 mapping. Loading it builds nothing but plain data."""

    def __init__(self, path: Path) -> None:
        self.path, self._text = path, read_text(path)
        yaml = YAML(typ="safe", pure=True)
        yaml.Constructor = _PlainData
        try:
            self.data: Any = yaml.load(self._text)
        except (YAMLError, ValueError, LookupError, TypeError, RecursionError) as error:
            raise self._syntax_error(error) from None
        if not isinstance(self.data, dict):
            raise InputError("should hold a mapping that starts with 'format: 1'", place=f"{path}:1")
        given = self.data.pop("format", None)
        with self.locating():
            if given is None:
                raise InputError(f"this field is required; start the file with 'format: {FORMAT}'", ("format",))
            if given != FORMAT or isinstance(given, bool):
                raise InputError(f"this release reads format {FORMAT}, not {given!r}; upgrade ies-sim", ("format",))

    def _syntax_error(self, error: Exception) -> InputError:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None) or str(error)
        if "duplicate key" in problem:
            message = f"{problem.partition(' with value')[0]}; remove or rename one"
        else:
            message = f"this is not valid YAML ({problem}); check the indentation, colons and brackets up to here"
        return InputError(message, place=f"{self.path}:{mark.line + 1}" if mark else str(self.path))

    def line(self, at: FieldPath) -> int:
        """The line of a field, or of the nearest enclosing one that the file has."""
        node, line = YAML(typ="safe", pure=True).compose(self._text), 0
        for part in at:
            if isinstance(node, MappingNode):
                found = next(((key, value) for key, value in node.value if key.value == str(part)), None)
            elif isinstance(node, SequenceNode) and isinstance(part, int) and part < len(node.value):
                found = (node.value[part], node.value[part])
            else:
                found = None
            if found is None:
                break
            line, node = found[0].start_mark.line, found[1]
        return line + 1

    @contextmanager
    def locating(self, *inside: str) -> Iterator[None]:
        """Add this file and the line to each fault raised within. `inside` is where the file stands in a case."""
        try:
            yield
        except InputError as error:
            raise InputError([self._located(fault, inside) for fault in error.faults]) from None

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
