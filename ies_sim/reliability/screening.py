"""Finds, with array operations, the few segments in which load can be lost or a store has work to do."""

from __future__ import annotations

import numpy as np

from ies_sim.arrays import Floats, Ints
from ies_sim.reliability.conditions import Conditions, Segments
from ies_sim.reliability.history import History, spread
from ies_sim.reliability.instant import Instant, group_rows

_CHUNK = 30_000


class Screen:
    """Solves each segment as if every store were full. One that is then calm needs no playing out."""

    def __init__(self, instant: Instant, conditions: Conditions, size: int) -> None:
        self._instant, self._conditions = instant, conditions
        answers = instant.solve_full(conditions.table, np.ones((len(conditions.table), size)))
        self._tight = np.flatnonzero(~instant.calm(answers))
        """The slots that are not calm even with everything in service."""

    def troubled(self, history: History) -> tuple[Segments, Floats]:
        """The segments that are not calm, with their answers."""
        suspects = self._suspects(history)
        kept, answers = [], []
        for first in range(0, max(len(suspects), 1), _CHUNK):
            found = self._solve(history, suspects[first : first + _CHUNK])
            troubled = np.flatnonzero(~self._instant.calm(found))
            kept.append(first + troubled)
            answers.append(found[troubled])
        return suspects[np.concatenate(kept)], np.vstack(answers)

    def _suspects(self, history: History) -> Segments:
        whole = history.lost(np.ones(history.size)) < 1e-9
        first, stop = self._conditions.slots(history)
        tight = self._tight
        # An interval with everything in service walks the list of tight slots; any other walks all of its slots.
        first, stop = (np.where(whole, np.searchsorted(tight, ends), ends) for ends in (first, stop))
        interval, slot = spread(first, stop)
        slot[whole[interval]] = tight[slot[whole[interval]]]
        return Segments(interval, slot)

    def _solve(self, history: History, segments: Segments) -> Floats:
        intervals, row = np.unique(segments.interval, return_inverse=True)
        up = history.up(intervals)
        signals = self._conditions.signals(history.sample[segments.interval], segments.slot)
        order = _by_state(up, row)
        answers = self._instant.solve_full(signals[order], up[row[order]])
        return answers[np.argsort(order)]


def _by_state(up: Floats, row: Ints) -> Ints:
    """An order that puts segments with the same outages side by side, where they can share a basis."""
    state = np.empty(len(up), dtype=int)
    for number, rows in enumerate(group_rows(up < 1)):
        state[rows] = number
    return np.argsort(state[row], kind="stable")
