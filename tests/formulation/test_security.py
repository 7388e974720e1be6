"""N-1 rows from outage factors, against a fresh power flow for every outage."""

import numpy as np
import pytest
from scipy.optimize import linprog

import ies_sim as ies
from tests.small_systems import close, dispatch, flow, hub, load, outage, simulate, stage, unit

ENDS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (1, 3), (1, 3)]


def mesh(seed):
    rng = np.random.default_rng(seed)
    parts = {}
    for k, (i, j) in enumerate(ENDS):
        limit, shift = rng.uniform(25, 60), 1.0 * (k == 2)
        fields = {"capacity_mw": limit, "emergency_mw": 1.1 * limit, "shift_degrees": shift}
        parts[f"line{k}"] = ies.Line(from_=f"power{i}", to=f"power{j}", reactance_pu=rng.uniform(0.05, 0.3), **fields)
    for i in range(5):
        parts[f"unit{i}"] = unit(200, 10 + 20 * i, f"power{i}")
        parts[f"load{i}"] = load(rng.uniform(20, 50), f"power{i}")
    return hub(**parts)


def flows_without(system, lost):
    """The matrix and the constant that give the flows from the injections."""
    lines = list(system.of_type(ies.Line).values())
    incidence = np.array([[(n == i) - (n == j) for n in range(5)] for i, j in ENDS], dtype=float)
    b = np.array([(k != lost) / line.reactance_pu for k, line in enumerate(lines)])
    pushed = 100 * b * np.radians([line.shift_degrees for line in lines])
    matrix = (b[:, None] * incidence) @ np.linalg.pinv(incidence.T @ (b[:, None] * incidence))
    return matrix, matrix @ incidence.T @ pushed - pushed


@pytest.mark.parametrize("seed", range(5))
def test_the_secure_optimum_equals_an_lp_with_every_outage_written_out(seed):
    system = mesh(seed)
    demand = np.array([part.demand_mw for part in system.of_type(ies.Load).values()])
    limits = np.array([line.capacity_mw for line in system.of_type(ies.Line).values()])
    rows, bounds = [], []
    for lost in (None, *range(len(ENDS))):
        matrix, constant = flows_without(system, lost)
        for sign in (1, -1):
            rows.append(sign * matrix)
            bounds.append(limits * (1 if lost is None else 1.1) - sign * (constant - matrix @ demand))
    costs = 10 + 20 * np.arange(5)
    exact = linprog(costs, np.vstack(rows), np.concatenate(bounds), np.ones((1, 5)), [demand.sum()], (0, 200)).fun
    assert dispatch(system, hours=1, security="n-1").objective == pytest.approx(exact, rel=1e-6)
    assert dispatch(system, hours=1).objective < exact - 1


def test_security_follows_a_line_that_trips_and_returns():
    lines = {name: ies.Line(from_="power", to="power2", reactance_pu=0.1, capacity_mw=10) for name in "abc"}
    system = hub(cheap=unit(50), dear=unit(50, 90, "power2"), load=load(30, "power2"), **lines)
    result = simulate(system, stage("only", 60, 2, 60), hours=3, security="n-1", outages=[outage("a", 1, 1)])
    close(flow(result, "cheap"), [20, 10, 20])
    close(result.loading["b"], [2 / 3, 0.5, 2 / 3])
    assert result.notes == []


def test_radial_lines_and_insecure_steps_are_reported():
    lines = {name: ies.Line(from_="power", to="power2", reactance_pu=0.1, capacity_mw=10) for name in "ab"}
    spur = ies.Line(from_="power2", to="power3", reactance_pu=0.1)
    system = hub(cheap=unit(50), load=load(15, "power3"), spur=spur, **lines)
    close(dispatch(system, hours=1, security="n-1").summary["unserved_mwh"], 5)
    result = simulate(system, stage("only", 60, 1, 60), hours=2, security="n-1")
    assert result.summary["unserved_mwh"] == 0
    assert "spur" in result.notes[0]
    assert "In 2 steps" in result.notes[1]
    assert "150.0%" in result.notes[1]
