"""Small systems with known indices, and the comparisons that the reliability tests share."""

import itertools

import numpy as np
import pandas as pd

import ies_sim as ies
from tests.small_systems import START, hub, load, unit

TENTH = {"mttf_h": 90, "mttr_h": 10}
"""Out for a tenth of the time."""


def assess(system, **settings):
    return ies.assess(system, **{"start": START} | settings)


def pair(demand_mw=15, failure=TENTH):
    """Two units of 10 MW. At 15 MW they lose 1.05 MW on average, and are short for 19% of the time."""
    return hub(load=load(demand_mw), a=unit(failure=failure), b=unit(failure=failure))


def states(*unavailabilities):
    """Each combination of independent parts in (1) and out (0), with its probability."""
    for up in itertools.product((1, 0), repeat=len(unavailabilities)):
        yield np.array(up), np.prod([1 - q if on else q for on, q in zip(up, unavailabilities, strict=True)])


def assert_within_error(estimates, **exact):
    for name, value in exact.items():
        mean, stderr = estimates.loc[name, ["mean", "stderr"]]
        assert 0 < stderr < 0.06 * value, name
        assert abs(mean - value) < 4 * stderr, name


def assert_identical(first, second):
    assert first.tables.keys() == second.tables.keys()
    for name, table in first.tables.items():
        pd.testing.assert_frame_equal(table, second.tables[name], check_exact=True, obj=name)
