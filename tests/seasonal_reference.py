"""A small grid with hydrogen sites, and its whole seasonal plan as one MILP that shares no code with the package."""

import numpy as np
import pandas as pd
import pyomo.environ as pyo

import ies_sim as ies
from tests.small_systems import START

STEP_H, STEPS, DAYS, YEARS = 6, 4, 3, 2
SITES = {"max_mw": 30, "min_mw": 4, "at_most": 2, "duration_h": 20, "cost_per_mw": 150, "cost_per_kg": 0.03}
SITES |= {"lifetime_years": 1, "tank_lifetime_years": 1}
UNITS = {"coal": (0, 70, 20, 0.9), "gas": (2, 90, 90, 0.4)}  # Bus, MW, cost, CO2.
SHED, CURTAIL, WIND_MW = 600, 30, 120


class Ring:
    """Wind at bus 1 and the load at the last bus of a ring of equal reactances."""

    def __init__(self, seed, buses=3, commitment=False):
        random = np.random.default_rng(seed)
        self.buses, self.commitment, self.limits = buses, commitment, random.uniform(45, 75, buses)
        self.demand = random.uniform(50, 90, DAYS * STEPS)
        windy = np.array([random.permutation([0.05, 0.5, 0.95]) for _ in range(YEARS)])
        self.wind = np.repeat(windy, STEPS, axis=1) * random.uniform(0.7, 1, (YEARS, DAYS * STEPS))

    def table(self, year, **columns):
        start = pd.Timestamp(START) + pd.DateOffset(years=year)
        return pd.DataFrame(columns, pd.date_range(start, periods=DAYS * STEPS, freq=f"{STEP_H}h"))

    def system(self):
        n, rules = self.buses, {"min_mw": 15, "commitment": {"no_load_cost": 40}} if self.commitment else {}
        parts = {
            name: ies.Generator(node=f"b{bus}", capacity_mw=mw, cost=cost, co2_t_per_mwh=co2, **rules)
            for name, (bus, mw, cost, co2) in UNITS.items()
        }
        parts["wind"] = ies.Renewable(node="b1", capacity_mw=WIND_MW, availability="wind_pu", curtail_cost=CURTAIL)
        parts["load"] = ies.Load(node=f"b{n - 1}", demand_mw="demand", shed_cost=SHED)
        for i, limit in enumerate(self.limits):
            parts[f"line{i}"] = ies.Line(from_=f"b{i}", to=f"b{(i + 1) % n}", reactance_pu=0.1, capacity_mw=limit)
        nodes = {f"b{i}": "electricity" for i in range(n)}
        return ies.Hub(nodes, parts, self.table(0, demand=self.demand, wind_pu=self.wind[0]))

    def plan(self, cap_t=None, error=0.0, called=1.0, radius=0.0, workers=1):
        history = [self.table(-5 - year, wind_pu=wind) for year, wind in enumerate(self.wind)]
        seasons = {"history": history, "representative_years": YEARS, "stl": False, "relaxed_gap": 1e-6}
        seasons |= {"sites": SITES | {"nodes": ["b*"]}, "linf": radius, "called_share": called}
        seasons |= {"errors": {"wind_pu": error}} if error else {}
        settings = {"step_minutes": 60 * STEP_H, "carbon_cap_t": cap_t, "mip_gap": 1e-6, "workers": workers}
        return ies.plan(self.system(), start=START, seasons=seasons, **settings)

    def optimum(self, cap_t=None, error=0.0, called=1.0, radius=0.0):
        m, n, steps = pyo.ConcreteModel(), self.buses, DAYS * STEPS
        m.x, m.rows = pyo.VarList(), pyo.ConstraintList()
        add = m.rows.add

        def new(low=0, high=None, domain=pyo.Reals):
            variable = m.x.add()
            variable.domain, variable.bounds = domain, (low, high)
            return variable

        size, built, costs = [new() for _ in range(n)], [new(0, 1, pyo.Binary) for _ in range(n)], []
        add(sum(built) <= SITES["at_most"])
        for mw, there in zip(size, built, strict=True):
            add(mw >= SITES["min_mw"] * there)
            add(mw <= SITES["max_mw"] * there)
        for wind in self.wind:
            level, cost, co2 = [[new() for _ in range(steps)] for _ in range(n)], 0, 0
            for t in range(steps):
                angle, net = [new(None) for _ in range(n)], [0] * n
                used, shed, reserve = new(0, WIND_MW * wind[t]), new(0, self.demand[t]), new()
                net[1], net[-1] = used, shed - self.demand[t]
                cost += CURTAIL * (WIND_MW * wind[t] - used) + SHED * (shed + reserve)
                for bus, mw, price, rate in UNITS.values():
                    power, held, on = new(), new(), new(0, 1, pyo.Binary) if self.commitment else 1
                    add(power + held <= mw * on)
                    add(power - held >= (15 * on if self.commitment else 0))
                    net[bus], reserve = net[bus] + power, reserve + held
                    cost, co2 = (
                        cost + price * power + (40 * on if self.commitment else 0),
                        co2 + rate * (power + called * held),
                    )
                for i in range(n):
                    taken, given, held, flow = new(), new(), new(), angle[i] - angle[(i + 1) % n]
                    for rule in (taken <= size[i], given + held <= size[i], held <= given):
                        add(rule)
                    add(level[i][t] == level[i][t - 1] + STEP_H * (0.7 * taken - (given + called * held) / 0.6))
                    for sign, share in ((1, 0.95), (-1, 0.05)):
                        add(sign * level[i][t] <= sign * share * SITES["duration_h"] * size[i])
                        add(sign * flow <= self.limits[i])
                    net[i], reserve = net[i] + given - taken - flow, reserve + held
                    net[(i + 1) % n] = net[(i + 1) % n] + flow
                add(reserve == error * WIND_MW * wind[t])
                for balance in net:
                    add(balance == 0)
            costs.append(STEP_H * cost)
            if cap_t is not None:
                add(STEP_H * co2 <= cap_t)
        worst = new(None)
        for weight in (0.5 - radius, 0.5 + radius):
            add(worst >= weight * costs[0] + (1 - weight) * costs[1])
        per_mw = SITES["cost_per_mw"] + SITES["cost_per_kg"] * SITES["duration_h"] * 1000 / 33.3
        m.total = pyo.Objective(expr=per_mw * sum(size) + worst)
        pyo.SolverFactory("appsi_highs").solve(m, options={"mip_rel_gap": 1e-8})
        return pyo.value(m.total)
