"""A small hydrogen chain twice: as a system, and as the equations of Zhou et al. written out for any solver."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyomo.environ as pyo

import ies_sim as ies

STEPS, HOURS, RATE, SPAN, WEIGHTS, SHED = 3, 8, 0.06, 5, (300, 65), 900
REGIONS, PERIODS, DAYS = "ab", range(2), range(2)


def draw(seed):
    """Only region a is uncertain, and only on the second day, along two components."""
    random = np.random.default_rng(seed)
    return SimpleNamespace(
        mean={r: random.uniform(20, 60, (2, STEPS)) for r in REGIONS},
        up=random.uniform(-4, 9, (2, STEPS)),
        down=random.uniform(-6, 6, (2, STEPS)),
        growth=(1, random.uniform(0.8, 1.8)),
        capital=random.uniform(1e6, 6e6, 2),
        efficiency=(0.7, random.uniform(0.7, 0.9)),
        life=int(random.choice([5, 30])),
        pipe=random.uniform(1e6, 2e7),
        vessel=random.uniform(1e5, 1e6),
        biomass=random.uniform(1e5, 4e5),
        reservoir=random.uniform(5e5, 1.5e6),
        cap=random.uniform(-2e4, 2e4),
    )


def case(d, **demand_set):
    series = {r: d.mean[r].ravel() for r in REGIONS}
    for side in ("up", "down"):
        series |= {f"a_{side}_{k + 1}": np.r_[np.zeros(STEPS), move] for k, move in enumerate(getattr(d, side))}
    plants = {"max_units": 12, "max_new": 5, "fixed_cost_per_mw": 2e4, "lifetime_years": d.life}
    system = ies.Hub(
        {r: ies.Node(carrier="hydrogen", spill_cost=0) for r in REGIONS} | {"gas": "gas", "wood": "wood", "co2": "co2"},
        {
            **{f"load_{r}": ies.Load(node=r, demand_mw=r, shed_cost=SHED) for r in REGIONS},
            "gas": ies.Supply(node="gas", price=25),
            "wood": ies.Supply(node="wood", price=10, max_mwh_per_year=d.biomass),
            "ship": ies.Supply(node="b", price=130, capacity_mw=30),
            "atr": ies.Converter(
                input="gas",
                outputs={"a": 1, "co2": 1},
                capacity_mw=20,
                ramp_mw_per_h=0.5,
                co2_t_per_mwh=0.02,
                invest=plants,
            ),
            "gasifier": ies.Converter(
                input="wood", outputs={"b": 0.6, "co2": 0.24}, capacity_mw=40, co2_t_per_mwh=-0.4, invest={"cost": 2e7}
            ),
            "vessel": ies.Storage(
                node="a", capacity_mwh=40, power_mw=4, initial_soc=0, invest={"cost": d.vessel, "max_units": 6}
            ),
            "pipe": ies.Pipe(from_="a", to="b", capacity_mw=50, two_way=True, invest={"cost": d.pipe}),
            "field": ies.Reservoir(node="co2", capacity_t=d.reservoir),
        },
        pd.DataFrame(series, pd.date_range("2030-01-01", periods=2 * STEPS, freq=f"{HOURS}h")),
    )
    periods = [
        {
            "year": 2035 + SPAN * p,
            "demand_scale": d.growth[p],
            "carbon_price": 50 + 30 * p,
            "carbon_cap_t": d.cap,
            "change": {
                "atr": {
                    "invest": {"cost": d.capital[p]},
                    "outputs": {"a": d.efficiency[p], "co2": 0.2 * d.efficiency[p]},
                }
            },
        }
        for p in PERIODS
    ]
    days = [{"start": f"2030-01-0{c + 1} 00:00", "weight": WEIGHTS[c]} for c in DAYS]
    study = {"step_minutes": 60 * HOURS, "days": days, "periods": periods, "discount_rate": RATE, "mip_gap": 1e-7}
    return system, study | ({"demand_set": {"given": True, "loads": ["load_a"]} | demand_set} if demand_set else {})


def vertices(d, budget):
    """Every deviation of one day at a vertex of its set."""
    sizes = {0, 1, budget % 1}
    for z in product([sign * size for sign in (1, -1) for size in sizes if size or sign > 0], repeat=2):
        if sum(map(abs, z)) <= budget + 1e-9:
            yield sum(abs(v) * (d.up[k] if v > 0 else d.down[k]) for k, v in enumerate(z))


def optimum(d, budget=0, method="adaptive"):
    """Adaptive: all operation once for each pair of vertices. Static: the dual of (10) in the balance, as in (12)."""
    m = pyo.ConcreteModel()
    m.rules, m.free, m.whole = pyo.ConstraintList(), pyo.VarList(), pyo.VarList(domain=pyo.NonNegativeIntegers)

    def var(most=None, least=0):
        v = m.free.add()
        v.bounds = (least, most)
        return v

    most = {"atr": 12, "gasifier": 1, "vessel": 6, "pipe": 1}
    new = {(name, p): m.whole.add() for name in most for p in PERIODS}
    life = {name: d.life if name == "atr" else 99 for name in most}
    n = {(k, p): sum(new[k, q] for q in range(p + 1) if SPAN * (p - q) < life[k]) for k, p in new}
    once = [(1 + RATE) ** -(SPAN * p) for p in PERIODS]
    yearly = [sum((1 + RATE) ** -(SPAN * p + y) for y in range(SPAN)) for p in PERIODS]
    first, worst = 0, var(least=None)
    for p in PERIODS:
        prices = {"atr": d.capital[p], "gasifier": 2e7, "vessel": d.vessel, "pipe": d.pipe}
        first += once[p] * sum(prices[k] * new[k, p] for k in most) + yearly[p] * 2e4 * 20 * n["atr", p]
        m.rules.add(new["atr", p] <= 5)
        for k in most:
            m.rules.add(n[k, p] <= most[k])

    def protection(h):
        """The dual objective of (11), with its rows."""
        rho, total = var(), 0
        for k in range(2):
            below, above, gamma = var(), var(), var()
            m.rules.add(below + gamma + rho >= d.down[k, h])
            m.rules.add(above + gamma + rho >= d.up[k, h])
            total += below + above + gamma
        return total + budget * rho

    for deviation in product(vertices(d, budget * (method == "adaptive")), repeat=len(PERIODS)):
        cost = stored = 0
        for p in PERIODS:
            wood = emitted = 0
            for c in DAYS:
                level, before, hours = 0, None, WEIGHTS[c] * HOURS
                for h in range(STEPS):
                    atr, bio, ship, shed_a, shed_b = var(), var(), var(30), var(), var()
                    flow, charge = var(least=None), var(least=None)
                    extra = 0 if c == 0 else protection(h) if method == "static" else deviation[p][h]
                    level += HOURS * charge
                    rules = [atr <= 20 * n["atr", p], bio <= 40 * n["gasifier", p], level >= 0]
                    rules += [level <= 40 * n["vessel", p] * int(h < STEPS - 1)]
                    for sign in (1, -1):
                        rules += [sign * flow <= 50 * n["pipe", p], sign * charge <= 4 * n["vessel", p]]
                        rules += [sign * (atr - before) <= 0.5 * HOURS * n["atr", p]] if h else []
                    rules += [atr + shed_a - flow - charge >= d.growth[p] * (d.mean["a"][c, h] + extra)]
                    rules += [bio + ship + shed_b + flow >= d.growth[p] * d.mean["b"][c, h]]
                    for rule in rules:
                        m.rules.add(rule)
                    co2, before = 0.02 * atr - 0.4 * bio, atr
                    fuel = 25 * atr / d.efficiency[p] + 10 * bio / 0.6 + 130 * ship
                    cost += yearly[p] * hours * (fuel + SHED * (shed_a + shed_b) + (50 + 30 * p) * co2)
                    wood, emitted = wood + hours * bio / 0.6, emitted + hours * co2
                    stored += SPAN * hours * (0.2 * atr + 0.4 * bio)
            m.rules.add(wood <= d.biomass)
            m.rules.add(emitted <= d.cap)
        m.rules.add(stored <= d.reservoir)
        m.rules.add(worst >= cost / 1e6)
    m.cost = pyo.Objective(expr=first / 1e6 + worst)
    pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 1e-8, "threads": 1})
    return 1e6 * pyo.value(m.cost)
