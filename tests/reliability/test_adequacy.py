"""Monte Carlo against closed forms, and screening against playing every moment."""

import math

import numpy as np
import pytest

import ies_sim as ies
from tests.random_systems import random_park


def assert_close(result, carrier, **exact):
    for name, value in exact.items():
        mean, stderr = result.indices.loc[(carrier, name), ["mean", "stderr"]]
        assert 0 < stderr < 0.05 * value
        assert abs(mean - value) < 4 * stderr, name


def unit(capacity, mttf_h=900, mttr_h=100):
    return ies.Generator(node="n", capacity_mw=capacity, failure={"mttf_h": mttf_h, "mttr_h": mttr_h})


def test_two_units_match_their_markov_chain():
    hub = ies.Hub({"n": "electricity"}, {"load": ies.Load(node="n", demand_mw=15), "a": unit(10), "b": unit(10)})
    result = ies.assess(hub, hours=2000, samples=2000)
    short, leaving_full_service = 1 - 0.9**2, 0.9**2 * 2 / 900
    eens = 2000 * (2 * 0.9 * 0.1 * 5 + 0.1**2 * 15)
    assert_close(result, "electricity", eens_mwh=eens, lole_h=2000 * short, lolf=2000 * leaving_full_service + short)


def test_a_tank_bridges_the_repairs_that_are_shorter_than_its_hold():
    tank = ies.Storage(node="n", capacity_mwh=100, power_mw=1000, discharge_efficiency=0.8, min_soc=0.25, initial_soc=1)
    hub = ies.Hub({"n": "heat"}, {"load": ies.Load(node="n", demand_mw=10), "a": unit(1010, 990, 10), "tank": tank})
    events = 8760 / 1000 * math.exp(-(75 * 0.8 / 10) / 10)
    assert_close(ies.assess(hub, samples=500), "heat", lolf=events, lole_h=10 * events, eens_mwh=100 * events)


def test_a_leaking_store_runs_empty_when_the_closed_form_says():
    tank = ies.Storage(node="n", capacity_mwh=100, power_mw=10, loss_per_h=0.05, initial_soc=1)
    result = ies.assess(
        ies.Hub({"n": "heat"}, {"load": ies.Load(node="n", demand_mw=4), "tank": tank}), hours=48, samples=2
    )
    leak = -math.log(0.95)
    lost_h = 48 - math.log(1 + leak * 100 / 4) / leak
    means = result.indices["mean"]["heat"]
    assert [means["eens_mwh"], means["lole_h"], means["lolf"]] == pytest.approx([4 * lost_h, lost_h, 1])


def test_a_store_recharges_at_once_and_has_no_foresight():
    components = {
        "cheap": ies.Load(node="n", demand_mw=[0] * 6 + [6] * 6 + [0] * 12, shed_cost=100),
        "dear": ies.Load(node="n", demand_mw=[0] * 12 + [6] * 2 + [0] * 10, shed_cost=9000),
        "source": ies.Supply(node="n", capacity_mw=2),
        "store": ies.Storage(node="n", capacity_mwh=10, power_mw=5, initial_soc=0),
    }
    means = ies.assess(ies.Hub({"n": "heat"}, components), hours=24, samples=2).indices["mean"]["heat"]
    # Full by 05:00, empty at 08:30, and so of no use to the dear load at noon.
    assert [means["eens_mwh"], means["lole_h"], means["lolf"]] == pytest.approx([5.5 * 4, 5.5, 1])


def test_the_cheapest_shedding_is_chosen_across_carriers():
    components = {
        "power": ies.Load(node="power", demand_mw=10, shed_cost=10000),
        "cold": ies.Load(node="cooling", demand_mw=7, shed_cost=4000),
        "grid": ies.Supply(node="power", capacity_mw=11),
        "chiller": ies.ElectricChiller(capacity_mw=7),
    }
    hub = ies.Hub({"power": "electricity", "cooling": "cooling"}, components)
    for shed_cost, power, cooling in ((4000, 1, 0), (2000, 0, 3.5)):
        means = ies.assess(hub.replace("cold", shed_cost=shed_cost), hours=1, samples=2).indices["mean"]
        assert [means["electricity", "eens_mwh"], means["cooling", "eens_mwh"]] == pytest.approx([power, cooling])


@pytest.mark.parametrize("lines", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_screening_never_changes_an_answer(seed, lines):
    park = random_park(seed, hours=120)
    if not lines:
        park = park.without("ab", "bc", "ac")
        for start, end in ("ab", "bc"):
            park.add(start + end, ies.Pipe(from_=start, to=end, capacity_mw=7, two_way=True))
    screened, played = (ies.assess(park, samples=6, seed=seed, screening=on).samples for on in (True, False))
    assert played.to_numpy().sum() > 0
    np.testing.assert_allclose(screened, played, rtol=1e-8, atol=1e-8)


def test_adding_a_component_leaves_the_others_outages_alone():
    hub = ies.Hub({"n": "heat"}, {"load": ies.Load(node="n", demand_mw=15), "a": unit(10), "b": unit(10)})
    more = ies.Hub(hub.nodes, {"idle": unit(0), **hub.components})
    np.testing.assert_allclose(ies.assess(hub, samples=70).samples, ies.assess(more, samples=90).samples[:70])
