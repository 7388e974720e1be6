"""A mixed-integer linear problem as arrays."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from ies_sim.arrays import Bools, Floats, Ints


@dataclass
class Problem:
    """Minimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    Each row of `exclusive` holds three columns (first, second, switch). At most one of first and second may be
    positive. The matrix already says `first <= M * switch` and `second <= M * (1 - switch)`; the solver makes
    the switch binary only where a solution uses both.

    Each row of `squares` holds the columns (square, value, on), for square >= value² / on, or -1 for an `on` that is
    always 1. The solver adds tangents until that holds.
    """

    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    cost: Floats
    integer: Bools
    offset: float = 0.0
    exclusive: Ints = field(default_factory=lambda: np.empty((0, 3), dtype=np.int32))
    squares: Ints = field(default_factory=lambda: np.empty((0, 3), dtype=np.int32))

    def copy(self) -> Problem:
        """A problem whose bounds and costs can change without touching this one."""
        vectors = ("row_lower", "row_upper", "lower", "upper", "cost", "integer")
        return replace(self, **{name: getattr(self, name).copy() for name in vectors})

    def with_columns(self, block: sparse.sparray, lower: Floats, upper: Floats, cost: Floats) -> Problem:
        """This problem with continuous columns appended; `block` holds their coefficients."""
        return replace(
            self.copy(),
            matrix=sparse.hstack([self.matrix, block], format="csr"),
            lower=np.r_[self.lower, lower],
            upper=np.r_[self.upper, upper],
            cost=np.r_[self.cost, cost],
            integer=np.r_[self.integer, np.zeros(len(cost), dtype=bool)],
        )
