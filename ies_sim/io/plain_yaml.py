"""Reads YAML 1.2 as plain data, within the limits on nesting and size, and notes the line of each key.

libyaml, through PyYAML, splits the text into events many times faster than ruamel.yaml does. But PyYAML would give
them the meanings of YAML 1.1, in which NO is false and 1e3 is text. So ruamel.yaml turns them into values.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml as pyyaml
from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from ies_sim.errors import Fault, InputError
from ies_sim.io.text import UNREADABLE, read_text
from ies_sim.limits import check_limit, limit

Lines = dict[str, tuple[int, "Lines"]]
"""For each key or index: its line, and the same for what lies under it."""

_TAG = "tag:yaml.org,2002:"


class _PlainData(SafeConstructor):
    """Leaves times as text, so that the field that takes one can say what is wrong with it."""


_PlainData.add_constructor(_TAG + "timestamp", SafeConstructor.construct_yaml_str)


def load_yaml(path: Path) -> tuple[Any, Lines, list[Fault]]:
    """The file's data, its lines, and the faults that did not stop the reading. Of duplicate keys the first counts."""
    text, yaml = read_text(path, lenient=True), YAML(typ="safe", pure=True)
    yaml.Constructor = _PlainData
    try:
        try:
            events = pyyaml.parse(text, getattr(pyyaml, "CSafeLoader", pyyaml.SafeLoader))
            root = (composer := _Composer(path, events, yaml)).document()
        except pyyaml.YAMLError:  # libyaml refuses a little that YAML 1.2 allows.
            root = (composer := _Composer(path, YAML(typ="safe", pure=True).parse(text), yaml)).document()
        data, lines = (None, {}) if root is None else (yaml.constructor.construct_document(root.node), root.lines)
        return data, lines, composer.faults
    except InputError:
        raise
    except (YAMLError, ValueError, LookupError, TypeError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None) or str(error)
        message = f"this is not valid YAML ({problem:.200}); check the indentation, colons and brackets up to here"
        if "\xa0" in text:
            line = text.count("\n", 0, text.index("\xa0")) + 1
            message += f", and the no-break space on line {line}"
        raise InputError(message, place=f"{path}:{mark.line + 1}" if mark else str(path)) from None


class _Part(NamedTuple):
    """A node, with the values and the levels that it has once every alias in it is written out."""

    node: Node
    lines: Lines
    values: int = 1
    levels: int = 0


class _Composer:
    """Joins the events of either parser into nodes."""

    def __init__(self, path: Path, events: Iterable[Any], yaml: YAML) -> None:
        self._path, self._events = path, iter(events)
        self._tag_of = cache(lambda text: yaml.resolver.resolve(ScalarNode, text, (True, False)))
        self._anchors: dict[str, _Part] = {}
        self.faults: list[Fault] = []
        self._values, self._most_values, self._most_levels = 0, limit("yaml_values"), limit("yaml_depth")

    def document(self) -> _Part | None:
        root = None
        for event in self._events:
            if type(event).__name__ == "DocumentStartEvent":
                part = self._part(next(self._events), 0)
                if root is not None and part.node.value != "":
                    raise InputError("a second document starts here; remove the ---", place=self._place(event))
                root = root or part
        return root

    def _part(self, event: Any, depth: int) -> _Part:
        kind = type(event).__name__
        if kind == "AliasEvent":
            if event.anchor not in self._anchors:
                message = f"no anchor is called '{event.anchor}'; put a name that starts with * in quotes"
                raise InputError(message, place=self._place(event))
            part = self._anchors[event.anchor]
            self._count(event, part.values, depth + part.levels)
            return part
        self._count(event, 1, depth)
        if kind == "ScalarEvent":
            part = self._scalar(event)
        else:
            if event.anchor:  # Within its own anchor an alias is mere text, so the data never holds a loop.
                self._anchors[event.anchor] = _Part(ScalarNode(_TAG + "str", f"*{event.anchor}", event.start_mark), {})
            part = self._collection(event, kind == "MappingStartEvent", depth)
        if event.anchor:
            self._anchors[event.anchor] = part
        return part

    def _scalar(self, event: Any) -> _Part:
        if UNREADABLE in event.value:
            self.faults.append(Fault("this is not UTF-8 text; save the file as UTF-8", place=self._place(event)))
        tag = event.tag if event.tag not in (None, "!") else None
        tag = tag or (self._tag_of(event.value) if event.implicit[0] else _TAG + "str")
        return _Part(ScalarNode(tag, event.value, event.start_mark), {})

    def _collection(self, start: Any, is_mapping: bool, depth: int) -> _Part:
        items: list[Any] = []
        lines: Lines = {}
        before, levels = self._values, 0
        while not type(event := next(self._events)).__name__.endswith("EndEvent"):
            key = self._part(event, depth + 1).node if is_mapping else None
            value = self._part(next(self._events) if is_mapping else event, depth + 1)
            if key is not None and not isinstance(key, ScalarNode):
                raise InputError("a key should be a name, not a list or a mapping", place=self._place(event))
            name = str(len(items) if key is None else key.value)
            if name in lines:
                message = f'found duplicate key "{name}", first on line {lines[name][0]}; remove or rename one'
                self.faults.append(Fault(message, place=self._place(event)))
                continue
            lines[name] = (event.start_mark.line + 1, value.lines)
            items.append(value.node if key is None else (key, value.node))
            levels = max(levels, value.levels + 1)
        kind, tag = (MappingNode, "map") if is_mapping else (SequenceNode, "seq")
        return _Part(kind(start.tag or _TAG + tag, items, start.start_mark), lines, self._values - before + 1, levels)

    def _count(self, event: Any, values: int, levels: int) -> None:
        self._values += values
        if self._values > self._most_values or levels > self._most_levels:
            check_limit("yaml_depth", levels, "the nesting here", self._place(event))
            check_limit("yaml_values", self._values, "with its aliases written out, the file", self._place(event))

    def _place(self, event: Any) -> str:
        return f"{self._path}:{event.start_mark.line + 1}"
