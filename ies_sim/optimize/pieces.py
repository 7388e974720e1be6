"""Parts of the recourse that can be solved on their own, and the worst case among few enough corners to try all."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ies_sim.arrays import Bools, Floats, Ints
from ies_sim.errors import InfeasibleError
from ies_sim.optimize.binary_set import Rules
from ies_sim.optimize.highs import Effort
from ies_sim.optimize.problem import Problem
from ies_sim.optimize.solver import Solution, Solver
from ies_sim.optimize.two_stage import blocks


class Piece:
    """Some columns of a problem with all their rows. Any other column in those rows is held at a given value.

    The problem's columns from `options_from` on are the options z of an uncertainty set.
    """

    def __init__(self, whole: Problem, own: Bools, options_from: int, effort: Effort) -> None:
        rows = np.flatnonzero(abs(whole.matrix) @ own)
        matrix, touched = whole.matrix[rows], own.copy()
        touched[matrix.indices] = True
        self.columns = columns = np.flatnonzero(touched)
        place = np.r_[np.cumsum(touched) - 1, -1]
        self._held, self.z = np.flatnonzero(~own[columns]), np.flatnonzero(own[columns] & (columns >= options_from))
        self.options: Ints = columns[self.z] - options_from
        exclusive = whole.exclusive[own[whole.exclusive[:, :2]].any(axis=1) & touched[whole.exclusive].all(axis=1)]
        problem = Problem(
            matrix[:, columns],
            whole.row_lower[rows],
            whole.row_upper[rows],
            whole.lower[columns],
            whole.upper[columns],
            (whole.cost * own)[columns],
            (whole.integer & own)[columns],
            exclusive=place[exclusive],
            squares=place[whole.squares[own[whole.squares[:, 0]]]],
        )
        self.solver = Solver(problem, effort)

    def hold(self, x: Floats) -> None:
        values = x[self.columns[self._held]]
        self.solver.set_bounds(self._held, values, values)

    def respond(self, z: Floats) -> Solution | None:
        """The best response to this piece's own options, or None if there is none."""
        self.solver.set_bounds(self.z, z, z)
        try:
            return self.solver.solve(1e-7)
        except InfeasibleError:
            return None

    def cost(self, z: Floats) -> float:
        response = self.respond(z)
        return math.inf if response is None else response.objective


@dataclass(frozen=True)
class Enumeration:
    """Pieces that only the set's rules tie together. Each tries all its corners; the rules pick one of each."""

    pieces: Sequence[Piece]
    corners: Sequence[Floats]
    rules: Rules
    effort: Effort

    @classmethod
    def of(cls, whole: Problem, own: Bools, rules: Rules, most: int, effort: Effort) -> Enumeration | None:
        """None if some piece has more than `most` corners."""
        options_from, numbers = len(own) - rules.matrix.shape[1], blocks(whole.matrix, own)
        reached = np.unique(numbers[options_from:][own[options_from:]])
        members = [numbers == number for number in reached]
        members += [rest] if (rest := own & ~np.isin(numbers, reached)).any() else []
        corners = []
        for member in members:
            if (listed := rules.on(np.flatnonzero(member[options_from:])).listed(most)) is None:
                return None
            corners.append(listed)
        return cls([Piece(whole, member, options_from, effort) for member in members], corners, rules, effort)

    def worst(self, x: Floats) -> tuple[Floats, float]:
        """The worst options, as a vector over all of the set's, and their cost."""
        z, tables = np.zeros(self.rules.matrix.shape[1]), []
        for piece, corners in zip(self.pieces, self.corners, strict=True):
            piece.hold(x)
            tables.append(costs := np.array([piece.cost(corner) for corner in corners]))
            if np.isinf(costs).any():
                z[:], z[piece.options] = 0.0, corners[costs.argmax()]
                return z, math.inf
            z[piece.options] = corners[costs.argmax()]
        if (self.rules.matrix @ z <= self.rules.limits).all():
            return z, float(sum(costs.max() for costs in tables))
        return self._within_rules(tables)

    def _within_rules(self, tables: list[Floats]) -> tuple[Floats, float]:
        """A knapsack: at most one corner other than zero from each piece."""
        options = np.concatenate([piece.options for piece in self.pieces])
        to_options = sparse.block_diag([corners.T for corners in self.corners], format="csr")
        one_each = sparse.block_diag([np.ones((1, len(costs))) for costs in tables], format="csr")
        matrix = sparse.vstack([self.rules.matrix[:, options] @ to_options, one_each], format="csr")
        gains = np.concatenate([costs - costs[0] for costs in tables])
        chosen = Rules(matrix, np.r_[self.rules.limits, np.ones(len(tables))]).best(gains, self.effort)
        z = np.zeros(self.rules.matrix.shape[1])
        z[options] = to_options @ chosen
        return z, float(sum(costs[0] for costs in tables) + gains @ chosen)
