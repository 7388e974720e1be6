"""A model without an optimum names the component, the time and the amount."""

import pytest

import ies_sim as ies
from tests.small_systems import dispatch, hub, load, store, supply, unit


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"load": load(), "big": unit(min_mw=4)}, "big misses its minimum output by 3 MW at 2030-01-07 01:00"),
        ({"firm": load(shed_cost=None), "unit": unit(6)}, "firm misses its demand.* by 2 MW at 2030-01-07 02:00"),
        ({"load": load(), "slow": unit(ramp_mw_per_h=1, initial_mw=9)}, "slow misses its downward ramp .* MW at 2030"),
        ({"load": load(), "tank": store(loss_per_h=0.5)}, "tank misses its final level by 4.375 MWh at .* 02:00"),
        ({"load": load({"column": "demand", "scale": -1})}, r"node power \(with load\) has 5 MW too much.* 00:00"),
    ],
)
def test_infeasible(parts, message):
    with pytest.raises(ies.InfeasibleError, match=message):
        dispatch(hub({"demand": [5, 1, 8]}, **parts))


def test_a_cap_that_cannot_be_met():
    with pytest.raises(ies.InfeasibleError, match="carbon_cap_t misses the cap by 3 t"):
        dispatch(hub(coal=unit(min_mw=4, co2_t_per_mwh=0.5), load=load(5)), hours=2, carbon_cap_t=1)


def test_unbounded():
    with pytest.raises(ies.InputError, match=r"grid earns .* capacity_mw"):
        dispatch(hub(spill={"power": 0}, grid=supply(-1)), hours=1)
