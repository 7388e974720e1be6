"""A unit whose fuel is outside the system."""

from __future__ import annotations

from ies_sim.system.builder import Builder
from ies_sim.system.unit import Unit


class Generator(Unit):
    """Puts its output into a node, at `cost` per MWh."""

    node: str

    def build(self, b: Builder) -> None:
        output, _ = self.operate(b)
        b.inject(self.node, output)
