"""A system's candidates: the choices that they stand for, what those cost, and the system once they are made."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import sparse

from ies_sim.arrays import Floats
from ies_sim.errors import InputError, under
from ies_sim.optimize.problem import Problem
from ies_sim.system.base import System
from ies_sim.system.component import Component, Equipment
from ies_sim.system.invest import Invest


class Catalogue:
    """`system` has each size of a catalogue as a candidate of its own, named like `boiler_30`.

    Each candidate has three columns: the shares of its largest power and energy that are built, and whether any is.
    """

    def __init__(self, system: System) -> None:
        self._limits: list[tuple[list[str], int]] = []
        entries: dict[str, Mapping[str, Component]] = {}
        for name, part in system.of_type(Equipment).items():
            if part.invest is not None and part.invest.sizes:
                with under("components", name):
                    entries[name] = _entries(name, part, part.invest)
                self._limits += [(list(entries[name]), part.invest.at_most)] if part.invest.at_most else []
        self.listed = set(entries)
        self.system = system.substituted(entries)
        self.candidates = {name: part for name, part in self.system.of_type(Equipment).items() if part.invest}

    def problem(self) -> Problem:
        """The cost of building, and the rows that tie each candidate's three columns together."""
        count = len(self.candidates)
        cost, lower, integer = np.zeros((count, 3)), np.zeros((count, 3)), np.zeros((count, 3), dtype=bool)
        rows: list[tuple[dict[int, float], float, float]] = []
        for i, part in enumerate(self.candidates.values()):
            invest, (power, energy, chosen) = part.invest or Invest(), range(3 * i, 3 * i + 3)
            cost[i] = invest.cost_per_mw * part.sized_mw, invest.cost_per_mwh * part.sized_mwh, invest.cost
            # A free size needs a binary only to pay for what does not scale with it.
            in_step = getattr(part, "duration_h", None) is not None
            open_sizes = (invest.max_mw is not None or (in_step and invest.continuous), invest.max_mwh is not None)
            integer[i, 2] = not invest.continuous or bool(invest.cost or cost[i, :2] @ np.logical_not(open_sizes))
            lower[i, 2] = not integer[i, 2]
            for column, is_open in zip((power, energy), open_sizes, strict=True):
                rows.append(({column: 1.0, chosen: -1.0}, -np.inf if is_open else 0.0, 0.0))
            rows += [({power: 1.0, energy: -1.0}, 0.0, 0.0)] if in_step else []
        place = {name: 3 * i + 2 for i, name in enumerate(self.candidates)}
        rows += [({place[name]: 1.0 for name in names}, -np.inf, most) for names, most in self._limits]
        matrix = sparse.lil_array((len(rows), 3 * count))
        for row, (entries, _, _) in enumerate(rows):
            matrix[row, list(entries)] = list(entries.values())
        low, high = np.array([row[1:] for row in rows], dtype=float).reshape(-1, 2).T.copy()
        return Problem(matrix.tocsr(), low, high, lower.ravel(), np.ones(3 * count), cost.ravel(), integer.ravel())

    def table(self, columns: Floats) -> pd.DataFrame:
        """What the columns' values mean. `size` is in MWh for a store, else in MW, and 1 if it is unlimited."""
        shares = np.where(columns > 1e-9, np.minimum(columns, 1.0), 0.0).reshape(-1, 3)
        shares[shares > 1 - 1e-9] = 1.0
        rows = {}
        for (name, part), own, cost in zip(
            self.candidates.items(), shares, self.problem().cost.reshape(-1, 3), strict=True
        ):
            if not (part.invest and part.invest.continuous):
                own[:] = np.rint(own[2])
            mw, mwh = own[0] * part.sized_mw, own[1] * part.sized_mwh
            size = mwh * (mw > 0) if part.energy_field else mw if part.sized_mw else own[0]
            rows[name] = (size, mw * (size > 0), mwh * (size > 0), own @ cost)
        return pd.DataFrame.from_dict(rows, "index", columns=["size", "mw", "mwh", "investment"]).rename_axis(
            "component"
        )

    def built(self, table: pd.DataFrame | None) -> System:
        """The system with each candidate at its size in the table, or at its largest, and without those not built."""
        parts: dict[str, Mapping[str, Component]] = {}
        for name, part in self.candidates.items():
            size, mw, mwh = (
                (1, part.sized_mw, part.sized_mwh) if table is None else table.loc[name, ["size", "mw", "mwh"]]
            )
            shares = mw / part.sized_mw if part.sized_mw else 1.0, mwh / part.sized_mwh if part.sized_mwh else 1.0
            parts[name] = {name: part.sized(*map(float, shares))} if size else {}
        return self.system.substituted(parts)


def _entries(name: str, part: Equipment, invest: Invest) -> dict[str, Component]:
    field, entries = part.energy_field or part.power_fields[0], {}
    for size, cost in (invest.sizes or {}).items():
        alone = invest.replace(sizes=None, at_most=None, cost=invest.cost + cost)
        if (entry := f"{name}_{size:g}") in entries:
            raise InputError(f"two sizes would both be called {entry}; remove one", ("invest", "sizes"))
        entries[entry] = part.replace(invest=alone, **{field: size})
    return dict(entries)
