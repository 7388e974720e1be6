"""The worst case of a recourse that has too many corners to try."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from time import perf_counter
from typing import Literal

import numpy as np

from ies_sim.arrays import Bools, Floats
from ies_sim.optimize.binary_set import Rules
from ies_sim.optimize.duality import Dual, maximise, slope_limits, slope_scale
from ies_sim.optimize.highs import Effort
from ies_sim.optimize.kkt import maximise_by_kkt
from ies_sim.optimize.pieces import Enumeration, Piece
from ies_sim.optimize.problem import Problem
from ies_sim.optimize.solver import Solution

_NO_DISTANCE = 1e-6


@dataclass(frozen=True)
class Search:
    """How the oracle works.

    A piece with at most `enumerate_up_to` corners has them all tried. Without `exact` no MILP is solved, and the worst
    case may stay unproven. `links` are columns that, once held, let the recourse fall apart into small pieces.
    The climb also starts from `restarts` random corners. `relevant` says which options can matter for a decision.
    """

    enumerate_up_to: int = 1024
    exact: bool = True
    links: Bools | None = None
    form: Literal["duality", "kkt"] = "duality"
    restarts: int = 0
    relevant: Callable[[Floats], Bools] | None = None
    notes: set[str] = field(default_factory=set)


class Adversary:
    """Three steps, each only if the one before left a gap.

    1. Climb: answer a corner, move to the corner that its slopes favour, and repeat. A heuristic, for a bad corner.
    2. Hold the links at that answer and try all corners of the pieces. That handicap makes the cost an upper bound.
    3. Duality. If the recourse has integers, this is the inner loop of nested generation: each pattern of integers that
       answered some corner gives one linear recourse, and the least of those is an upper bound.
    """

    def __init__(self, whole: Problem, own: Bools, rules: Rules, search: Search, effort: Effort) -> None:
        self._piece = Piece(whole, own, len(own) - rules.matrix.shape[1], effort)
        self.options, self._search, self._effort = self._piece.options, search, effort
        self._all_rules, self._z = rules.on(self.options), np.zeros(len(self.options))
        self._random = np.random.default_rng(0)
        held = None if search.links is None else own & ~np.r_[search.links, np.zeros(rules.matrix.shape[1], dtype=bool)]
        self._handicap = None if held is None else Enumeration.of(whole, held, rules, search.enumerate_up_to, effort)
        self._cost_of_links, self._widening = whole.cost * (own if held is None else own & ~held), 1.0

    def climb(self, x: Floats) -> tuple[Floats, float]:
        self._piece.hold(x)
        self._x, self._cost, self._rules, count = x, -math.inf, self._all_rules, len(self.options)
        if self._search.relevant is not None:
            self._rules = self._rules.forbidding(~self._search.relevant(x)[self.options])
        starts = [self._z, np.zeros(count)]
        starts += [
            self._rules.best(self._random.random(count) ** 4, self._effort) for _ in range(self._search.restarts)
        ]
        for z in starts:
            self._climb_from(z)
        return self._z, self._cost

    def _climb_from(self, z: Floats) -> Solution | None:
        """Returns the response to the starting corner."""
        first = response = self._piece.respond(z)
        reached = -math.inf
        while True:
            cost = math.inf if response is None else response.objective
            if cost > self._cost:
                self._z, self._cost, self._response = z, cost, response
            if response is None or cost <= reached + 1e-9 * abs(cost):
                return first
            slopes = np.array(response.raw.col_dual)[self._piece.z]
            if np.abs(slopes).max(initial=0.0) < 1e-9:
                return first
            reached, z = cost, self._rules.best(slopes, self._effort)
            response = self._piece.respond(z)

    def prove(self, slack: float, deadline: float, enough: float) -> tuple[Floats, float, float]:
        """After `climb`: the worst corner, its cost, and a bound on the cost of any. It stops at one above `enough`."""
        bound, before = math.inf, -math.inf
        while self._handicap is not None and self._response is not None and before < self._cost < bound - slack:
            x, before = self._x.copy(), self._cost
            x[self._piece.columns] = self._response.x
            z, cost = self._handicap.worst(x)
            bound = min(bound, cost + self._cost_of_links @ x)
            self._climb_from(z[self.options])
        if (
            self._search.exact
            and self._cost < min(bound - slack, enough)
            and not len(self._piece.solver.problem.squares)
        ):
            bound = min(bound, self._by_duality(slack, deadline, enough))
        return self._z, self._cost, max(bound, self._cost)

    @cached_property
    def _limits(self) -> tuple[Floats, Floats]:
        """They depend on which bounds are finite and not on their values, so once is enough."""
        return slope_limits(self._piece.solver.problem, self._piece.z, self._effort)

    def _dual(self, response: Solution) -> Dual:
        """The dual of the linear recourse that remains when the integers are as in this response."""
        problem = self._piece.solver.problem.copy()
        first, second, switch = problem.exclusive.T
        x = response.x.copy()
        idle = np.maximum(x[first], x[second]) <= 1e-6
        x[switch] = np.where(idle, x[switch] > 0.5, x[first] > x[second])
        whole = np.r_[np.flatnonzero(problem.integer), switch]
        problem.lower[whole] = problem.upper[whole] = np.rint(x[whole])
        return Dual.of(problem, self._piece.z)

    def _by_duality(self, slack: float, deadline: float, enough: float) -> float:
        problem, (least, most) = self._piece.solver.problem, self._limits
        nested, scale = problem.integer.any() or len(problem.exclusive), slope_scale(problem, self._piece.z)
        derived = np.isfinite([least, most]).all() and self._search.form == "duality"
        duals, bound = [self._dual(self._response)] if self._response else [], math.inf
        while self._cost < enough and perf_counter() < deadline:
            began, reach = perf_counter(), self._widening * scale
            low, high = np.where(np.isfinite(least), least, -reach), np.where(np.isfinite(most), most, reach)
            limits = (self._effort, deadline, slack / 2)
            if self._search.form == "kkt":
                found = maximise_by_kkt(duals, self._rules, low, high, self._widening, *limits)
            else:
                found = maximise(duals, self._rules, low, high, *limits, enough=math.inf if nested else enough + slack)
            bound, before = found.bound, self._cost
            if found.z is None:
                break
            response = self._climb_from(found.z)
            if self._cost > bound + slack:  # A corner costs more than the bound allows: some slope was cut off.
                self._widening, bound = 4 * self._widening, math.inf
                continue
            if bound <= self._cost + slack:
                if derived:
                    return bound
                patience = min(deadline, perf_counter() + max(3 * (perf_counter() - began), 5.0))
                unit, above = np.ones(len(scale)), self._cost + slack
                check = maximise(duals, self._rules, -unit, unit, self._effort, patience, _NO_DISTANCE, above=above)
                if check.bound <= 2 * _NO_DISTANCE:
                    return above
                if check.z is None or check.value <= _NO_DISTANCE:
                    break
                response, bound, self._widening = self._climb_from(check.z), math.inf, 4 * self._widening
            if nested and response is not None:
                duals.append(self._dual(response))
            elif self._cost <= before:
                break
        if math.isfinite(bound) and not derived and self._cost < enough:
            self._search.notes.add(
                "The bound on the worst case rests on limits for the duals that held at every point tried, "
                "but whose full check did not finish."
            )
        return bound
