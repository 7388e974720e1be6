"""A variant is a case with some fields changed, each named by a path like `study.stages.day_ahead.horizon_hours`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import Field

from ies_sim.errors import InputError, under, unknown
from ies_sim.io.builtin import resolve
from ies_sim.io.cases import Case, load_case, with_tables
from ies_sim.io.documents import Document
from ies_sim.io.systems import parse_system
from ies_sim.system.base import System
from ies_sim.system.names import matching
from ies_sim.system.spec import Count, Spec

Changes = Mapping[str, Any]


@dataclass(frozen=True)
class Comparison:
    """The actual values are drawn from the `forecast_errors` and the `seed` of `base`."""

    base: Case
    variants: Mapping[str, Case]
    runs: int | None = None
    name: str = "comparison"
    changes: Mapping[str, Any] = field(default_factory=dict)
    swept: str | None = None


class _File(Spec):
    case: str
    runs: Count | None = None
    variants: dict[str, dict[str, Any] | None] = Field(min_length=1)


def load_comparison(source: str | Path) -> Comparison:
    document = Document(resolve(source, "comparison"))
    with document.locating():
        if "study" in document.data:
            raise InputError("this is a case; name a second one to compare it with, or write a comparison file")
        given, folder = _File.parse(document.data), document.path.parent
        with under("case"):
            base = load_case(resolve(given.case, "case", folder))
        variants = {name: changes or {} for name, changes in given.variants.items()}
        return comparison_of(base, variants, given.runs, document.path.stem, folder)


def comparison_of(
    base: Case, variants: Mapping[str, Changes | Case], runs: int | None, name: str, folder: Path = Path()
) -> Comparison:
    period, cases = base.check(), {}
    for label, changes in variants.items():
        with under("variants", label):
            cases[str(label)] = case = changes if isinstance(changes, Case) else changed(base, changes, folder)
            own = case.check()
            if (case.study.kind, own.start, own.hours) != (base.study.kind, period.start, period.hours):
                raise InputError("differs in kind, start or hours from the first case, so its costs would not compare")
    if not cases:
        raise InputError("give at least one variant", ("variants",))
    described = {str(k): v.name if isinstance(v, Case) else repr(dict(v)) for k, v in variants.items()}
    return Comparison(base, cases, runs, name, described)


def changed(case: Case, changes: Changes, folder: Path) -> Case:
    system, study = case.system, case.study
    for path, value in changes.items():
        root, *rest = str(path).split(".")
        with under(path):
            if root == "study" and rest:
                study = _set(study, rest, with_tables(value, folder, system.series.timezone, (rest[-1],)))
            elif root == "components" and len(rest) > 1:
                system = _set_components(system, rest, value)
            elif path == "without":
                system = system.without(*([value] if isinstance(value, str) else value))
            elif path == "system":
                system = value if isinstance(value, System) else parse_system(value, folder)
            else:
                raise InputError("should be study.FIELD, components.NAME.FIELD, without or system")
    return Case(system, study, case.name)


def _set_components(system: System, path: Sequence[str], value: Any) -> System:
    """A name may itself hold dots, as in `park.boiler`."""
    components = system.components
    cut = next((n for n in range(len(path) - 1, 1, -1) if ".".join(path[:n]) in components), 1)
    for name in matching(".".join(path[:cut]), components):
        head = path[cut]
        system = system.replace(name, **{head: _set(getattr(components[name], head, None), path[cut + 1 :], value)})
    return system


def _set(holder: Any, path: Sequence[str], value: Any) -> Any:
    """A copy of `holder` with the value at the path. An item of a list goes by its name or its number from 0."""
    if not path:
        return value
    head, *rest = path
    if isinstance(holder, Spec):
        return holder.replace(**{head: _set(getattr(holder, head, None), rest, value)})
    if isinstance(holder, tuple):
        labels = [getattr(item, "name", str(number)) for number, item in enumerate(holder)]
        if head not in labels and not (head.isdigit() and int(head) < len(holder)):
            raise InputError(unknown("item", head, labels))
        place = labels.index(head) if head in labels else int(head)
        return (*holder[:place], _set(holder[place], rest, value), *holder[place + 1 :])
    entries = holder if isinstance(holder, dict) else {}
    return entries | {head: _set(entries.get(head), rest, value)}
