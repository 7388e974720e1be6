"""What a site that is not in the master could earn, at the prices that the master's duals imply."""

from __future__ import annotations

import numpy as np

from ies_sim.arrays import Floats, Ints
from ies_sim.optimize.solver import Solver
from ies_sim.planning.seasonal.days import DayCut
from ies_sim.planning.seasonal.master import Layout
from ies_sim.planning.seasonal.settings import Sites
from ies_sim.planning.seasonal.sites import site_profit

_GRID = 24


class Pricing:
    """For any value of hydrogen on each day, a site earns at most what its machines make at those values, plus what its
    tank makes by holding hydrogen from cheap days to dear ones. The least such sum over some trial values is a bound.
    """

    def __init__(self, layout: Layout, sites: Sites, called_share: float, step_h: float) -> None:
        self._layout, self._sites, self._called_share, self._step_h = layout, sites, called_share, step_h
        tank = next(store for store in layout.stores if store.site >= 0)
        self._tanks = [Solver(calendar.problem()) for calendar in tank.calendars]
        for solver in self._tanks:
            changes = np.arange(2, len(solver.problem.cost), 3)
            solver.set_bounds(changes, np.full(len(changes), -tank.loss), np.full(len(changes), tank.gain))

    def machines(self, power: Floats, reserve: Floats, hydrogen: Floats) -> Floats:
        """A day's earnings of a site of the largest size. Prices have steps as their last axis."""
        hourly = site_profit(self._sites, self._called_share, power, reserve, hydrogen[..., None])
        return np.asarray(self._sites.max_mw * self._step_h * hourly.sum(axis=-1))

    def earnings(self, cuts: list[list[DayCut]], weights: Floats, changes: Ints) -> tuple[Floats, Floats]:
        """Each site's bound, and its value of hydrogen on each day.

        `weights` are the duals of the cuts, by iteration and day. `changes` are the links of the active sites' changes.
        """
        counts = weights.sum(axis=0)
        shares = np.where(counts > 0, weights / np.maximum(counts, 1e-300), 0.0)

        def mean(day: int, field: str) -> Floats:
            mixed = [shares[k, day] * getattr(cuts[k][day], field) for k in np.flatnonzero(shares[:, day])]
            return np.asarray(sum(mixed, 0 * getattr(cuts[0][day], field)))

        power, reserve, slopes = (
            np.array([mean(d, f) for d in range(len(counts))]) for f in ("power_prices", "reserve_prices", "slopes")
        )
        total, values = np.zeros(power.shape[1]), np.zeros(power.shape[:2])
        for year, tank in enumerate(self._tanks):
            days = np.flatnonzero(self._layout.year_of == year)
            levels = np.quantile(power[days], np.linspace(0, 1, _GRID))
            flat = np.unique(
                np.r_[levels * self._sites.fuel_cell_efficiency, levels / self._sites.electrolyser_efficiency]
            )
            trials = np.vstack([np.outer(flat, np.ones(len(days))), slopes[days][:, changes].T])
            bounds = [
                counts[days] @ self.machines(power[days], reserve[days, None], trial[:, None]) for trial in trials
            ]
            for number in range(len(flat), len(trials)):  # At one value all year, a cyclic tank earns nothing.
                tank.set_costs(np.arange(2, len(tank.problem.cost), 3), counts[days] * trials[number])
                bounds[number] = bounds[number] - tank.solve().objective
            total, values[days] = total + np.min(bounds, axis=0), trials[np.argmin(bounds, axis=0)].T
        return total, values
