"""Two-stage robust problems over a BinarySet, by column-and-constraint generation."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from time import perf_counter

import numpy as np
from scipy import sparse

from ies_sim.arrays import Bools, Floats, Ints
from ies_sim.optimize.binary_set import BinarySet
from ies_sim.optimize.generation import Outcome, Proposal, Worst, generate
from ies_sim.optimize.highs import Effort
from ies_sim.optimize.joining import joined, part_of
from ies_sim.optimize.pieces import Enumeration
from ies_sim.optimize.problem import Problem
from ies_sim.optimize.solver import Solver
from ies_sim.optimize.two_stage import TwoStage, blocks, with_worst_of
from ies_sim.optimize.worst_case import Adversary, Search


@dataclass
class Group:
    """Recourse that neither a row nor a rule of the set ties to any other, and so has a worst case of its own."""

    own: Bools
    options: Ints
    problem: Problem
    columns: Ints
    known: list[Floats] = field(default_factory=list)
    """The corners, over its options, of which the master has a copy."""
    expected: float = -math.inf
    """The master's idea of its worst cost."""
    found: float = math.inf
    """The cost of the last corner that the oracle found."""


def split(stages: TwoStage, corners: BinarySet) -> tuple[Problem, list[Group]]:
    """The problem with the set's options as its last columns, in place of the uncertain values, and its groups."""
    problem, uncertain, rules = stages.problem, stages.uncertain, corners.rules
    width, none = len(problem.cost), np.zeros(corners.effects.shape[1])
    effects = problem.matrix[:, uncertain] @ corners.effects
    whole = problem.with_columns(effects, none, none + 1, problem.cost[uncertain] @ corners.effects)
    whole.lower[uncertain] = whole.upper[uncertain] = corners.nominal
    own = np.r_[~stages.first, np.ones(len(none), dtype=bool)]
    own[uncertain] = False
    ties = sparse.hstack([sparse.csr_array((len(rules.limits), width)), rules.matrix])
    numbers = blocks(sparse.vstack([whole.matrix, ties], format="csr"), own)
    reached = np.unique(numbers[width:])
    members = [numbers == number for number in reached] + [own & ~np.isin(numbers, reached)]
    groups = [Group(own, np.flatnonzero(own[width:]), *part_of(whole, own)) for own in members if own.any()]
    return whole, groups


class RobustOracle:
    def __init__(self, whole: Problem, groups: list[Group], corners: BinarySet, search: Search, effort: Effort) -> None:
        self._size, self._halfway = corners.effects.shape[1], math.nan
        self._fixed_cost = whole.cost * ~np.any(
            [np.zeros(len(whole.cost), dtype=bool), *(g.own for g in groups)], axis=0
        )
        self._offset = whole.offset
        self._listed: list[tuple[Group, Enumeration]] = []
        self._searched: list[tuple[Group, Adversary]] = []
        for group in groups:
            if listed := Enumeration.of(whole, group.own, corners.rules, max(search.enumerate_up_to, 1), effort):
                self._listed.append((group, listed))
            else:
                self._searched.append((group, Adversary(whole, group.own, corners.rules, search, effort)))

    def __call__(self, proposal: Proposal, slack: float, deadline: float) -> Worst[Floats]:
        """As long as a quick search refutes the master, a proof would be wasted, unless time is running out."""
        self._halfway = (perf_counter() + deadline) / 2 if math.isnan(self._halfway) else self._halfway
        x, z = np.r_[proposal.x, np.zeros(self._size)], np.zeros(self._size)
        total, hasty = float(self._fixed_cost @ x) + self._offset, perf_counter() < self._halfway
        for group, listed in self._listed:
            corner, group.found = listed.worst(x)
            z, total = z + corner, total + group.found
        for group, adversary in self._searched:
            z[group.options], group.found = adversary.climb(x)
            total += group.found
        doubt, slack = 0.0, slack / max(len(self._searched), 1)
        for done, (group, adversary) in enumerate(list(self._searched)):
            if math.isinf(total) or (hasty and total > proposal.cost + slack * len(self._searched)):
                return Worst(z, total, math.inf)
            share = perf_counter() + (deadline - perf_counter()) / (1 if hasty else len(self._searched) - done)
            enough = group.found + proposal.cost - total + slack * len(self._searched) if hasty else math.inf
            z[group.options], cost, bound = adversary.prove(slack, min(share, deadline), enough)
            if cost > group.found:  # Next time it goes first, so that fewer proofs are made in vain.
                self._searched.insert(0, self._searched.pop(done))
            total, doubt, group.found = total + cost - group.found, doubt + bound - cost, cost
        return Worst(z, total, total + doubt if math.isfinite(total) else math.inf)


