"""Solve one pglib-uc file with Egret's default, tight model on HiGHS. The task comes as JSON on standard input."""

import json
import sys
from time import perf_counter

import highspy  # noqa: F401  (imported here so that it is not timed)
from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

task = json.load(sys.stdin)
solver = Highs()  # Egret's own solve function passes no gap or time limit to HiGHS.
solver.config.mip_gap, solver.config.time_limit, solver.config.load_solution = task["gap"], task["limit_s"], False
solver.highs_options = {"threads": 1}

began = perf_counter()
result = solver.solve(create_tight_unit_commitment_model(create_ModelData(task["file"])))
if result.best_feasible_objective is not None:
    result.solution_loader.load_vars()
seconds = perf_counter() - began

stopped = result.termination_condition == TerminationCondition.maxTimeLimit
if not stopped and result.termination_condition != TerminationCondition.optimal:
    sys.exit(f"HiGHS ended with {result.termination_condition}")
answer = {
    "seconds": task["limit_s"] if stopped else seconds,
    "objective": float("inf") if result.best_feasible_objective is None else result.best_feasible_objective,
    "bound": result.best_objective_bound,
    "stopped": stopped,
}
print(json.dumps(answer))
