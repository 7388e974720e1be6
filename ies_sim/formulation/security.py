"""N-1 line security: no line may pass its emergency rating when any one other line trips."""

from __future__ import annotations

import numpy as np

from ies_sim.arrays import Bools, Floats, Ints
from ies_sim.formulation.power_flow import Network
from ies_sim.optimize.cuts import Cuts


class Security:
    """Finds the broken rows |flow + factor × flow of the tripped line| ≤ rating + overload.

    `flows` and `overloads` are columns, in tables of steps by lines.
    """

    def __init__(self, network: Network, flows: Ints, overloads: Ints) -> None:
        self._network, self._flows, self._overloads = network, flows, overloads
        self._rating = np.array([line.emergency_mw or line.capacity_mw or np.inf for line in network.lines.values()])
        self._up: Bools | None = None

    def set_topology(self, up: Bools) -> bool:
        """Take note of which lines are in service. Returns whether that changed, which voids all earlier rows."""
        if self._up is not None and np.array_equal(up, self._up):
            return False
        self._up = up
        self._tripping, self._factors = self._network.outage_factors(up)
        return True

    def __call__(self, x: Floats) -> Cuts | None:
        """For each step and line, the one outage that overloads it most."""
        if not len(self._tripping):
            return None
        found, lines = [], np.arange(len(self._rating))
        for flows, overloads in zip(self._flows, self._overloads, strict=True):
            after = x[flows, None] + self._factors * x[flows[self._tripping]]
            worst = np.abs(after).argmax(axis=1)
            line = np.flatnonzero(np.abs(after[lines, worst]) > self._rating + x[overloads] + 1e-5)
            sign = np.sign(after[line, worst[line]])
            columns = np.column_stack([flows[line], flows[self._tripping[worst[line]]], overloads[line]])
            values = np.column_stack([sign, sign * self._factors[line, worst[line]], -np.ones(len(line))])
            found.append((columns, values, self._rating[line]))
        cuts = Cuts(*map(np.concatenate, zip(*found, strict=True)))
        return cuts if len(cuts.upper) else None
