"""Each kind of proof against playing every moment."""

import numpy as np
import pytest

import ies_sim as ies
from tests.random_systems import random_park
from tests.reliability.systems import assess
from tests.small_systems import hub, load, outage, store, supply, unit

HOURS = 48


def assert_same_with_screening(system, run=assess, **settings):
    screened, played = (run(system, screening=on, **{"samples": 4} | settings) for on in (True, False))
    assert played.samples.to_numpy().sum() > 0
    assert played.summary["failed_samples"] == screened.summary["failed_samples"] == []
    for name in ("samples", "risk"):
        np.testing.assert_allclose(screened.tables[name], played.tables[name], rtol=1e-7, atol=1e-7)
    np.testing.assert_allclose(screened.load_points["mean"], played.load_points["mean"], rtol=1e-7, atol=1e-7)


def random_grid(seed, shape, stores):
    """Four buses with a negative load, derated states, a common cause and wind."""
    rng = np.random.default_rng(seed)

    def failure(derates=True):
        derated = [{"available": rng.uniform(0.1, 0.9), "mttf_h": 40, "mttr_h": 6}] * derates
        return {"mttf_h": rng.uniform(30, 120), "mttr_h": rng.uniform(2, 8), "derated": derated}

    columns = {"demand": rng.uniform(2, 9, HOURS), "roof": rng.uniform(-5, 3, HOURS), "wind": rng.random(HOURS)}
    parts = {
        "town": load(node="power1"),
        "works": load({"column": "demand", "scale": 0.7}, "power3", shed_cost=float(rng.choice([4000, 10000]))),
        "roof": load("roof", "power2"),
        "a": unit(rng.uniform(6, 12), node="power0", failure=failure()),
        "b": unit(rng.uniform(3, 8), node="power2", failure=failure()),
        "tie": supply(node="power0", capacity_mw=4, failure=failure()),
        "wind": ies.Renewable(node="power3", capacity_mw=6, availability="wind", failure=failure()),
        "storm": ies.CommonCause(equipment=["wind", "tie"], failure=failure()),
    }
    for i, (start, end) in enumerate(["01", "23"] if shape == "islands" else ["01", "12", "23", "30", "02"]):
        parts[f"line{i}"] = ies.Line(
            from_=f"power{start}",
            to=f"power{end}",
            reactance_pu=rng.uniform(0.05, 0.3),
            capacity_mw=rng.uniform(5, 10),
            shift_degrees=rng.uniform(-0.4, 0.4) if shape == "shifter" and i == 0 else 0,
            failure=failure(derates=False),
        )
    if shape == "hub":
        parts["warm"], parts["mains"] = load("demand", "heat", shed_cost=3000), supply(node="gas")
        parts["pump"] = ies.HeatPump(input="power1", capacity_mw=6, failure=failure())
        parts["chp"] = ies.Converter(input="gas", outputs={"power3": 0.4, "heat": 0.5}, capacity_mw=3)
    if stores:
        parts["battery"] = store(6, 3, "power1", charge_efficiency=0.9, initial_soc=1, failure=failure())
        parts["leaky"] = store(4, 2, "heat" if shape == "hub" else "power3", loss_per_h=0.02, failure=failure())
    return hub(columns, **parts)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("stores", [False, True])
@pytest.mark.parametrize("shape", ["plate", "mesh", "islands", "shifter", "hub"])
def test_random_grids(shape, stores, seed):
    settings = {"network": "copper_plate" if shape == "plate" else "dc", "hours": HOURS, "seed": seed}
    if seed % 2:
        settings["load_errors"] = {"power": {"limit": 0.3, "sigma": 0.3}}
        settings["maintenance"] = [outage("a", 5.5, 7, available=0.5), outage("line1", 20, 3)]
    assert_same_with_screening(random_grid(seed, shape, stores), **settings)


@pytest.mark.parametrize("network", ["dc", "copper_plate"])
def test_a_park_with_errors_on_each_carrier(network):
    errors = {"electricity": 0.2, "heat": {"limit": 0.3, "per": "run"}}
    assert_same_with_screening(random_park(11, failures=(15, 6)), ies.assess, load_errors=errors, network=network)


@pytest.mark.parametrize(("name", "more_mw"), [("rts79", 60), ("ieee39", 110)])
def test_a_built_in_grid_with_raised_load(name, more_mw):
    grid = ies.load_system(name)
    more = {f"more {name}": load(more_mw, part.node) for name, part in grid.of_type(ies.Load).items()}
    assert_same_with_screening(
        grid.extended(components=more), ies.assess, hours=20, samples=2, load_errors={"electricity": 0.05}
    )
