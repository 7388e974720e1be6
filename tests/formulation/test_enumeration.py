"""Optima of tiny random systems, against enumeration of every integer choice and against Pyomo's own solver."""

from itertools import groupby, product

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog

import ies_sim as ies
from tests.small_systems import START, close, dispatch, hub, load, simulate, stage, store, supply, unit


def switching_cost(on, rules):
    """What an hourly on/off pattern costs, or infinity if it breaks a minimum time."""
    history = [rules.initial_h > 0] * int(abs(rules.initial_h)) + [bool(x) for x in on]
    cost = rules.no_load_cost * sum(on)
    for running, hours in [(state, len(list(run))) for state, run in groupby(history)][:-1]:
        if hours < (rules.min_up_h if running else rules.min_down_h):
            return np.inf
        start = max([rules.start_cost] + [tier.cost for tier in rules.cold_starts if hours >= tier.after_h])
        cost += rules.stop_cost if running else start
    return cost


def running_cost(on, machine, margin):
    """Dynamic programming over whole megawatts, which is exact because every limit is whole."""
    rules, best, was_on = machine.commitment, {machine.initial_mw: 0.0}, machine.commitment.initial_h > 0

    def allowed(before, after, was_on, is_on):
        if was_on and is_on:
            return abs(after - before) <= machine.ramp_mw_per_h
        return after <= rules.start_ramp_mw and before <= rules.stop_ramp_mw

    for is_on, price in zip(on, margin, strict=True):
        best = {
            p: price * p + min([np.inf] + [c for q, c in best.items() if allowed(q, p, was_on, is_on)])
            for p in (range(int(machine.min_mw), 7) if is_on else [0])
        }
        was_on = is_on
    return min(best.values())


@pytest.mark.parametrize("seed", range(40))
def test_commitment_in_one_shot_and_across_seams(seed):
    random = np.random.default_rng(seed)

    def draw(low, high):
        return int(random.integers(low, high + 1))

    least, initial_h, prices = draw(1, 3), draw(1, 3) * (-1) ** seed, random.choice([5, 20, 80, 110], 6)
    rules = {"min_up_h": draw(0, 3), "min_down_h": draw(0, 3), "initial_h": initial_h, "no_load_cost": draw(0, 20)}
    rules |= {"start_cost": draw(0, 20), "stop_cost": draw(0, 20), "start_ramp_mw": draw(least, 6)}
    rules |= {"stop_ramp_mw": draw(least, 6), "cold_starts": [{"after_h": 2, "cost": 30}, {"after_h": 4, "cost": 70}]}
    initial_mw = draw(least, 6) * (initial_h > 0)
    machine = unit(6, 50, min_mw=least, ramp_mw_per_h=draw(1, 5), initial_mw=initial_mw, commitment=rules)
    best = 6 * prices.sum() + min(
        switching_cost(on, machine.commitment) + running_cost(on, machine, 50 - prices)
        for on in product([0, 1], repeat=6)
    )
    system = hub({"price": prices}, load=load(6), grid=supply("price"), unit=machine)
    close(dispatch(system).objective, best)
    close(simulate(system, stage("hourly", 60, 6, 60)).objective, best)


@pytest.mark.parametrize("seed", range(10))
def test_storage_directions(seed):
    random = np.random.default_rng(seed)
    prices, (into, out), loss = random.uniform(-60, 40, 4), random.uniform(0.6, 0.95, 2), random.uniform(0, 0.1)
    steps = np.arange(4)
    carry, left = np.tril((1 - loss) ** (steps[:, None] - steps)), 2 * (1 - loss) ** (steps + 1)
    costs = []
    for signs in map(np.array, product([1, -1], repeat=4)):
        level = carry * np.where(signs > 0, into, -1 / out)
        lp = linprog(prices * signs, np.r_[level, -level], np.r_[4 - left, left], level[-1:], 2 - left[-1:], (0, 3))
        costs += [lp.fun] if lp.success else []
    battery = store(4, 3, charge_efficiency=into, discharge_efficiency=out, loss_per_h=loss)
    system = hub({"price": prices}, load=load(5), grid=supply("price"), battery=battery)
    close(dispatch(system).objective, 5 * prices.sum() + min(costs))


@pytest.mark.parametrize("seed", range(12))
def test_part_load_segments(seed):
    random = np.random.default_rng(seed)
    points, efficiency = np.array([3, 6, 10]), np.r_[random.uniform(0.75, 1.15, 2), 1]
    least, demand, gas = [0, 2, 3, 4][seed % 4], random.uniform(1, 12, 4), random.uniform(-10, 50, 4)

    def cheapest(need, price):
        outputs = [p for p in (least, *points, need) if least <= p <= min(need, 10)] + [0]
        fuel = np.interp(outputs, np.r_[0, points], np.r_[0, points / efficiency / 0.9])
        return min(price * fuel + 40 * (need - np.array(outputs)))

    curve = np.c_[points / 10, efficiency].tolist()
    boiler = ies.GasBoiler(capacity_mw=10, min_mw=least, part_load=curve, commitment={} if least else None)
    parts = {"load": load(node="heat"), "gas": supply("gas", "gas"), "other": supply(40, "heat"), "boiler": boiler}
    close(dispatch(hub({"demand": demand, "gas": gas}, **parts)).objective, sum(map(cheapest, demand, gas)))


def test_pyomos_own_interface_finds_the_same_optimum():
    park = ies.load_system("park")
    settings = {"start": "2025-07-15 06:00", "hours": 8, "carbon_price": 20}
    model = ies.build_model(park, **settings)
    pyo.SolverFactory("appsi_highs").solve(model, options={"mip_rel_gap": 0})
    close(pyo.value(model.cost), dispatch(park, **settings).objective)


def test_a_student_can_add_a_constraint():
    def limit(model):
        model.fuel = pyo.Constraint(expr=sum(model.components["unit"].output.values()) <= 12)

    system = hub(load=load(10), grid=supply(), unit=unit())
    close(ies.dispatch(system, start=START, hours=2, customize=limit).objective, 120 + 800)