class RobustMaster:
    """The first stage, and a copy of a group for each of its corners met so far. A group pays for its dearest copy."""

    def __init__(self, whole: Problem, groups: list[Group], options: int, effort: Effort) -> None:
        self._groups, self._effort, self._width = groups, effort, len(whole.cost) - options
        later = np.any([np.zeros(len(whole.cost), dtype=bool), *(group.own for group in groups)], axis=0)
        first, self._columns = part_of(whole, ~later, np.flatnonzero(abs(whole.matrix) @ later == 0))
        self._first, self._integer = replace(first, offset=whole.offset), whole.integer[: self._width]
        self._place = np.cumsum(~later) - 1
        for group in groups:
            group.known.append(np.zeros(len(group.options)))

    def add(self, z: Floats) -> bool:
        added = False
        for group in self._groups:
            corner = z[group.options]
            if group.found > group.expected + 1e-7 and not any(np.array_equal(corner, other) for other in group.known):
                group.known.append(corner)
                added = True
        return added

    def _copies(self) -> tuple[Problem, sparse.csr_array]:
        """The joined problem, which has the mean cost of each group's copies, and a row with the cost of each copy."""
        parts, width = [(self._first, np.arange(len(self._columns)))], len(self._columns)
        for group in self._groups:
            own = group.own[group.columns]
            for corner in group.known:
                copy, places = (
                    group.problem.copy(),
                    np.where(own, width + np.cumsum(own) - 1, self._place[group.columns]),
                )
                copy.lower[group.columns >= self._width] = copy.upper[group.columns >= self._width] = corner
                copy.cost /= len(group.known)
                parts.append((copy, places))
                width += int(own.sum())
        counts = [len(group.known) for group in self._groups for _ in group.known]
        rows = [
            sparse.csr_array((count * part.cost, places, [0, len(places)]), shape=(1, width))
            for count, (part, places) in zip(counts, parts[1:], strict=True)
        ]
        costs = sparse.vstack([sparse.csr_array((0, width)), *rows], format="csr")
        costs.eliminate_zeros()
        return joined(parts, width), costs

    def solve(self, gap: float, time_limit_s: float | None) -> Proposal:
        """Beside the mean, each group pays an excess that is at least the cost θ of any copy less the mean θ."""
        problem, costs = self._copies()
        counts, width = [len(group.known) for group in self._groups], len(problem.cost)
        if counts:
            beyond_mean = sparse.block_diag([np.eye(count) - 1 / count for count in counts])
            excess = sparse.block_diag([np.ones((count, 1)) for count in counts])
            rows = sparse.hstack([sparse.csr_array((sum(counts), width)), beyond_mean, -excess])
            none = np.zeros(sum(counts))
            problem = with_worst_of(problem, costs, len(counts)).with_rows(rows, none - np.inf, none)
        solution = Solver(problem, self._effort, square_tolerance=1e-8).solve(gap, time_limit_s)
        for group, own in zip(self._groups, np.split(costs @ solution.x[:width], np.cumsum(counts)), strict=False):
            group.expected = float(own.max())
        x = np.zeros(self._width)
        x[self._columns] = solution.x[: len(self._columns)]
        return Proposal(np.where(self._integer, np.rint(x), x), solution.objective, solution.bound)


def solve_robust(
    stages: TwoStage, corners: BinarySet, gap: float, time_limit_s: float | None, effort: Effort, search: Search
) -> Outcome[Floats]:
    """Minimise the cost in the worst corner. The outcome's case is that corner's options."""
    whole, groups = split(stages, corners)
    master = RobustMaster(whole, groups, corners.effects.shape[1], effort)
    return generate(master, RobustOracle(whole, groups, corners, search, effort), gap, time_limit_s)
