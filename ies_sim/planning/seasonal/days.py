"""The typical days as LPs, each given its links to the rest of the year."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from ies_sim.arrays import Bools, Floats, Ints
from ies_sim.errors import InfeasibleError
from ies_sim.formulation.assembly import Assembly, with_penalties
from ies_sim.formulation.signals import sample_signals
from ies_sim.formulation.window import Window
from ies_sim.optimize.highs import Effort
from ies_sim.optimize.joining import part_of
from ies_sim.optimize.problem import Problem
from ies_sim.optimize.solver import Solution, Solver
from ies_sim.planning.linking import intra_day, with_ranges
from ies_sim.planning.operation import ample
from ies_sim.planning.seasonal.settings import SEASONS, Seasons
from ies_sim.planning.seasonal.sites import PARTS
from ies_sim.system.base import System
from ies_sim.system.ledger import Horizon
from ies_sim.system.load import Load
from ies_sim.system.sources import Renewable
from ies_sim.system.study import Study
from ies_sim.system.timeline import Timeline
from ies_sim.uncertainty.forecasts import error_key

RESERVE = "(seasonal errors)"
_SPREAD = 0.3
_REPEATED = ("on", "output")


class DayModel:
    """A day of the system with all candidates and sites. Its units end the day in the state in which they began it.

    The `links` are its columns that the master sets: the candidates' shares, each linked store's change and range,
    and last the carbon allowance. All but the shares may be missed at a price, so that a day always has an answer.
    """

    def __init__(self, system: System, study: Study, period: Timeline, linked: list[str], sites: list[str]) -> None:
        horizon = Horizon(
            period.steps,
            period.step_h,
            planning=period,
            ample=ample(system),
            linked=frozenset(linked),
            carbon_price=study.carbon_price,
        )
        assembly = Assembly(system, horizon)
        for carried in (c for c in assembly.ledger.carried if c.name in _REPEATED):
            block = carried.before.parent_block()
            block.add_component(
                f"{carried.name}_repeats",
                pyo.Constraint(expr=carried.before == block.component(carried.name)[period.steps - 1]),
            )
        self.window = window = Window(assembly)
        self.intra = [intra_day(window, name) for name in linked]
        emissions = [v for key, values in window.ledger.outputs.items() if key[0] == "emissions" for v in values]
        self.emissions = window.compiled.linear(emissions)[0].sum(axis=0)
        self.shares = window.compiled.columns(share for pair in window.ledger.shares.values() for share in pair)
        self.ranges = len(window.base.cost) + np.arange(3 * len(linked) + 1)
        self.links = np.r_[self.shares, self.ranges]
        self.price = 5 * with_penalties(horizon, system).emergency_cost
        self.site_of = self._sites_of_columns(sites, linked)
        nodes = list(assembly.balances)
        self.site_rows = window.balance_rows[:, [nodes.index(node) for node in sites]]
        requirement = assembly.model.components[RESERVE].requirement.values() if RESERVE in system.components else ()
        self.reserve_rows = window.compiled.rows(requirement)

    def _sites_of_columns(self, sites: list[str], linked: list[str]) -> Ints:
        """For each column the number of the site that it belongs to, or -1."""
        owner = {f"{node}_{part}": number for number, node in enumerate(sites) for part in PARTS}
        variables = (variable.parent_component() for variable in self.window.compiled.variables)
        own = [
            owner.get(v.local_name.removeprefix("held_by_"), owner.get(v.parent_block().index(), -1)) for v in variables
        ]
        return np.array([*own, *np.repeat([owner.get(name, -1) for name in linked], 3), -1], dtype=int)

    def signals(self, system: System, period: Timeline, settings: Seasons, season: int) -> Floats:
        """The day's signals, with the reserve requirement as the sum of the largest errors."""
        signals, parts = self.window.ledger.signals, system.components
        table, required = sample_signals(signals, system.series, period), np.zeros(period.steps)
        for signal, values in zip(signals, table.T, strict=True):
            part = parts.get(signal.component)
            key = error_key(signal, system, settings.errors) if isinstance(part, Load | Renewable) else None
            if key is not None and signal.name in ("demand_mw", "availability"):
                share = getattr(settings.errors[key], SEASONS[season])
                required += share * getattr(part, "capacity_mw", 1.0) * np.abs(values)
        table[:, [signal.component == RESERVE for signal in signals]] = required[:, None]
        return table

    def problem(self, signals: Floats) -> Problem:
        window = self.window
        state = window.initial_state()
        state.values[[carried.name in _REPEATED for carried in window.ledger.carried]] = np.nan
        window.load(state, signals)
        problem = with_ranges(window.current(), self.intra)
        free = np.array([np.inf])
        problem = problem.with_columns(sparse.csr_array((len(problem.row_lower), 1)), -free, free, np.zeros(1))
        row = np.r_[self.emissions, np.zeros(len(self.ranges) - 1), -1.0]
        return problem.with_rows(sparse.csr_array(row[None]), -free, np.zeros(1))


@dataclass(frozen=True)
class DayCut:
    """cost ≥ value + slopes @ (links - at), for the sites that were in the day. The prices extend it to any other."""

    value: float
    slopes: Floats
    at: Floats
    power_prices: Floats
    reserve_prices: Floats
    emissions: float
    missed: float


