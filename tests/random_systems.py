"""Seeded random parks that use every component and most options."""

import numpy as np
import pandas as pd

import ies_sim as ies


def random_park(seed, hours=48, failures=(60, 6)):
    rng = np.random.default_rng(seed)

    def between(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def maybe(value, chance=0.5):
        return value if rng.random() < chance else None

    def failure():
        return maybe({"mttf_h": between(0.5, 2) * failures[0], "mttr_h": between(0.3, 2) * failures[1]}, 0.7)

    def unit(capacity):
        least = between(0, 0.5) * capacity
        commitment = {
            "min_up_h": between(0, 5),
            "min_down_h": between(0, 5),
            "start_cost": between(0, 100),
            "cold_starts": maybe([{"after_h": between(1, 6), "cost": 150}]) or [],
            "no_load_cost": between(0, 30),
            "start_ramp_mw": maybe(between(least + 0.01, capacity)),
            "stop_ramp_mw": maybe(between(least + 0.01, capacity)),
            "initial_h": maybe(between(0.1, 4) * rng.choice([-1, 1])),
        }
        committed = rng.random() < 0.7
        return {
            "capacity_mw": capacity,
            "min_mw": least if committed else 0.1 * least * rng.integers(2),
            "ramp_mw_per_h": maybe(between(0.1, 1) * capacity),
            "commitment": commitment if committed else None,
            "adjustment_cost": between(0, 5),
            "failure": failure(),
        }

    def store(node):
        return ies.Storage(
            node=node,
            capacity_mwh=between(2, 20),
            power_mw=between(1, 4),
            charge_efficiency=between(0.8, 1),
            discharge_efficiency=between(0.8, 1),
            loss_per_h=maybe(between(0, 0.03)) or 0,
            min_soc=between(0, 0.3),
            max_soc=between(0.7, 1),
            final=str(rng.choice(["initial", "free", "cyclic"])),
            failure=failure(),
        )

    time = pd.date_range("2030-01-01", periods=hours, freq="h")
    series = pd.DataFrame(rng.uniform([3, 2, 0, -20], [8, 6, 1, 150], (hours, 4)), time, ["p", "h", "wind", "price"])
    nodes = dict.fromkeys(("a", "b", "c"), "electricity") | {"gas": "gas", "far_heat": "heat"}
    nodes["heat"] = {"carrier": "heat", "spill_cost": maybe(between(0, 5))}
    components = {
        "power_load": ies.Load(node="b", demand_mw="p", shift=maybe({"share": 0.2, "cost": 5, "period_h": 6})),
        "side_load": ies.Load(node="c", demand_mw={"column": "h", "scale": 0.3}),
        "heat_load": ies.Load(node="far_heat", demand_mw="h", shed_cost=3000),
        "grid": ies.Supply(
            node="a",
            capacity_mw=between(4, 12),
            price="price",
            export_mw=between(0, 3),
            export_price=between(0, 40),
            deviation_cost=maybe(10),
            co2_t_per_mwh=0.4,
            failure=failure(),
        ),
        "mains": ies.Supply(node="gas", capacity_mw=maybe(25), price=30, co2_t_per_mwh=0.2, failure=failure()),
        "wind": ies.Renewable(node="c", capacity_mw=8, availability="wind", curtail_cost=5, failure=failure()),
        "diesel": ies.Generator(node="b", cost=between(60, 140), **unit(between(2, 5))),
        "chp": ies.Converter(
            input="gas",
            outputs={"a": 0.35, "heat": 0.45},
            part_load=maybe([[0.3, 0.8], [0.7, 0.97], [1, 1]]) or [],
            **unit(between(2, 5)),
        ),
        "boiler": ies.GasBoiler(capacity_mw=between(3, 8), failure=failure()),
        "pump": ies.HeatPump(input="c", capacity_mw=between(1, 3), failure=failure()),
        "pipe": ies.Pipe(from_="heat", to="far_heat", capacity_mw=8, efficiency=0.95, two_way=True, failure=failure()),
        "battery": store("b"),
        "tank": store("heat"),
    }
    for start, end in ("ab", "bc", "ac"):
        components[start + end] = ies.Line(
            from_=start, to=end, reactance_pu=between(0.05, 0.3), capacity_mw=between(3, 8), failure=failure()
        )
    return ies.Hub(nodes, components, series)
