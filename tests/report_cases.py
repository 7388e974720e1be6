"""One result of each kind, small enough for the tests. Run as a script, it writes their reports to a folder."""

import sys
from pathlib import Path

import ies_sim as ies
from tests import period_reference
from tests.small_systems import hub, load, store, supply, unit
from tests.test_resuming import boilers, seasonal

DAY = {"start": "2025-07-15 00:00", "hours": 24}
NASTY = "</script><img src=x onerror=console.error(1)>"


def simulated():
    outages = [{"component": "turbine", "start": "2025-07-15 09:00", "hours": 3}]
    return ies.simulate(
        ies.load_system("park"), **DAY, forecast_errors={"wind_pu": 0.3, "power_pu": 0.05}, outages=outages
    )


def over_periods():
    system, study = period_reference.case(period_reference.draw(0), budget=1)
    return ies.plan(system, **study)


def over_seasons():
    system, study = seasonal()
    return ies.plan(system, **study)


def named_like_code():
    parts = {
        f"{NASTY}{k}": part
        for k, part in enumerate([load(node=NASTY, demand_mw=3), supply(node=NASTY), store(node=NASTY)])
    }
    return ies.simulate(
        hub(**parts), hours=2, outages=[{"component": f"{NASTY}1", "start": "2018-01-01 01:00", "hours": 1}]
    )


RESULTS = {
    "dispatch": lambda: ies.run("park_dro"),
    "grid": lambda: ies.dispatch(ies.load_system("ieee39"), **DAY | {"hours": 16}, mip_gap=0.02),
    "simulate": simulated,
    "quiet": lambda: ies.simulate(hub(town=load(5), plant=unit()), hours=1),
    "store": lambda: ies.plan(
        hub(town=load(5), grid=supply(), tank=store(invest={"cost": 1})), periods=[{"year": 2030, "years": 1}]
    ),
    "assess": lambda: ies.assess(ies.load_system("park"), samples=40),
    "exact": lambda: ies.assess(
        hub(town=load(5), plant=unit(failure={"mttf_h": 90, "mttr_h": 10})), method="convolution"
    ),
    "safe": lambda: ies.assess(hub(town=load(5), grid=supply()), samples=2),
    "plan": lambda: ies.plan(boilers(), reliability={"limits": {"power": {"lole_h": 90}}, "assess": {"samples": 64}}),
    "seasons": over_seasons,
    "periods": over_periods,
    "sweep": lambda: ies.sweep("park_dro", "study.carbon_price", [0, 100], runs=4),
    "names": named_like_code,
}

if __name__ == "__main__":
    for name in sys.argv[2:] or RESULTS:
        RESULTS[name]().save(Path(sys.argv[1], name), force=True)
