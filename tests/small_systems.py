"""Shorthand for systems that are small enough to work out by hand."""

import numpy as np
import pandas as pd

import ies_sim as ies

START = "2030-01-07 00:00"


def at(hours):
    return pd.Timestamp(START) + pd.Timedelta(hours=hours)


def table(minutes=60, **columns):
    frame = pd.DataFrame(columns, dtype=float)
    return frame.set_axis(pd.date_range(START, periods=len(frame), freq=f"{minutes}min"))


def hub(columns=None, minutes=60, spill=None, **components):
    """A hub with the nodes that its components name. `power2` carries power, and so on."""
    names = dict.fromkeys(node for component in components.values() for _, node in component.ports())
    nodes = {n: ies.Node(carrier=n.rstrip("0123456789"), spill_cost=(spill or {}).get(n)) for n in names}
    return ies.Hub(nodes, components, table(minutes, **columns) if columns else ())


def load(demand_mw="demand", node="power", **fields):
    return ies.Load(node=node, demand_mw=demand_mw, **fields)


def supply(price=100, node="power", **fields):
    return ies.Supply(node=node, price=price, **fields)


def unit(capacity_mw=10, cost=10, node="power", **fields):
    return ies.Generator(node=node, capacity_mw=capacity_mw, cost=cost, **fields)


def store(capacity_mwh=10, power_mw=5, node="power", **fields):
    return ies.Storage(node=node, capacity_mwh=capacity_mwh, power_mw=power_mw, **fields)


def stage(name, step_minutes, horizon_hours, every_minutes, **fields):
    return ies.Stage(
        name=name, step_minutes=step_minutes, horizon_hours=horizon_hours, every_minutes=every_minutes, **fields
    )


def outage(component, start_h, hours, **fields):
    return {"component": component, "start": at(start_h), "hours": hours, **fields}


def dispatch(system, **settings):
    """An exact dispatch whose audit is clean."""
    return _audited(ies.dispatch(system, **{"start": START, "mip_gap": 0} | settings))


def simulate(system, *stages, **settings):
    """An exact simulation whose audit is clean."""
    chosen = {"stages": stages} if stages else {}
    return _audited(ies.simulate(system, **{"start": START, "mip_gap": 0} | chosen | settings))


def _audited(result):
    assert result.audit["findings"] == []
    return result


def flow(result, name, node="power"):
    return result.flows[name, node].to_numpy()


def close(actual, expected):
    np.testing.assert_allclose(np.asarray(actual, dtype=float), expected, rtol=1e-7, atol=1e-6)
