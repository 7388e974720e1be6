"""What a stretch of a simulation leaves behind, as a record for a checkpoint and back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ies_sim.arrays import Floats
from ies_sim.checkpoint import Record
from ies_sim.scheduling.controller import Controller
from ies_sim.simulation.plant import Plant


def _arrays(stretch: range, plant: Plant, stages: Sequence[Controller]) -> dict[str, Floats]:
    """Views of the state, and of the stretch's rows in every table."""
    ticks = slice(stretch.start, stretch.stop)
    arrays = vars(plant.state) | {"costs": plant.costs, "record": plant.record[ticks]}
    for i, stage in enumerate(stages):
        steps = slice(stretch.start // stage.ratio, stretch.stop // stage.ratio)
        arrays |= {f"board_{i}": stage.board[steps], f"prices_{i}": stage.prices[steps]}
    return arrays | {"positions": stages[0].positions[ticks]}


def record(stretch: range, plant: Plant, stages: Sequence[Controller], events: list[Any]) -> Record:
    counts = [(stage.statuses, stage.worst_gap, stage.first_objective) for stage in stages]
    return _arrays(stretch, plant, stages) | {"events": events, "stages": counts, "retried": plant.retried}


def restore(saved: Record, stretch: range, plant: Plant, stages: Sequence[Controller]) -> list[Any]:
    """Returns the stretch's events."""
    for name, array in _arrays(stretch, plant, stages).items():
        array[...] = saved[name]
    for stage, (statuses, worst_gap, first_objective) in zip(stages, saved["stages"], strict=True):
        stage.statuses, stage.worst_gap, stage.first_objective = Counter(statuses), worst_gap, first_objective
    plant.retried = saved["retried"]
    return [tuple(event) for event in saved["events"]]
