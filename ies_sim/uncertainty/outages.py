"""Outage histories: drawn in bulk from failure data, or scripted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ies_sim.arrays import Floats, Ints
from ies_sim.errors import InputError, unknown
from ies_sim.system.base import System
from ies_sim.system.component import Equipment
from ies_sim.system.failure import Failure
from ies_sim.system.links import Line
from ies_sim.system.sources import Supply
from ies_sim.system.spec import Positive, Share, Spec, Time
from ies_sim.system.timeline import Timeline
from ies_sim.uncertainty.streams import stream

BLOCK = 64
"""Samples that share one random stream for each component."""

_CYCLES = 16


class Outage(Spec):
    """A scripted outage. `available` is the share of the capacity that remains."""

    component: str
    start: Time
    hours: Positive
    available: Share = 0.0

    def check(self, system: System, timeline: Timeline) -> None:
        equipment = system.of_type(Equipment)
        if self.component not in equipment:
            raise InputError(unknown("equipment", self.component, equipment), ("component",))
        part = equipment[self.component]
        if self.available and (isinstance(part, Line) or (isinstance(part, Supply) and part.capacity_mw is None)):
            raise InputError("a line or an unlimited supply is either in or out; remove this field", ("available",))
        begins = timeline.hours_until(self.start)
        if begins >= timeline.hours or begins + self.hours <= 0:
            period = f"{timeline.start} to {timeline.time(timeline.steps)}"
            raise InputError(f"this outage lies outside the study, {period}; move it", ("start",))


@dataclass(frozen=True)
class Spells:
    """Stretches of time, in hours from the study's start, in which a component has only `available` left."""

    sample: Ints
    component: Ints
    start: Floats
    end: Floats
    available: Floats

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, chosen: object) -> Spells:
        return Spells(*(column[chosen] for column in vars(self).values()))

    @classmethod
    def join(cls, parts: Sequence[Spells]) -> Spells:
        empty = cls(np.empty(0, int), np.empty(0, int), np.empty(0), np.empty(0), np.empty(0))
        return cls(*(np.concatenate(c) for c in zip(*(vars(part).values() for part in [empty, *parts]), strict=True)))


def scripted_spells(outages: Sequence[Outage], system: System, timeline: Timeline) -> Spells:
    names = list(system.components)
    start = np.array([timeline.hours_until(outage.start) for outage in outages], dtype=float)
    return Spells(
        sample=np.zeros(len(outages), dtype=int),
        component=np.array([names.index(outage.component) for outage in outages], dtype=int),
        start=np.maximum(start, 0.0),
        end=np.minimum(start + [outage.hours for outage in outages], timeline.hours),
        available=np.array([outage.available for outage in outages], dtype=float),
    )


def sampled_spells(system: System, hours: float, seed: int, block: int) -> Spells:
    """The failures of samples `block * BLOCK` onwards, numbered from 0 within the block.

    Each component draws from its own stream, so two systems meet the same outages of the components they share.
    """
    parts = []
    for index, (name, component) in enumerate(system.components.items()):
        if isinstance(component, Equipment) and component.failure is not None:
            sample, start, end = _alternate(component.failure, hours, stream(seed, "outages", block, name))
            parts.append(Spells(sample, np.full(len(start), index), start, end, np.zeros(len(start))))
    return Spells.join(parts)


def _alternate(failure: Failure, hours: float, random: np.random.Generator) -> tuple[Ints, Floats, Floats]:
    """Up and down times from the steady state. A longer study extends the same history."""
    down_at_start = random.random(BLOCK) < failure.unavailability
    clock: Floats = np.zeros((BLOCK, 1))
    chunks: list[Floats] = []
    while clock.min() < hours:
        durations = random.standard_exponential((BLOCK, _CYCLES, 2)) * (failure.mttf_h, failure.mttr_h)
        if not chunks:
            durations[down_at_start, 0, 0] = 0.0
        chunks.append(clock + np.cumsum(durations.reshape(BLOCK, -1), axis=1))
        clock = chunks[-1][:, -1:]
    start, end = np.hstack(chunks).reshape(BLOCK, -1, 2).transpose(2, 0, 1)
    within = start < hours
    return np.nonzero(within)[0], start[within], np.minimum(end[within], hours)
