"""The calls into HiGHS: load a problem, run it within a deadline, and count the time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import highspy
import numpy as np

from ies_sim.arrays import Bools
from ies_sim.errors import SolveError
from ies_sim.optimize.problem import Problem

Status = highspy.HighsModelStatus


@dataclass
class Effort:
    """Seconds spent inside HiGHS, and the number of problems that were asked of it."""

    solver_s: float = 0.0
    solves: int = 0


def load(problem: Problem, integer: Bools | None = None) -> Any:
    """A silent, single-threaded HiGHS instance that holds the problem, as an LP unless `integer` is given."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    matrix = problem.matrix
    rows, columns = matrix.shape
    status = highs.passModel(
        columns,
        rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        problem.offset,
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        np.zeros(columns, dtype=np.int32) if integer is None else integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolveError("HiGHS refused the model; look for a value that is far too large")
    return highs


def run(highs: Any, effort: Effort, deadline: float = math.inf) -> Any:
    """Run until done or until `deadline` on the `perf_counter` clock, and return the model status."""
    began = perf_counter()
    if deadline < math.inf:
        # HiGHS counts every run of one instance against the same limit.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(deadline - began, 0.0))
    highs.run()
    effort.solver_s += perf_counter() - began
    if deadline < math.inf:
        highs.setOptionValue("time_limit", math.inf)
    return highs.getModelStatus()
