"""Keeps finished work on disk, so that a run that was interrupted, killed or out of disk space can go on."""

from __future__ import annotations

import json
import os
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ies_sim.errors import InputError

Record = Mapping[str, Any]
"""Arrays, and values that JSON can hold. Nothing is pickled, so reading a checkpoint runs no code."""

_PLAIN = "(plain)"


@dataclass(frozen=True)
class Checkpoint:
    """A folder with a file for each record. It belongs to the inputs with one `fingerprint`. None keeps nothing."""

    folder: Path | None = None
    fingerprint: str = ""
    prefix: str = ""

    @classmethod
    def opened(cls, folder: Path, fingerprint: str) -> Checkpoint:
        mark = folder / "fingerprint"
        found = mark.read_text(encoding="utf-8") if mark.is_file() else ""
        if found and found != fingerprint:
            raise InputError(f"{folder} was saved for other inputs or by another release; restore them, or start anew")
        if not found and folder.exists() and any(path != mark for path in folder.iterdir()):
            raise InputError(f"{folder} holds other files; choose an empty or a new folder", ("checkpoint",))
        if not found:
            folder.mkdir(parents=True, exist_ok=True)
            mark.write_text(fingerprint, encoding="utf-8")
        return cls(folder, fingerprint)

    def part(self, name: str) -> Checkpoint:
        """The same folder, with names of its own for one part of the work."""
        return replace(self, prefix=f"{self.prefix}{name}_")

    def _path(self, name: str) -> Path | None:
        return None if self.folder is None else self.folder / f"{self.prefix}{name}.npz"

    def has(self, name: str) -> bool:
        return (path := self._path(name)) is not None and zipfile.is_zipfile(path)

    def load(self, name: str) -> dict[str, Any] | None:
        if (path := self._path(name)) is None or not self.has(name):
            return None
        try:
            with np.load(path, allow_pickle=False) as file:
                arrays = dict(file)
            return dict(json.loads(arrays.pop(_PLAIN).item())) | arrays
        except (zipfile.BadZipFile, ValueError, KeyError):
            raise InputError(f"{path} is damaged; delete it and resume") from None

    def save(self, name: str, record: Record) -> None:
        """The file appears whole or not at all."""
        if (path := self._path(name)) is None:
            return
        arrays: dict[str, Any] = {key: value for key, value in record.items() if isinstance(value, np.ndarray)}
        arrays[_PLAIN] = json.dumps({key: record[key] for key in record if key not in arrays}, default=np.generic.item)
        partial = path.with_suffix(".partial")
        try:
            with partial.open("wb") as file:
                np.savez(file, **arrays)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def once(self, name: str, work: Callable[[], Record]) -> Record:
        """The record of that name, from the folder or else by doing the work."""
        if (record := self.load(name)) is not None:
            return record
        self.save(name, done := work())
        return done


UNSAVED = Checkpoint()
