"""The days of a seasonal plan: line limits that join late, whole commitment, and the bound on it."""

import numpy as np
import pytest

import ies_sim as ies
from ies_sim.planning.seasonal import commitment, single
from ies_sim.planning.seasonal.planner import SeasonalPlanner
from tests.seasonal_reference import SITES, Ring
from tests.small_systems import START, hub, load, supply, unit

EXACT = {"start": START, "step_minutes": 360, "mip_gap": 1e-7}


def line(start, end, **fields):
    return ies.Line(from_=f"power{start}", to=f"power{end}", **{"reactance_pu": 0.1} | fields)


def meshed(seed, **of_units):
    """Two islands, with a coupler, a phase shifter, a series capacitor, parallel lines and a candidate line."""
    random = np.random.default_rng(seed)
    ends = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3), (1, 3), (4, 5), (5, 2), (6, 7), (7, 8), (8, 6), (0, 2)]
    special = {1: {"reactance_pu": 0}, 3: {"shift_degrees": 1}, 7: {"reactance_pu": -0.02}, 9: {"capacity_mw": None}}
    special[12] = {"invest": {"cost": 2000}}
    parts = {
        f"line{k}": line(
            *pair,
            **{"reactance_pu": random.uniform(0.05, 0.2), "capacity_mw": random.uniform(15, 70)} | special.get(k, {}),
        )
        for k, pair in enumerate(ends)
    }
    parts |= {f"unit{bus}": unit(90, random.uniform(10, 90), f"power{bus}", **of_units) for bus in (0, 2, 4, 6, 8)}
    parts |= {f"load{bus}": load(f"d{bus}", f"power{bus}") for bus in (1, 3, 5, 7)}
    parts |= {f"backup{bus}": supply(500, f"power{bus}") for bus in (1, 3, 5, 7)}
    return hub({f"d{bus}": random.uniform(10, 60, 8) for bus in (1, 3, 5, 7)}, 360, **parts)


def over_seasons(system, **seasons):
    system = system.extended(components={"never built": unit(1, 0, "power0", invest={"cost": 1e6})})
    result = ies.plan(system, seasons={"relaxed_gap": 1e-7} | seasons, **EXACT)
    assert result.audit["findings"] == []
    return result


@pytest.mark.parametrize("of_units", [{}, {"quadratic_cost": 0.2}])
@pytest.mark.parametrize("seed", range(3))
def test_lazy_line_limits_give_the_optimum_of_the_whole_grid(apart, seed, of_units):
    system = meshed(seed, **of_units)
    result, optimum = over_seasons(system), ies.plan(system, **EXACT).objective
    assert result.objective == pytest.approx(optimum, rel=1e-6) and result.lower_bound <= optimum * (1 + 1e-7)


def test_only_the_limits_that_were_broken_are_held():
    parts = {"cheap": unit(100, 10, "power0"), "dear": unit(100, 50, "power2"), "load": load(node="power2")}
    parts |= {"wide": line(0, 1, capacity_mw=500), "narrow": line(1, 2, capacity_mw=30)}
    case = over_seasons(hub({"demand": [20, 20, 45, 20]}, 360, **parts)).case
    planner = SeasonalPlanner(case.system, case.study, case.study.seasons)
    planner.relax()
    (day,) = planner.days
    assert [day.model.window.compiled.variables[j].name for j in day.limited] == ["components[narrow].flow[2]"]
    assert planner.relaxed_cost == pytest.approx(6 * (90 * 10 + 15 * 50))


def test_a_trade_that_only_a_line_keeps_finite():
    parts = {"paid": supply(-5, "power0"), "load": load(node="power1"), "line": line(0, 1, capacity_mw=30)}
    system = hub({"demand": [10] * 4}, 360, spill={"power1": 1}, **parts)
    assert over_seasons(system).objective == pytest.approx(24 * (-5 * 30 + 20))


@pytest.mark.parametrize("curve", [{}, {"quadratic_cost": 0.2}])
@pytest.mark.parametrize("seed", range(2))
def test_whole_commitment_keeps_the_line_limits(seed, curve, monkeypatch):
    system = meshed(seed, min_mw=25, commitment={"no_load_cost": 300}, **curve)
    optimum, whole = ies.plan(system, **EXACT).objective, over_seasons(system)
    assert whole.objective == pytest.approx(optimum, rel=1e-6) == whole.lower_bound
    monkeypatch.setattr(single, "MOST_ROWS", 0)
    by_day = over_seasons(system)
    assert by_day.lower_bound <= optimum * (1 + 1e-7) <= by_day.objective * 1.000001


def peaky(buses):
    """One step needs a MW more than the base unit has. Relaxed, the peaker pays a hundredth of its no-load cost."""
    parts = {"base": unit(50, 20, "power0"), "peaker": unit(100, 30, "power0", commitment={"no_load_cost": 1000})}
    parts |= {"load": load(node="power0")} | {f"line{k}": line(k, k + 1) for k in range(buses - 1)}
    return hub({"demand": [40, 40, 40, 51]}, 360, **parts)


