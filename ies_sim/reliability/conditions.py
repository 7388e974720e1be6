"""The demand and weather that samples meet, in slots within which they do not change."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ies_sim.arrays import Floats, Ints
from ies_sim.formulation.signals import sample_signals
from ies_sim.reliability.history import History, spread
from ies_sim.system.base import System
from ies_sim.system.ledger import Signal
from ies_sim.system.timeline import Timeline


@dataclass(frozen=True)
class Segments:
    """Stretches in which neither the outages nor the inputs change, in order of sample and time."""

    interval: Ints
    slot: Ints

    def __len__(self) -> int:
        return len(self.slot)

    def __getitem__(self, chosen: object) -> Segments:
        return Segments(self.interval[chosen], self.slot[chosen])  # type: ignore[call-overload]


class Conditions:
    """`table` has a row of signals for each slot; `edges` are the slots' ends in hours. Equal steps share a slot."""

    def __init__(self, system: System, signals: Sequence[Signal], used: Ints, timeline: Timeline) -> None:
        table = sample_signals(signals, system.series, timeline)
        first = np.flatnonzero(np.r_[True, (table[1:, used] != table[:-1, used]).any(axis=1)])
        self.table: Floats = table[first]
        self.edges: Floats = np.r_[first * timeline.step_h, timeline.hours]

    def slots(self, history: History) -> tuple[Ints, Ints]:
        """For each interval, its first slot and the one after its last."""
        return np.searchsorted(self.edges, history.start, "right") - 1, np.searchsorted(self.edges, history.end, "left")

    def segments(self, history: History, intervals: Ints) -> Segments:
        first, stop = self.slots(history)
        owner, slot = spread(first[intervals], stop[intervals])
        return Segments(intervals[owner], slot)

    def span(self, history: History, segments: Segments) -> tuple[Floats, Floats]:
        start = np.maximum(history.start[segments.interval], self.edges[segments.slot])
        return start, np.minimum(history.end[segments.interval], self.edges[segments.slot + 1])

    def signals(self, samples: Ints | int, slots: Ints) -> Floats:
        return self.table[slots]
