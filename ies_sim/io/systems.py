"""Systems from YAML and from other tools' files, and back to YAML."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ies_sim.errors import InputError, under
from ies_sim.io.builtin import builtins, resolve
from ies_sim.io.documents import Document, only, write_document
from ies_sim.io.importers.recognise import BusNumbers, import_foreign
from ies_sim.io.tables import TableFile, read_table
from ies_sim.system.base import System
from ies_sim.system.energy_system import EnergySystem
from ies_sim.system.grid import Grid
from ies_sim.system.hub import Hub
from ies_sim.system.series import parse_zone

_FIELDS: dict[str, type[Any]] = {
    "import": str,
    "bus_numbers": str,
    "net": str,
    "timezone": str,
    "series": object,
    "without": list,
    "nodes": dict,
    "components": dict,
    "hubs": dict,
    "connect": dict,
    "attach": dict,
    "notes": list,
}
_SHAPES: dict[type, str] = {
    str: "a single name",
    list: "a name, or a list of names",
    dict: "a mapping of names, like {name: ...}",
}

Trail = tuple[Path, ...]
"""The files that are being read, each named by the one before."""


def load_system(source: str | Path) -> System:
    """Read a system from a system file or a case file, or take a built-in network by its name."""
    return _read(resolve(source, "network"), ())


def import_system(source: Any, *, bus_numbers: BusNumbers = "index") -> System:
    """Import a pandapower net (an object, a JSON file or the name of one of its networks), a MATPOWER file, a pglib-uc
    file or an RTS-GMLC folder. What cannot be represented is listed in a warning and in the system's `notes`.
    """
    return _import(source, Path(), bus_numbers, ())


def _import(source: Any, folder: Path, bus_numbers: Any, trail: Trail) -> System:
    if bus_numbers not in ("index", "name"):
        raise InputError(f"bus_numbers should be index or name, not {bus_numbers!r}")
    if isinstance(source, str) and source in builtins("network") and not (folder / source).exists():
        return _read(builtins("network")[source], trail)
    system = import_foreign(source, folder, bus_numbers)
    if system is None and Path(source).suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{folder / source} is not a pandapower, MATPOWER or pglib-uc file, nor a system in YAML")
    return _read(folder / source, trail) if system is None else system


def _read(path: Path, trail: Trail) -> System:
    if path.resolve() in trail:
        raise InputError(f"{path} leads back to itself; remove the loop")
    document, trail = Document(path), (*trail, path.resolve())
    with document.locating():
        if "system" not in document.data:
            return parse_system(document.data, path.parent, trail)
        with under("system"):
            return parse_system(document.data["system"], path.parent, trail)


def parse_system(data: Any, folder: Path, trail: Trail = ()) -> System:
    """The system that a `system` field describes. Its paths are relative to `folder`."""
    if isinstance(data, str):
        return _read(resolve(data, "network", folder), trail)
    data = _checked(data)
    system: System = Hub()
    if "import" in data:
        with under("import"):
            system = _import(data["import"], folder, data.get("bus_numbers", "index"), trail)
    with under("without"):
        system = system.without(*data.get("without", ()))
    system = system.extended(data.get("nodes"), data.get("components"), _tables(data, folder), data.get("timezone"))
    system = _with_headers_matched(system)
    if "hubs" in data or "connect" in data:
        hubs = {}
        for name, hub in data.get("hubs", {}).items():
            with under("hubs", name):
                hubs[str(name)] = parse_system(hub, folder, trail)
        system = EnergySystem(system, hubs, data.get("connect"))
    for pattern, changes in data.get("attach", {}).items():
        with under("attach", pattern):
            system = _attach(system, str(pattern), changes)
    system = _with_headers_matched(system)
    if "net" in data:
        from ies_sim.io.importers.pandapower_nets import read_net

        with under("net"):
            system = Grid.from_parts(system, read_net(folder / data["net"]))
    system.notes += tuple(data.get("notes", ()))
    system.check()
    return system


def _checked(data: Any) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise InputError("should be a mapping with nodes and components, a path, or the name of a built-in network")
    only(data, *_FIELDS)
    checked = {}
    for field, value in data.items():
        shape = _FIELDS[field]
        if value is not None:
            checked[field] = value = [value] if shape is list and isinstance(value, str) else value
            if not isinstance(value, shape) or (shape is list and not all(isinstance(v, str) for v in value)):
                raise InputError(f"should be {_SHAPES[shape]}", (field,))
    if "bus_numbers" in checked and "import" not in checked:
        raise InputError("applies only to an imported pandapower net; remove it", ("bus_numbers",))
    return checked


def _tables(data: dict[str, Any], folder: Path) -> list[pd.DataFrame]:
    if "timezone" in data:
        parse_zone(data["timezone"])
    given, tables = data.get("series", []), []
    for i, source in enumerate(given if isinstance(given, list) else [given]):
        with under("series", i) if isinstance(given, list) else under("series"):
            tables.append(read_table(TableFile.within(folder, source), data.get("timezone")))
    return tables


def _with_headers_matched(system: System) -> System:
    """Lets a component that reads `load_mw` find the header `Load MW`."""
    series = system.series.spelled_as(system.columns_used())
    return system if series is system.series else system.with_series(series)


def _attach(system: System, pattern: str, changes: Any) -> System:
    if not isinstance(changes, dict):
        raise InputError("should be a mapping of fields, like {failure: {mttf_h: 2000, mttr_h: 20}}")
    try:
        return system.replace(pattern, **{str(field): value for field, value in changes.items()})
    except InputError as error:
        # A fault lies under components.NAME, but in the file it was written under this pattern.
        faults = [replace(f, at=f.at[2:], message=f"for {f.at[1]}, {f.message}") if f.at else f for f in error.faults]
        raise InputError(faults) from None


def save_system(system: System, path: str | Path) -> None:
    """Write a system as a YAML file, with its series and its net beside it. `load_system` gives it back unchanged."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    data: dict[str, Any] = {}
    if system.series.timezone:
        data["timezone"] = system.series.timezone
    for i, table in enumerate(system.series.tables):
        name = f"{path.stem}_series{f'_{i + 1}' if i else ''}.csv"
        table.to_csv(path.with_name(name))
        data.setdefault("series", []).append(name)
    if system.net is not None:
        from ies_sim.io.importers.pandapower_nets import write_net

        data["net"] = f"{path.stem}_net.json"
        write_net(system.net, path.with_name(data["net"]))
    if system.notes:
        data["notes"] = list(system.notes)
    data["nodes"] = {name: n.as_data() if len(n.as_data()) > 1 else n.carrier for name, n in system.nodes.items()}
    data["components"] = {name: component.as_data() for name, component in system.components.items()}
    write_document(path, data)
