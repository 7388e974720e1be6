"""What every verb needs of a system: its nodes, components and series."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TypeVar

from ies_sim.errors import Fault, InputError, unknown
from ies_sim.system.component import Component, Node
from ies_sim.system.links import Link
from ies_sim.system.profile import column_of
from ies_sim.system.series import SeriesSet
from ies_sim.system.timeline import Timeline

C = TypeVar("C", bound=Component)


class System(ABC):
    """Nodes, the components between them, and the series that they read."""

    series: SeriesSet

    @property
    @abstractmethod
    def nodes(self) -> Mapping[str, Node]: ...

    @property
    @abstractmethod
    def components(self) -> Mapping[str, Component]: ...

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System):
            return NotImplemented
        return self._as_data() == other._as_data() and self.series == other.series

    def _as_data(self) -> object:
        # As JSON, because the order of a converter's outputs matters.
        components = {name: (c.type, c.model_dump_json()) for name, c in self.components.items()}
        return {name: node.model_dump() for name, node in self.nodes.items()}, components

    def __repr__(self) -> str:
        counts = f"{len(self.nodes)} nodes, {len(self.components)} components, {len(self.series)} series"
        return f"<{type(self).__name__}: {counts}>"

    @property
    def carriers(self) -> list[str]:
        return list(dict.fromkeys(node.carrier for node in self.nodes.values()))

    def of_type(self, kind: type[C]) -> dict[str, C]:
        """The components of a class or its subclasses, by name."""
        return {name: component for name, component in self.components.items() if isinstance(component, kind)}

    def columns_used(self) -> list[str]:
        """The series columns that some component reads."""
        columns = (column_of(p) for component in self.components.values() for p in component.profiles().values())
        return list(dict.fromkeys(column for column in columns if column is not None))

    def check(self, timeline: Timeline | None = None) -> None:
        """Raise an InputError that lists every unknown name and, on a timeline, every missing or unfit value."""
        faults = []
        if not self.components:
            faults.append(Fault("the system has no components; add some", ("components",)))
        nodes = self.nodes
        for name, component in self.components.items():
            found = _port_faults(component, nodes) + self._profile_faults(component, timeline)
            faults += [Fault(fault.message, ("components", name, *fault.at)) for fault in found]
        if faults:
            raise InputError(faults)

    def _profile_faults(self, component: Component, timeline: Timeline | None) -> list[Fault]:
        faults = []
        for field, profile in component.profiles().items():
            column = column_of(profile)
            if column is not None and column not in self.series:
                faults.append(Fault(unknown("column", column, self.series), (field,)))
            elif timeline is not None:
                try:
                    values = self.series.sample(profile, timeline)
                except InputError as error:
                    faults.append(Fault(str(error), (field,)))
                    continue
                low, high = component.profile_ranges[field]
                outside = (values < low - 1e-9) | (values > high + 1e-9)
                if outside.any():
                    step = int(outside.argmax())
                    message = f"is {values[step]:g} at {timeline.time(step)}, outside {low:g} to {high:g}"
                    faults.append(Fault(f"{message}; check its unit, or use {{column: name, scale: k}}", (field,)))
        return faults


def _port_faults(component: Component, nodes: Mapping[str, Node]) -> list[Fault]:
    faults = [
        Fault(unknown("node", node, nodes), (field.rstrip("_"),))
        for field, node in component.ports()
        if node not in nodes
    ]
    if not faults and isinstance(component, Link):
        start, end = nodes[component.from_].carrier, nodes[component.to].carrier
        if start != end:
            faults.append(Fault(f"joins {start} to {end}; use a converter to change the carrier", ("to",)))
    return faults
