"""Systems from YAML, and back."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ies_sim.errors import InputError, under
from ies_sim.io.builtin import resolve
from ies_sim.io.documents import Document, only, write_document
from ies_sim.io.tables import read_table
from ies_sim.system.base import System
from ies_sim.system.hub import Hub
from ies_sim.system.series import SeriesSet, parse_zone


def load_system(source: str | Path) -> System:
    """Read a system from a YAML file, or take a built-in network by its name."""
    return read_system(Document(resolve(source, "network")))


def read_system(document: Document) -> System:
    """The system in a system file, or in a case file."""
    with document.locating():
        if "system" not in document.data:
            return parse_system(document.data, document.path.parent)
        with under("system"):
            return parse_system(document.data["system"], document.path.parent)


def parse_system(data: Any, folder: Path) -> System:
    """The system that a `system` field describes. Its paths are relative to `folder`."""
    if isinstance(data, str):
        document = Document(resolve(data, "network", folder))
        with document.locating():
            return parse_system(document.data, document.path.parent)
    if not isinstance(data, dict):
        raise InputError("should be a mapping with nodes and components, a path, or the name of a built-in network")
    only(data, "nodes", "components", "series", "timezone")
    for field in ("nodes", "components"):
        if not isinstance(data.get(field, {}), dict):
            raise InputError("should be a mapping of names, like {name: ...}", (field,))
    system = Hub(data.get("nodes"), data.get("components"), read_series(data, folder))
    system.check()
    return system


def read_series(data: dict[str, Any], folder: Path) -> SeriesSet:
    timezone, files = data.get("timezone"), data.get("series") or []
    if timezone is not None:
        parse_zone(timezone := str(timezone))
    with under("series"):
        files = files if isinstance(files, list) else [files]
        if not all(isinstance(file, str) for file in files):
            raise InputError("should be the path of a file, or a list of paths")
        tables = [read_table(folder / file, timezone) for file in files]
    return SeriesSet(tables, timezone)


def save_system(system: System, path: str | Path) -> None:
    """Write a system as a YAML file, with its series as CSV files beside it. `load_system` gives it back unchanged."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    data: dict[str, Any] = {}
    if system.series.timezone:
        data["timezone"] = system.series.timezone
    for i, table in enumerate(system.series.tables):
        name = f"{path.stem}_series{f'_{i + 1}' if i else ''}.csv"
        table.to_csv(path.with_name(name))
        data.setdefault("series", []).append(name)
    data["nodes"] = {name: n.carrier if n.spill_cost is None else n.as_data() for name, n in system.nodes.items()}
    data["components"] = {name: component.as_data() for name, component in system.components.items()}
    write_document(path, data)
