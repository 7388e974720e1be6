"""Stretches of lost load, and what they add up to in each sample."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ies_sim.arrays import Floats, Ints
from ies_sim.reliability.instant import THRESHOLD_MW


@dataclass(frozen=True)
class Losses:
    """In order of sample and time: the MW shed by each load, and the share of each component in service."""

    sample: Ints
    start: Floats
    end: Floats
    shed: Floats
    up: Floats


@dataclass(frozen=True)
class Events:
    """Unbroken stretches of loss for one carrier or load. `rows` are the losses in them, `first` each one's first."""

    rows: Ints
    first: Ints
    sample: Ints
    start: Floats
    end: Floats
    energy_mwh: Floats
    peak_mw: Floats


def find_events(losses: Losses, shed_mw: Floats) -> Events:
    rows = np.flatnonzero((shed_mw > THRESHOLD_MW) & (losses.end > losses.start))
    sample, start, end, power = losses.sample[rows], losses.start[rows], losses.end[rows], shed_mw[rows]
    opens = np.ones(len(rows), dtype=bool)
    opens[1:] = (sample[1:] != sample[:-1]) | (start[1:] > end[:-1] + 1e-9)
    first = np.flatnonzero(opens)
    energy, peak = np.add.reduceat(power * (end - start), first), np.maximum.reduceat(power, first)
    return Events(rows, first, sample[first], start[first], np.maximum.reduceat(end, first), energy, peak)


def per_sample(events: Events, samples: int) -> Floats:
    """A row for each sample: energy unserved, hours with a loss, and the number of events."""
    weights = (events.energy_mwh, events.end - events.start, None)
    return np.column_stack([np.bincount(events.sample, weight, samples) for weight in weights]).astype(float)
