"""Convolution and Monte Carlo against published values, enumeration and each other."""

import json

import numpy as np
import pytest
from scipy.stats import truncnorm

import ies_sim as ies
from tests.reliability.systems import TENTH, assert_within_error, assess, pair, states
from tests.small_systems import at, hub, load, outage, stage, store, supply, table, unit

HEADLINE = ["eens_mwh", "lole_h", "lolf"]
RTS79 = {"eens_mwh": 1176.298, "lole_h": 9.394175, "lolf": 2.019675}


def test_rts79_has_its_published_indices():
    rts = ies.load_system("rts79")
    exact = ies.assess(rts, network="copper_plate", method="convolution")
    assert exact.indices["mean"]["electricity"][HEADLINE].to_dict() == pytest.approx(RTS79, rel=1e-4)
    assert exact.risk.sum()["lole_h"] == pytest.approx(RTS79["lole_h"])
    assert_within_error(ies.assess(rts, network="copper_plate", samples=3200).indices.loc["electricity"], **RTS79)


def pras_system(data):
    """Regions joined by two-way pipes, as PRAS has a transport network. A varying capacity is a renewable plant."""

    def failure(part):
        return {"mttf_h": 1 / part["p_fail"], "mttr_h": 1 / part["p_repair"]} if part["p_fail"] else None

    columns = dict(data["load"])
    hours = len(columns["A"])
    parts = {f"load{region}": load(region, region) for region in columns}
    for i, part in enumerate(data["generators"]):
        columns[f"unit{i}"] = np.broadcast_to(part["capacity_mw"], hours) / 32
        fields = {"capacity_mw": 32, "availability": f"unit{i}", "failure": failure(part)}
        parts[f"unit{i}"] = ies.Renewable(node=part["region"], **fields)
    for i, part in enumerate(data.get("lines", [])):
        fields = {"capacity_mw": part["capacity_mw"], "two_way": True, "failure": failure(part)}
        parts[f"line{i}"] = ies.Pipe(from_=part["from_region"], to=part["to_region"], **fields)
    columns = {name: np.resize(values, 24 * hours) for name, values in columns.items()}
    return ies.Hub(dict.fromkeys(data["load"], "electricity"), parts, table(**columns)), hours


# test2 and test3 have storage, so their values rest on outages that begin and end on the hour; ours do not.
# Without storage only the steady state matters. The split of test1 by region rests on PRAS's own tie-break.
@pytest.mark.parametrize("name", ["singlenode_a", "singlenode_b", "threenode", "threenode_copperplate", "test1"])
def test_the_pras_systems(shared, name):
    data = json.loads((shared / "data/pras/systems.json").read_text())[name]
    (system, hours), expected = pras_system(data), data["expected"]
    sampled = assess(system, hours=24 * hours, samples=512).indices.loc["electricity"]
    assert_within_error(sampled, eens_mwh=24 * expected["eue"], lole_h=24 * expected["lole"])
    if name not in ("threenode", "test1"):
        risk = assess(system, hours=hours, method="convolution", network="copper_plate").risk.iloc[:hours]
        np.testing.assert_allclose(risk, np.transpose([expected["lolp"], expected["eue_t"]]), rtol=1e-9)


def test_convolution_matches_a_markov_chain():
    result = assess(pair(), hours=100, method="convolution")
    expected = {"eens_mwh": 105, "lole_h": 19, "lolf": 1.99, "lolp": 0.19, "duration_h": 19 / 1.99}
    assert result.indices["mean"]["power"].to_dict() == pytest.approx(expected | {"normalised_eens": 0.07})
    assert result.tables["capacity"]["probability"].to_dict() == pytest.approx({0: 0.01, 10: 0.18, 20: 0.81})


@pytest.mark.parametrize(
    "times",
    [
        {},
        {"time_to_failure": {"distribution": "weibull", "shape": 3}},
        {"time_to_repair": {"distribution": "lognormal", "shape": 1.2}},
    ],
)
def test_monte_carlo_matches_convolution_with_derated_states_and_wind(times):
    rng = np.random.default_rng(0)
    failure = TENTH | times | {"derated": [{"available": 0.4, "mttf_h": 30, "mttr_h": 10} | times]}
    system = hub(
        {"demand": rng.uniform(5, 22, 96), "wind": rng.random(96), "roof": rng.uniform(-4, 2, 96)},
        minutes=15,
        load=load(),
        roof=load("roof"),
        a=unit(12, failure=failure),
        b=supply(capacity_mw=7, failure=TENTH),
        wind=ies.Renewable(node="power", capacity_mw=9, availability="wind", failure=failure),
    )
    exact = assess(system, hours=24, method="convolution").indices["mean"]["power"]
    assert_within_error(assess(system, hours=24, samples=4000).indices.loc["power"], **exact)


