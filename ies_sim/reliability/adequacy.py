"""The adequacy policy over whole samples: screen, then play what remains."""

from __future__ import annotations

import numpy as np

from ies_sim.optimize.highs import Effort
from ies_sim.reliability.conditions import Conditions
from ies_sim.reliability.episodes import Player
from ies_sim.reliability.history import History
from ies_sim.reliability.instant import THRESHOLD_MW, Instant
from ies_sim.reliability.losses import Losses
from ies_sim.reliability.screening import Screen
from ies_sim.reliability.study import AssessmentStudy
from ies_sim.system.base import System
from ies_sim.system.component import Equipment
from ies_sim.system.timeline import Timeline
from ies_sim.uncertainty.outages import sampled_spells


class Adequacy:
    def __init__(self, system: System, study: AssessmentStudy, timeline: Timeline) -> None:
        self.system, self.study, self.timeline = system, study, timeline
        fallible = frozenset(name for name, part in system.of_type(Equipment).items() if part.failure)
        self.instant = instant = Instant(system, fallible, reuse=study.screening)
        self.conditions = Conditions(system, instant.ledger.signals, instant.window.profile_signals, timeline)
        self._size = len(system.components)
        self._screen = Screen(instant, self.conditions, self._size) if study.screening else None

    def losses(self, block: int, samples: int, effort: Effort) -> Losses:
        """The losses in the first `samples` samples of a block."""
        self.instant.restart(effort)
        spells = sampled_spells(self.system, self.timeline.hours, self.study.seed, block)
        history = History(spells[spells.sample < samples], samples, self.timeline.hours, self._size)
        loads, troubles = len(self.instant.loads), [None] * samples
        if self._screen is not None:
            segments, answers = self._screen.troubled(history)
            interval, (start, end) = segments.interval, self.conditions.span(history, segments)
            cuts = np.searchsorted(history.sample[interval], np.arange(1, samples))
            troubles = [part.tolist() for part in np.split(start, cuts)]
        if self._screen is None or self.instant.stores:
            player = Player(self.instant, self.conditions, history)
            rows = [
                (moment.interval, moment.start, moment.end, *moment.answer[:loads])
                for sample in range(samples)
                for moment in player.play(sample, troubles[sample])
                if sum(moment.answer[:loads]) > THRESHOLD_MW
            ]
            table = np.array(rows).reshape(-1, 3 + loads)
            interval, start, end, answers = table[:, 0].astype(int), table[:, 1], table[:, 2], table[:, 3:]
        intervals, row = np.unique(interval, return_inverse=True)
        return Losses(history.sample[interval], start, end, answers[:, :loads], history.up(intervals)[row])
