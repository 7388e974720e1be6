"""Case files: a system and a study."""

from __future__ import annotations

import itertools
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ies_sim.errors import Fault, FieldPath, InputError, under, unknown
from ies_sim.io.builtin import builtins, resolve
from ies_sim.io.documents import Document, only, write_document
from ies_sim.io.systems import parse_system, save_system
from ies_sim.io.tables import TableFile, read_table
from ies_sim.planning.study import PlanStudy
from ies_sim.reliability.study import AssessmentStudy
from ies_sim.scheduling.dispatch import DispatchStudy
from ies_sim.simulation.study import SimulationStudy
from ies_sim.system.base import System
from ies_sim.system.study import Study
from ies_sim.system.timeline import Timeline

STUDIES: dict[str, type[Study]] = {
    study.kind: study for study in (DispatchStudy, SimulationStudy, AssessmentStudy, PlanStudy)
}


@dataclass(frozen=True)
class Case:
    """A system and what to do with it."""

    system: System
    study: Study
    name: str = "case"
    document: Document | None = field(default=None, compare=False, repr=False)

    def check(self) -> Timeline:
        """Raise an InputError for whatever can be found wrong without solving."""
        with self.locating():
            return self.study.check(self.system)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Add the file and the line to any InputError raised within."""
        with ExitStack() as stack:
            if self.document is not None:
                stack.enter_context(self.document.locating())
                if isinstance(named := self.document.data["system"], str):
                    stack.enter_context(
                        Document(resolve(named, "network", self.document.path.parent)).locating("system")
                    )
            yield


def load_case(source: str | Path) -> Case:
    """Read a case from a YAML file, or take a built-in one by its name."""
    document = Document(resolve(source, "case"))
    data, folder = document.data, document.path.parent
    with document.locating():
        if "study" not in data and "components" in data:
            raise InputError(f"this is a system, not a case; name it in a case file as 'system: {document.path.name}'")
        only(data, "system", "study")
        for part in ("system", "study"):
            if part not in data:
                raise InputError("this field is required; add it", (part,))
        faults: list[Fault] = []
        timezone = None
        try:
            with under("system"):
                system = parse_system(data["system"], folder)
                timezone = system.series.timezone
        except InputError as error:
            faults += error.faults
        try:
            with under("study"):
                study = parse_study(data["study"], folder, timezone)
        except InputError as error:
            faults += error.faults
        if faults:
            raise InputError(faults)
    return Case(system, study, document.path.stem, document)


def parse_study(data: Any, folder: Path, timezone: str | None) -> Study:
    if not isinstance(data, dict):
        raise InputError("should be a mapping like {kind: dispatch, hours: 24}")
    fields = dict(data)
    kind = fields.pop("kind", None)
    if kind is None:
        raise InputError(f"this field is required; choose from {', '.join(STUDIES)}", ("kind",))
    if str(kind) not in STUDIES:
        raise InputError(unknown("kind", kind, STUDIES), ("kind",))
    return STUDIES[kind].parse(with_tables(fields, folder, timezone))


def with_tables(data: Any, folder: Path, timezone: str | None, at: FieldPath = ()) -> Any:
    """The same data, with each file under the key `series` or `history` replaced by its table."""
    names_a_file = isinstance(data, str | Path) or (isinstance(data, dict) and "file" in data)
    if names_a_file and (at[-1:] == ("series",) or "history" in at[-2:]):
        with under(*at):
            return read_table(TableFile.within(folder, data), timezone)
    if isinstance(data, dict):
        return {key: with_tables(value, folder, timezone, (*at, key)) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [with_tables(value, folder, timezone, (*at, i)) for i, value in enumerate(data)]
    return data


def save_case(case: Case, path: Path) -> None:
    """Write a case with all that it needs beside it."""
    save_system(case.system, path.with_name("system.yaml"))
    numbers = itertools.count(1)

    def store(table: pd.DataFrame) -> str:
        name = f"study_series_{next(numbers)}.csv"
        table.to_csv(path.with_name(name))
        return name

    write_document(path, {"system": "system.yaml", "study": case.study.as_data(store)})


def copy_builtin(name: str, folder: Path) -> Path:
    """Copy a built-in case, its network and its series into a folder, comments and all. Returns the case file."""
    cases = builtins("case")
    if name not in cases:
        raise InputError(unknown("built-in case", name, cases))
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is not an empty folder; choose another, so that nothing is overwritten")
    folder.mkdir(parents=True, exist_ok=True)
    _copy_with_references(cases[name], folder)
    return folder / cases[name].name


def _copy_with_references(source: Path, folder: Path) -> None:
    networks = builtins("network")

    def follow(match: re.Match[str]) -> str:
        if match[2] not in networks:
            return match[0]
        _copy_with_references(networks[match[2]], folder)
        return f"{match[0]}.yaml"

    text = re.sub(
        r"(?m)^((?:system|[^#\n]*\bimport|\s*hubs: \{\w+): )(\w+)\b(?!\.)", follow, source.read_text(encoding="utf-8")
    )
    (folder / source.name).write_text(text, encoding="utf-8")
    for name in set(re.findall(r"\b[\w-]+\.csv\b", text)):
        shutil.copyfile(source.with_name(name), folder / name)