@pytest.mark.parametrize(
    ("parts", "settings", "obstacle"),
    [
        ({"store": store()}, {}, "storage"),
        ({"warm": load(1, "heat")}, {}, "several carriers"),
        ({"far": ies.Line(from_="power", to="power2", reactance_pu=0.1, capacity_mw=1)}, {}, "copper_plate"),
        ({"flood": ies.CommonCause(equipment=["a", "b"], failure=TENTH)}, {}, "common causes"),
        ({}, {"maintenance": [outage("a", 0, 1)]}, "maintenance"),
        ({}, {"load_errors": {"power": 0.1}}, "load_errors"),
        ({}, {"weather_years": [{"start": at(24)}]}, "weather_years"),
        ({}, {"policy": "operation", "stages": [stage("s", 60, 24, 1440)]}, "operation"),
    ],
)
def test_convolution_refuses_what_it_cannot_do_exactly(parts, settings, obstacle):
    system = hub({"demand": [5] * 48}, load=load(), a=unit(failure=TENTH), b=unit(), **parts)
    with pytest.raises(ies.InputError, match=f"convolution cannot handle.*{obstacle}"):
        assess(system, hours=24, method="convolution", **settings)


def test_a_ring_matches_the_enumeration_of_its_lines():
    def line(start, end):
        return ies.Line(from_=start, to=end, reactance_pu=0.1, capacity_mw=6, failure=TENTH)

    lines = {"direct": line("power", "power2"), "up": line("power", "power3"), "down": line("power3", "power2")}
    ring = hub(load=load(10, "power2"), source=unit(20), **lines)
    # The direct line takes two thirds of the flow, so the whole ring carries 9 MW and either way alone 6 MW.
    lost = sum(p * (10 - [0, 6, 9][up[0] + up[1] * up[2]]) for up, p in states(0.1, 0.1, 0.1))
    assert_within_error(assess(ring, hours=200, samples=256).indices.loc["power"], eens_mwh=200 * lost)
    assert assess(ring, hours=200, samples=2, network="copper_plate").indices["mean"]["power", "eens_mwh"] == 0


def test_a_common_cause_takes_its_equipment_out_together():
    system = pair(5)
    system.add("flood", ies.CommonCause(equipment=["a", "b"], failure={"mttf_h": 20, "mttr_h": 5}))
    result = assess(system, hours=500, samples=500)
    short = 1 - 0.8 * 0.99
    starts = 0.8 * 0.99 / 20 + 0.8 * 0.18 / 90
    assert_within_error(result.indices.loc["power"], lole_h=500 * short, lolf=500 * starts + short)
    assert result.ranking.loc[("power", "a"), "unavailability"] == pytest.approx(1 - 0.8 * 0.9, abs=0.006)


def test_maintenance_comes_on_top_of_failures():
    planned = [outage("a", 10, 40), outage("b", 80, 50, available=0.3)]
    result = assess(pair(), hours=100, samples=2000, maintenance=planned)
    derated = sum(p * (15 - up @ [10, 3]) for up, p in states(0.1, 0.1))
    assert_within_error(result.indices.loc["power"], eens_mwh=40 * 1.05 + 40 * 6 + 20 * derated, lole_h=60 + 40 * 0.19)


@pytest.mark.parametrize(("per", "events"), [("hour", 0.5 + 47 * 0.25), ("run", 0.5)])
def test_load_errors_are_normal_cut_off_and_kept_to_their_carrier(per, events):
    system = hub(load=load(100), source=unit(100), warm=load(10, "heat"), boiler=unit(10, node="heat"))
    errors = {"power": {"limit": 0.08, "sigma": 0.05, "per": per}}
    result = assess(system, hours=48, samples=1200, load_errors=errors)
    excess = truncnorm(-1.6, 1.6, scale=5).expect(lb=0)
    assert_within_error(result.indices.loc["power"], eens_mwh=48 * excess, lole_h=24, lolf=events)
    assert 7.5 < result.events["peak_mw"].max() <= 8
    assert result.indices["mean"]["heat", "eens_mwh"] == 0


def test_weather_years_are_drawn_by_weight():
    system = hub({"demand": [8] * 24 + [11] * 24}, load=load(), source=unit())
    cold = table(15, demand=[10, 10, 10, 22] * 24).shift(-365, freq="D")
    years = [{"start": at(0), "weight": 2}, {"start": at(24)}, {"series": cold}]
    result = assess(system, hours=24, samples=1000, weather_years=years)
    lost = result.samples["power", "eens_mwh"]
    assert lost.value_counts(normalize=True).to_dict() == pytest.approx({0: 0.5, 24: 0.25, 72: 0.25}, abs=0.05)
    assert result.indices["mean"]["power", "normalised_eens"] == pytest.approx(lost.mean() / (24 * 10))
    assert [[0, 24, 72][result.replay(n).weather_year] for n in range(60, 68)] == list(lost[60:68])


def test_the_intervals_cover_the_exact_value_95_times_in_100():
    system = pair(failure={"mttf_h": 490, "mttr_h": 10})
    exact = assess(system, hours=200, method="convolution").indices["mean"]["power"]
    found = [assess(system, hours=200, samples=128, seed=seed).indices.loc["power"] for seed in range(100)]
    covered = np.mean([exact.between(one["low"][exact.index], one["high"][exact.index]) for one in found], axis=0)
    assert ((covered > 0.88) & (covered < 1)).all(), covered