BASE, RELAXED, WITH_PEAKER = 6 * 170 * 20, 6 * (30 + 10), 6 * (30 + 1000)
WITH_SITE = 500 + 6 / (0.7 * 0.6) * 20
PEAK_SITES = SITES | {"nodes": ["power*"], "min_mw": 0, "cost_per_mw": 500, "cost_per_kg": 0}


def test_days_without_links_are_proven_whole(apart):
    result = over_seasons(peaky(2))
    assert result.summary["relaxed_bound"] == pytest.approx(BASE + RELAXED)
    assert result.lower_bound == pytest.approx(BASE + WITH_PEAKER) == result.objective and result.status == "optimal"


@pytest.mark.parametrize("buses", [2, 10])
def test_the_bound_allows_for_a_site_that_pays_only_with_whole_commitment(buses, monkeypatch):
    """On ten buses the sites are never priced in."""
    whole = over_seasons(peaky(buses), sites=PEAK_SITES)
    assert whole.objective == pytest.approx(BASE + WITH_SITE) and whole.status == "optimal"
    monkeypatch.setattr(single, "MOST_ROWS", 0)
    result = over_seasons(peaky(buses), sites=PEAK_SITES)
    assert result.objective == pytest.approx(BASE + WITH_PEAKER) and result.status == "unproven"
    assert BASE + RELAXED + 400 < result.lower_bound <= BASE + WITH_SITE + 1e-6
    assert any("gap is" in note for note in result.notes)


def test_a_cap_that_whole_commitment_makes_dear_is_not_kept_by_shedding(apart):
    """At the relaxed plan's price of carbon every day burns coal alone, which would double the cost."""
    ring = Ring(2, buses=10, commitment=True)
    result, optimum = ring.plan(cap_t=1700), ring.optimum(cap_t=1700)
    assert result.audit["findings"] == [] and result.lower_bound <= optimum <= result.objective < 1.2 * optimum


def test_many_binaries_are_solved_as_one_only_under_a_time_limit(monkeypatch):
    monkeypatch.setattr(single, "_MOST_INTEGERS", 3)
    settings = {"seasons": {"sites": PEAK_SITES}} | EXACT
    free, limited = (ies.plan(peaky(2), time_limit_s=limit, **settings) for limit in (None, 1000))
    assert free.objective == pytest.approx(BASE + WITH_PEAKER) and "time_limit_s" in free.notes[-1]
    assert limited.objective == pytest.approx(BASE + WITH_SITE)


def test_without_time_the_rounded_commitment_stands():
    ring = Ring(0, commitment=True)
    seasons = {"sites": SITES | {"nodes": ["b*"]}}
    late, best = (ies.plan(ring.system(), seasons=seasons, time_limit_s=limit, **EXACT) for limit in (1e-3, None))
    assert late.status == "time_limit" and late.audit["findings"] == []
    assert late.lower_bound <= best.objective <= late.objective


@pytest.mark.parametrize("rules", [{}, {"commitment": {"no_load_cost": 1000}}])
def test_several_units_of_one_candidate_are_built(apart, rules):
    new = unit(10, 10, "power0", invest={"cost": 1000, "max_units": 3})
    system = hub(
        {"demand": [25, 25, 25, 31]}, 360, new=new, peak=unit(100, 60, "power0", **rules), load=load(node="power0")
    )
    result = over_seasons(system)
    assert result.built.loc["new", "mw"] == 30
    assert result.lower_bound <= result.objective == pytest.approx(3000 + 6 * (105 * 10 + 60 + 1000 * bool(rules)))


def test_sites_that_may_hold_an_ordinary_reserve_are_not_priced_out(apart):
    """The base unit has 10 MW to spare. Another 10 MW of reserve from a site cost far less than the shortfall."""
    spare = ies.Reserve(requirement_mw=20, providers=["*"], shortfall_cost=300)
    system = peaky(10).without("peaker").replace("load", demand_mw=40)
    system = system.extended(components={"spare": spare})
    one, every = (over_seasons(system, sites=PEAK_SITES | {"nodes": [nodes]}) for nodes in ("power0", "power*"))
    assert every.objective == pytest.approx(one.objective) and every.objective < 24 * 40 * 20 + 10 * 500 + 1e-3


def test_a_bound_above_the_cost_is_not_called_optimal(apart, monkeypatch, tmp_path):
    monkeypatch.setattr(commitment, "rise", lambda *_: 1e9)
    result = over_seasons(peaky(2))
    assert (result.status, result.lower_bound, result.gap) == ("unproven", None, None)
    assert "is dropped" in repr(ies.load_result(result.save(tmp_path / "plan")))
