"""Keeps finished batches on disk, so that an interrupted or killed assessment can go on."""

from __future__ import annotations

import hashlib
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from ies_sim.errors import InputError
from ies_sim.reliability.study import AssessmentStudy
from ies_sim.reliability.tally import Tally
from ies_sim.system.base import System
from ies_sim.version import VERSION


class Checkpoint:
    """A folder with a file for each batch. It belongs to one system, one study and one release."""

    def __init__(self, folder: Path, system: System, study: AssessmentStudy) -> None:
        self._folder, mark, wanted = folder, folder / "fingerprint", fingerprint(system, study)
        found = mark.read_text(encoding="utf-8") if mark.is_file() else ""
        if found and found != wanted:
            raise InputError(f"{folder} was saved for other inputs or by another release; restore them, or start anew")
        if not found:
            if folder.exists() and any(path != mark for path in folder.iterdir()):
                raise InputError(f"{folder} holds other files; choose an empty or a new folder", ("checkpoint",))
            folder.mkdir(parents=True, exist_ok=True)
            mark.write_text(wanted, encoding="utf-8")

    def _path(self, first: int, count: int) -> Path:
        return self._folder / f"samples_{first}_{count}.npz"

    def has(self, first: int, count: int) -> bool:
        return zipfile.is_zipfile(self._path(first, count))

    def load(self, first: int, count: int) -> Tally:
        try:
            with np.load(self._path(first, count), allow_pickle=False) as arrays:
                return Tally(**arrays)
        except (zipfile.BadZipFile, ValueError, TypeError):
            raise InputError(f"{self._path(first, count)} is damaged; delete it and resume") from None

    def save(self, first: int, count: int, tally: Tally) -> None:
        partial = self._folder / "partial.npz"
        np.savez(partial, **vars(tally))
        partial.replace(self._path(first, count))


def fingerprint(system: System, study: AssessmentStudy) -> str:
    """Covers all that a batch depends on, which leaves out how many samples there are and how they are summed up."""
    digest = hashlib.sha256()

    def absorb(table: pd.DataFrame) -> str:
        digest.update(repr(list(table.columns)).encode() + table.index.asi8.tobytes() + table.to_numpy().tobytes())
        return ""

    settings = study.as_data(absorb)
    for field in ("samples", "target_cov", "confidence", "cvar_level"):
        settings.pop(field, None)
    for table in system.series.tables:
        absorb(table)
    parts = [{name: part.as_data() for name, part in kind.items()} for kind in (system.nodes, system.components)]
    digest.update(json.dumps([VERSION, system.series.timezone, settings, parts]).encode())
    return digest.hexdigest()
