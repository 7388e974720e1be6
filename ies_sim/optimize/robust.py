"""Two-stage robust problems over a BinarySet, by column-and-constraint generation."""

from __future__ import annotations

import math
from time import perf_counter

import numpy as np
from scipy import sparse

from ies_sim.arrays import Bools, Floats
from ies_sim.optimize.binary_set import BinarySet
from ies_sim.optimize.generation import Outcome, Proposal, Worst, generate
from ies_sim.optimize.highs import Effort
from ies_sim.optimize.pieces import Enumeration
from ies_sim.optimize.two_stage import Stack, TwoStage, blocks, with_worst_of
from ies_sim.optimize.worst_case import Adversary, Search


class RobustOracle:
    """Splits the recourse into groups that neither a row nor a rule of the set ties together, each with its worst."""

    def __init__(self, stages: TwoStage, corners: BinarySet, search: Search, effort: Effort) -> None:
        problem, uncertain, rules = stages.problem, stages.uncertain, corners.rules
        self._stages, self._nominal, self._size = stages, corners.nominal, corners.effects.shape[1]
        none = np.zeros(self._size)
        whole = problem.with_columns(
            problem.matrix[:, uncertain] @ corners.effects, none, none, problem.cost[uncertain] @ corners.effects
        )
        own = np.r_[~stages.first, np.ones(self._size, dtype=bool)]
        own[uncertain] = False
        ties = sparse.hstack([sparse.csr_array((len(rules.limits), len(problem.cost))), rules.matrix])
        numbers = blocks(sparse.vstack([whole.matrix, ties], format="csr"), own)
        reached = np.unique(numbers[len(problem.cost) :])
        self.groups: list[Bools] = [numbers == number for number in reached]
        self.groups += [rest] if (rest := own & ~np.isin(numbers, reached)).any() else []
        self.cost, self._outside = whole.cost, ~own
        self._listed: list[Enumeration] = []
        self._adversaries: list[Adversary] = []
        for group in self.groups:
            if listed := Enumeration.of(whole, group, rules, max(search.enumerate_up_to, 1), effort):
                self._listed.append(listed)
            else:
                self._adversaries.append(Adversary(whole, group, rules, search, effort))
        self._halfway: float | None = None

    def __call__(self, proposal: Proposal, slack: float, deadline: float) -> Worst[Floats]:
        self._halfway = self._halfway or (perf_counter() + deadline) / 2
        x, z = np.r_[proposal.x, np.zeros(self._size)], np.zeros(self._size)
        x[self._stages.uncertain] = self._nominal
        certain = float((self.cost * x)[self._outside].sum()) + self._stages.problem.offset
        for listed in self._listed:
            corner, cost = listed.worst(x)
            z, certain = z + corner, certain + cost
        total = certain
        for adversary in self._adversaries:
            z[adversary.options], cost = adversary.climb(x)
            total += cost
        # While a quick search is enough to refute the master, a proof would be wasted, unless time is running out.
        if (
            self._adversaries
            and total > proposal.cost + slack
            and (math.isinf(total) or perf_counter() < self._halfway)
        ):
            return Worst(z, total, math.inf)
        total = bound = certain
        for left, adversary in zip(range(len(self._adversaries), 0, -1), self._adversaries, strict=True):
            share = perf_counter() + (deadline - perf_counter()) / left
            z[adversary.options], cost, most = adversary.prove(slack / len(self._adversaries), share)
            total, bound = total + cost, bound + most
        return Worst(z, total, bound)


class RobustMaster:
    """A copy of the recourse for each corner met so far. Each group pays for the dearest of its copies."""

    def __init__(self, stages: TwoStage, corners: BinarySet, oracle: RobustOracle, effort: Effort) -> None:
        self._stages, self._corners, self._effort = stages, corners, effort
        self._parts = sparse.vstack([sparse.csr_array((oracle.cost * group)[None]) for group in oracle.groups], "csr")
        self.known = [np.zeros(corners.effects.shape[1])]

    def add(self, z: Floats) -> bool:
        new = not any(np.array_equal(z, other) for other in self.known)
        self.known += [z] * new
        return new

    def solve(self, gap: float, time_limit_s: float | None) -> Proposal:
        """The objective has the mean of the copies, and for each group an excess ≥ θ of a copy - their mean θ."""
        original, count, groups = self._stages.problem, len(self.known), self._parts.shape[0]
        stack, width = Stack(self._stages, count), len(original.cost)
        values = np.array([self._corners.values(z) for z in self.known])
        problem = stack.problem(original, values, np.tile(original.cost / count, (count, 1)))
        parts = self._parts[:, :width]
        shape = (groups, stack.shape[1])
        copies = [
            sparse.csr_array((parts.data, own[parts.indices], parts.indptr), shape=shape) for own in stack.columns
        ]
        problem = with_worst_of(problem, sparse.vstack(copies), groups)
        beyond_mean = sparse.kron(np.eye(count) - 1 / count, sparse.eye_array(groups))
        excess = sparse.kron(np.ones((count, 1)), sparse.eye_array(groups))
        rows = sparse.hstack([sparse.csr_array((count * groups, stack.shape[1])), beyond_mean, -excess])
        of_options = np.concatenate([self._parts[:, width:] @ z for z in self.known])
        problem = problem.with_rows(rows, np.full(count * groups, -np.inf), -(beyond_mean @ of_options))
        solution = stack.solver(problem, self._effort).solve(gap, time_limit_s)
        x = solution.x[stack.columns[0]]
        return Proposal(np.where(original.integer, np.rint(x), x), solution.objective, solution.bound)


def solve_robust(
    stages: TwoStage, corners: BinarySet, gap: float, time_limit_s: float | None, effort: Effort, search: Search
) -> Outcome[Floats]:
    """Minimise the cost in the worst corner. The outcome's case is that corner's options."""
    oracle = RobustOracle(stages, corners, search, effort)
    return generate(RobustMaster(stages, corners, oracle, effort), oracle, gap, time_limit_s)
