"""One optimisation over the whole period."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pandas as pd

from ies_sim.arrays import Floats
from ies_sim.formulation.assembly import Assembly
from ies_sim.formulation.outputs import schedule_figures
from ies_sim.formulation.signals import sample_signals
from ies_sim.formulation.state import State
from ies_sim.formulation.window import Window
from ies_sim.optimize.highs import Effort
from ies_sim.system.base import System
from ies_sim.system.ledger import Horizon
from ies_sim.system.study import Findings, Study
from ies_sim.system.timeline import Timeline

Customize = Callable[[Any], None]
"""Receives the Pyomo model before it is compiled, and may add linear constraints to it."""


class DispatchStudy(Study):
    """The cheapest schedule for the period, with perfect foresight and no outages."""

    kind = "dispatch"


def prepare(
    system: System, study: Study, timeline: Timeline, effort: Effort, customize: Customize | None = None
) -> tuple[Window, Floats]:
    """The model of the whole timeline with its inputs loaded, and its signals."""
    horizon = Horizon(timeline.steps, timeline.step_h, secure=study.security == "n-1", carbon_price=study.carbon_price)
    assembly = Assembly(system, horizon, carbon_cap_t=study.carbon_cap_t)
    if customize is not None:
        customize(assembly.model)
    window = Window(assembly, effort)
    signals = sample_signals(assembly.ledger.signals, system.series, timeline)
    window.load(State.initial(assembly), signals)
    return window, signals


def run_dispatch(system: System, study: DispatchStudy, effort: Effort, customize: Customize | None = None) -> Findings:
    timeline = study.check(system)
    window, signals = prepare(system, study, timeline, effort, customize)
    solution = window.solve(timeline, 0, study.mip_gap, study.time_limit_s)
    outputs = window.outputs
    tables = outputs.tables(outputs.values(solution.x), timeline.index)
    prices = window.prices(solution, timeline.steps)
    tables["prices"] = pd.DataFrame(prices.round(9) + 0.0, timeline.index, list(window.assembly.balances))
    tables["costs_by_component"] = outputs.cost_table(outputs.costs(solution.x, signals))
    figures = {"status": solution.status} | schedule_figures(tables, timeline.step_h)
    figures |= {"lower_bound": min(solution.bound, figures["objective"]), "gap": solution.gap}
    notes = []
    if solution.status == "time_limit":
        notes.append(f"The time limit was reached. This schedule is proven within {solution.gap:.2%} of the optimum.")
    return Findings(figures, tables, notes)
