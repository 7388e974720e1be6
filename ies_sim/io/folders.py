"""Result folders: summary.json, a CSV file for each table, and the case that produced them."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ies_sim.errors import InputError
from ies_sim.io.cases import Case, load_case, save_case
from ies_sim.io.spreadsheets import as_text
from ies_sim.io.text import read_text

FORMAT = 1
"""The number of the result-folder format that this release writes."""


def check_target(folder: Path, force: bool) -> None:
    """Refuse a folder in which writing would destroy something, or cannot succeed."""
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file; choose a folder for the results")
    if folder.exists() and any(folder.iterdir()):
        if not _holds_results(folder):
            raise InputError(f"{folder} holds files that are not results; choose an empty or a new folder")
        if not force:
            raise InputError(f"{folder} holds earlier results; choose another folder, or replace them with --force")


def _holds_results(folder: Path) -> bool:
    try:
        _read_summary(folder)
    except InputError:
        return False
    return True


@contextmanager
def replacing(folder: Path, force: bool) -> Iterator[Path]:
    """A scratch folder whose files replace the results in `folder` only once all of them have been written.

    A new folder appears in one step. An old one stays, with whatever else a user has put in it; its summary.json
    goes first and comes last, so that a mixture of two runs never passes for a result.
    """
    check_target(folder, force)
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".new-") as scratch:
            (new := Path(scratch, "result")).mkdir()
            yield new
            new.rename(folder)
        return
    old = _result_files(folder) if _holds_results(folder) else []
    with tempfile.TemporaryDirectory(dir=folder, prefix=".new-") as scratch:
        yield Path(scratch)
        for path in [folder / "summary.json", *old]:
            path.unlink(missing_ok=True)
        for path in sorted(filter(Path.is_file, Path(scratch).rglob("*")), key=lambda p: p.name == "summary.json"):
            target = folder / path.relative_to(scratch)
            target.parent.mkdir(parents=True, exist_ok=True)
            path.replace(target)
    for parent in sorted({parent for path in old for parent in path.parents if folder in parent.parents}, reverse=True):
        if not any(parent.iterdir()):
            parent.rmdir()


def _result_files(folder: Path) -> list[Path]:
    """The files that an earlier run wrote. Only those really in the folder count, whatever its summary says."""
    listed = set(_read_summary(folder)["files"])
    return [path for path in folder.rglob("*") if path.is_file() and path.relative_to(folder).as_posix() in listed]


def write_folder(folder: Path, case: Case, summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> None:
    """Whatever else belongs to the result must be in the folder already, so that it is listed with the rest."""
    layouts = {name: _write_table(folder / f"{name}.csv", table) for name, table in tables.items()}
    save_case(case, folder / "case" / "case.yaml")
    files = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    text = json.dumps({"format": FORMAT, **summary, "tables": layouts, "files": files}, indent=1, allow_nan=False)
    (folder / "summary.json").write_text(text + "\n", encoding="utf-8")


def read_folder(folder: Path) -> tuple[Case, dict[str, Any], dict[str, pd.DataFrame]]:
    summary = _read_summary(folder)
    del summary["format"], summary["files"]
    case = replace(load_case(folder / "case" / "case.yaml"), name=summary["name"])
    tables = {}
    for name, layout in summary.pop("tables").items():
        path = folder / f"{name}.csv"
        try:
            tables[name] = _read_table(path, layout, case)
        except (OSError, ValueError, KeyError, StopIteration) as error:
            raise InputError(f"this table is missing or has been changed ({error})", place=str(path)) from None
    return case, summary, tables


def _read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    try:
        summary = json.loads(read_text(path))
    except json.JSONDecodeError:
        summary = None
    if isinstance(summary, dict) and summary.get("format", FORMAT) != FORMAT:
        raise InputError(f"this release reads result format {FORMAT}; upgrade ies-sim", place=str(path))
    if not isinstance(summary, dict) or not {"format", "kind", "tables", "files"} <= set(summary):
        raise InputError("this is not the summary of a result", place=str(path))
    return summary


def _write_table(path: Path, table: pd.DataFrame) -> dict[str, Any]:
    """One header row for each level of the columns, then the rows. Returns what reading it back needs to know."""
    path.parent.mkdir(parents=True, exist_ok=True)
    depth, levels = table.index.nlevels, table.columns.nlevels
    flat = pd.concat([table.index.to_frame(index=False), table.reset_index(drop=True)], axis=1, ignore_index=True)
    kinds = [{"f": "float", "i": "int", "b": "bool", "M": "time"}.get(dtype.kind, "text") for dtype in flat.dtypes]
    for j in (j for j, kind in enumerate(kinds) if kind == "text"):
        flat[j] = flat[j].map(as_text)
    with path.open("w", encoding="utf-8", newline="") as file:
        for level in range(levels):
            corner = table.index.names if level == levels - 1 else [""] * depth
            csv.writer(file, lineterminator="\n").writerow(
                map(as_text, [*corner, *table.columns.get_level_values(level)])
            )
        flat.to_csv(file, header=False, index=False, lineterminator="\n")
    other = {str(j): kind for j, kind in enumerate(kinds) if kind != "float"}
    return {"index": list(table.index.names), "columns": list(table.columns.names), "rows": len(table), "types": other}


def _read_table(path: Path, layout: Mapping[str, Any], case: Case) -> pd.DataFrame:
    depth, zone = len(layout["index"]), case.system.series.zone
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        header = [[cell.removeprefix("'") for cell in next(rows)[depth:]] for _ in layout["columns"]]
        kinds = [layout["types"].get(str(j), "float") for j in range(depth + len(header[0]))]
        types = {j: {"float": float, "int": int, "bool": bool}.get(kind, str) for j, kind in enumerate(kinds)}
        blank = {j: [""] for j, kind in enumerate(kinds) if kind == "float"}
        flat = pd.read_csv(
            file, names=list(types), dtype=types, keep_default_na=False, na_values=blank, float_precision="round_trip"
        )
    if len(flat) != layout["rows"]:
        raise ValueError(f"it has {len(flat)} rows instead of {layout['rows']}")
    for j, kind in enumerate(kinds):
        if kind == "text":
            flat[j] = flat[j].map(lambda text: text.removeprefix("'"))
        elif kind == "time":
            times = pd.to_datetime(flat[j], utc=zone is not None, format="ISO8601")
            flat[j] = times if zone is None else times.dt.tz_convert(zone)
    table = flat.set_index(list(range(depth))).rename_axis(layout["index"])
    if len(header) > 1:
        return table.set_axis(pd.MultiIndex.from_arrays(header, names=layout["columns"]), axis=1)
    return table.set_axis(pd.Index(header[0], name=layout["columns"][0], dtype=object), axis=1)
