"""Whatever the system, the errors and the outages, real time has an answer and the audit finds nothing."""

import pytest

import ies_sim as ies
from tests.random_systems import random_park

STAGES = [
    {"name": "top", "step_minutes": 60, "horizon_hours": 8, "every_minutes": 360},
    {"name": "middle", "step_minutes": 30, "horizon_hours": 2, "every_minutes": 60},
    {"name": "bottom", "step_minutes": 10, "horizon_hours": 0.5, "every_minutes": 10},
]


@pytest.mark.parametrize("seed", range(12))
def test_a_stormy_day_passes_the_audit(seed):
    stages = [STAGES[0], STAGES[1] | {"commit": seed % 3 == 0}, STAGES[2]]
    if seed % 4 == 1:
        stages[2] = stages[2] | {"carriers": ["electricity"]}
    result = ies.simulate(
        random_park(seed, failures=(15, 2)),
        hours=18,
        stages=stages,
        forecast_errors={"p": 0.2, "h": 0.3, "wind": 0.4, "price": 0.2},
        outages=[{"component": "diesel", "start": "2030-01-01 04:10", "hours": 3, "available": 0.4}],
        sample_outages=True,
        carbon_price=20,
        mip_gap=0.01,
        seed=seed,
    )
    assert result.audit["findings"] == []
    assert (result.events["event"] == "failure").sum() > 1
    assert result.costs_by_component.to_numpy().sum() == pytest.approx(result.objective)


@pytest.mark.parametrize("seed", range(6))
def test_windows_that_see_to_the_end_settle_at_the_one_shot_optimum(seed):
    park = random_park(seed).replace("grid", deviation_cost=None)
    settings = {"hours": 6, "carbon_price": 20, "mip_gap": 1e-8}
    one_shot = ies.dispatch(park, **settings)
    stage = {"name": "hourly", "step_minutes": 60, "horizon_hours": 6, "every_minutes": 60}
    rolled = ies.simulate(park, stages=[stage], steering_cost=2500, **settings)
    assert one_shot.audit["findings"] == []
    assert rolled.objective == pytest.approx(one_shot.objective, rel=1e-6)