class Day:
    """One typical day of one year, with a warm solver over the sites that are in play."""

    def __init__(self, model: DayModel, period: Timeline, signals: Floats, effort: Effort) -> None:
        self.model, self.period, self.signals, self._effort = model, period, signals, effort
        self.whole = model.problem(signals)
        self._solver: Solver | None = None

    def bring_in(self, active: Bools, like: Day | None) -> None:
        """Keep only these sites. The solver starts from this day's last basis, or else from that of a similar day."""
        source = self if self._solver is not None else like
        start = source._statuses() if source is not None and source.model is self.model else None
        model, whole = self.model, self.whole
        own = np.r_[active, True][model.site_of]
        self._rows = np.flatnonzero(abs(whole.matrix) @ own)
        self._columns = np.flatnonzero(own)
        matrix = whole.matrix[self._rows] @ sparse.diags_array(1.0 * own)
        matrix.eliminate_zeros()
        part, _ = part_of(
            replace(whole, matrix=matrix, row_lower=whole.row_lower[self._rows], row_upper=whole.row_upper[self._rows]),
            own,
            np.arange(len(self._rows)),
        )
        self._live, place = own[model.links], np.cumsum(own) - 1
        self._shares, self._ranges = place[model.shares[own[model.shares]]], place[model.ranges[own[model.ranges]]]
        self._problem = replace(part, offset=whole.offset).drawn_to(
            self._ranges, np.zeros(len(self._ranges)), model.price
        )
        self._ties = len(self._rows) + np.arange(len(self._ranges))
        tied = np.flatnonzero(own[model.ranges])
        self._all_rows = np.r_[self._rows, len(whole.row_lower) + tied]
        self._all_columns = np.r_[self._columns, len(own) + tied, len(own) + len(model.ranges) + tied]
        self._solver = Solver(self._problem.relaxed(), self._effort, square_tolerance=1e-7)
        if start is not None and not len(whole.squares):
            basis = highspy.HighsBasis()
            basis.col_status, basis.row_status = start[0][self._all_columns].tolist(), start[1][self._all_rows].tolist()
            self._solver.highs.setBasis(basis)

    def _statuses(self) -> tuple[Any, Any] | None:
        """The basis over all columns and rows. Those of absent sites are at their bound, and slack."""
        assert self._solver is not None
        basis, status, extra = self._solver.highs.getBasis(), highspy.HighsBasisStatus, len(self.model.ranges)
        if not basis.valid or len(self.whole.squares):
            return None
        columns = np.array([status.kLower] * (len(self.whole.cost) + 2 * extra), dtype=object)
        rows = np.array([status.kBasic] * (len(self.whole.row_lower) + extra), dtype=object)
        columns[self._all_columns], rows[self._all_rows] = basis.col_status, basis.row_status
        return columns, rows

    def _solve(self, solver: Solver, links: Floats, gap: float = 0.0) -> Solution:
        """An allowance that is NaN leaves the emissions free."""
        shares, ranges = np.split(links[self._live], [len(self._shares)])
        solver.set_bounds(self._shares, shares, shares)
        solver.set_row_bounds(self._ties, np.nan_to_num(ranges, nan=-np.inf), np.nan_to_num(ranges, nan=np.inf))
        try:
            return solver.solve(gap, exact=gap == 0)
        except InfeasibleError:
            raise InfeasibleError(
                f"the typical day {self.period.start:%d %B} has no schedule, even with load shed; dispatch that day to "
                "see why, and let loads be shed and nodes spill"
            ) from None

    def cut(self, links: Floats, carbon_price: float | None) -> DayCut:
        """With a price in place of the allowance, the cut is the one at the emissions that the price leads to."""
        assert self._solver is not None
        links = links if carbon_price is None else np.r_[links[:-1], np.nan]
        self._solver.set_costs(self._ranges[-1:], np.array([carbon_price or 0.0]))
        solution, model, slopes = self._solve(self._solver, links), self.model, np.zeros(len(links))
        own_duals, duals = solution.duals, np.zeros(len(self.whole.row_lower))
        duals[self._rows] = own_duals[: len(self._rows)]
        slopes[self._live] = np.r_[np.array(solution.raw.col_dual)[self._shares], own_duals[self._ties]]
        self.x = self._in_whole(solution)
        reserve = duals[model.reserve_rows] if len(model.reserve_rows) else np.zeros(self.period.steps)
        prices = duals[model.site_rows].T / self.period.step_h, reserve / self.period.step_h
        missed = float(solution.x[len(self._columns) :].sum())
        value, emissions = solution.bound, float(model.emissions @ self.x)
        if carbon_price is not None:
            value, slopes[-1], links[-1] = value - carbon_price * emissions, -carbon_price, emissions
        return DayCut(value, slopes, links, *prices, emissions, missed)

    def _in_whole(self, solution: Solution) -> Floats:
        x = np.zeros(len(self.whole.cost))
        x[self._columns] = solution.x[: len(self._columns)]
        return x[: len(self.model.emissions)]

    def commit(self, links: Floats, carbon_price: float, gap: float) -> None:
        """Round the integers, and hold them from now on.

        The day may trade its allowance at about the price of carbon. At the price alone, fuels that cost the same would
        be committed in any mix; with the allowance alone, a unit too many would mean shedding.
        """
        problem = self._problem.copy()
        problem.cost[self._ranges[-1]] = carbon_price
        problem.cost[[-1, -1 - len(self._ranges)]] = _SPREAD * carbon_price
        solver = Solver(problem, self._effort, square_tolerance=1e-7)
        assert self._solver is not None
        if not len(problem.squares):
            solver.highs.setBasis(self._solver.highs.getBasis())
        x = self._solve(solver, links, gap).x
        first, second, switch = problem.exclusive.T
        x[switch] = np.where(np.maximum(x[first], x[second]) > 1e-6, x[first] > x[second], x[switch] > 0.5)
        held = np.r_[np.flatnonzero(problem.integer), switch]
        self._solver.set_bounds(held, np.rint(x[held]), np.rint(x[held]))
