"""Transport between two nodes: a pipe, whose flow is chosen, and a line, whose flow follows the angles."""

from __future__ import annotations

import math
from typing import Self

from pydantic import Field, model_validator

from ies_sim.errors import InputError
from ies_sim.system.builder import Builder
from ies_sim.system.component import Equipment
from ies_sim.system.spec import Efficiency, NonNegative

BASE_MVA = 100.0


class Link(Equipment):
    """Joins two nodes of one carrier. In Python the fields `from` and `to` are `from_` and `to`."""

    node_fields = ("from_", "to")

    from_: str = Field(alias="from")
    to: str

    @model_validator(mode="after")
    def _two_ends(self) -> Self:
        if self.from_ == self.to:
            raise InputError(f"both ends are '{self.to}'; name another node", ("to",))
        return self


class Pipe(Link):
    """Carries a chosen flow, of which `efficiency` arrives. Capacity and `cost` refer to the sending end.

    0 ≤ sent ≤ capacity × up        received = efficiency × sent
    """

    capacity_mw: NonNegative
    efficiency: Efficiency = 1.0
    two_way: bool = False
    cost: NonNegative = 0.0

    def build(self, b: Builder) -> None:
        ways = {"forward": (self.from_, self.to), "backward": (self.to, self.from_)}
        flows = []
        for name, (source, sink) in list(ways.items())[: 1 + self.two_way]:
            sent = b.variable(name, 0, self.capacity_mw)
            b.while_up(f"{name}_capacity", sent, self.capacity_mw)
            b.inject(source, [-flow for flow in sent])
            b.inject(sink, [self.efficiency * flow for flow in sent])
            b.cost("operation", sent, self.cost)
            flows.append(sent)
        if self.two_way and self.efficiency < 1:
            b.exclusive("direction", flows[0], self.capacity_mw, flows[1], self.capacity_mw)


class Line(Link):
    """A line or transformer in the DC power flow. `reactance_pu` is on a 100 MVA base; zero is a bus coupler.

        reactance × flow = 100 MVA × (angle_from - angle_to - shift)        |flow| ≤ capacity

    While it is down it carries nothing and ties no angles. Without `capacity_mw` it is unlimited.
    """

    reactance_pu: float
    capacity_mw: NonNegative | None = None
    shift_degrees: float = 0.0

    def build(self, b: Builder) -> None:
        limit = self.capacity_mw or None  # As in MATPOWER, a rating of 0 is unlimited.
        flow = b.variable("flow", limit and -limit, limit)
        b.zero_when("down", flow)
        opening = b.variable("opening", None) if b.fallible else [0] * len(b.steps)
        b.zero_when("up", opening)
        start, end, shift = b.angle(self.from_), b.angle(self.to), BASE_MVA * math.radians(self.shift_degrees)
        b.rule("voltage_law", lambda t: self.reactance_pu * flow[t] + opening[t] == start[t] - end[t] - shift)
        b.inject(self.from_, lambda t: -flow[t])
        b.inject(self.to, flow)
