"""The built-in grids have the stated sizes, and ratings and costs that matter."""

from functools import cache

import pytest

import ies_sim as ies
from tests.small_nets import assert_same_flows

network = cache(ies.load_system)


@pytest.mark.parametrize(
    ("name", "units", "thermal_mw", "plants", "renewable_mw"),
    [("ieee39", 10, 6000, 2, 800), ("ieee118", 54, 9960, 6, 4200)],
)
def test_sizes(name, units, thermal_mw, plants, renewable_mw):
    grid = network(name)
    for kind, count, total in ((ies.Generator, units, thermal_mw), (ies.Renewable, plants, renewable_mw)):
        sizes = [part.capacity_mw for part in grid.of_type(kind).values()]
        assert (len(sizes), sum(sizes)) == (count, total)
    generators, lines = grid.of_type(ies.Generator).values(), grid.of_type(ies.Line).values()
    assert len({unit.cost for unit in generators}) == units
    assert all(part.failure for part in (*generators, *lines))
    assert all(line.capacity_mw < 2000 for line in lines)
    assert "bus0" not in grid.nodes
    assert grid.notes == ()


@pytest.mark.parametrize("name", ["ieee39", "ieee118"])
def test_a_day_has_congestion_and_commitment_but_no_shedding(name):
    result = ies.dispatch(network(name), start="2025-07-15 00:00", hours=24, carbon_price=20, mip_gap=0.01)
    assert result.unserved.to_numpy().sum() == pytest.approx(0)
    assert (result.prices.max(axis=1) - result.prices.min(axis=1)).max() > 1
    assert {-1, 1} <= set(result.commitment.diff().stack())
    assert_same_flows(result.line_flows.iloc[12], result.to_pandapower(12))
    assert len(result.ac_check([3, 12]).not_converged) == 0


def test_the_peak_hour_is_served_without_wind_or_pv():
    for name in ("ieee39", "ieee118"):
        grid = network(name).without("wind*", "pv*")
        peak = grid.series["power_pu"].idxmax().tz_localize(None)
        assert ies.dispatch(grid, start=peak, hours=1, mip_gap=0.01).unserved.to_numpy().sum() == pytest.approx(0)
