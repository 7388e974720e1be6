"""The networks, cases and comparisons that ship with the package. This module imports nothing heavy."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path
from typing import Literal

from ies_sim.errors import InputError, unknown

Kind = Literal["case", "network", "comparison"]


def builtins(kind: Kind) -> dict[str, Path]:
    package = Path(str(files("ies_sim_networks" if kind == "network" else "ies_sim_cases")))
    folder = package / "comparisons" if kind == "comparison" else package
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def describe(path: Path) -> str:
    """The comment on a built-in file's first line."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def resolve(name: str | Path, kind: Kind, folder: Path = Path()) -> Path:
    """The file of this name in `folder`, or else the built-in one."""
    path, known = folder / name, builtins(kind)
    if path.is_file() or path.suffix or len(Path(name).parts) > 1:
        return path
    if str(name) not in known:
        raise InputError(f"there is no file {path}, and it is an {unknown(f'built-in {kind}', name, known)}")
    return known[str(name)]
