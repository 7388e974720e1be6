"""assetra on a copper plate. Reads units and hourly demand as JSON, and prints its speed and its indices."""

import json
import sys
import time

import pandas as pd
import xarray as xr
from assetra.metrics import ExpectedUnservedEnergy, LossOfLoadFrequency, LossOfLoadHours
from assetra.simulation import ProbabilisticSimulation
from assetra.system import EnergySystemBuilder
from assetra.units import DemandUnit, StochasticUnit

task = json.load(sys.stdin)
hours = pd.date_range("2024-01-01", periods=len(task["demand"]), freq="h")


def hourly(values: object) -> xr.DataArray:
    return xr.DataArray(pd.Series(values, hours, dtype=float).to_numpy(), coords={"time": hours})


began = time.perf_counter()
builder = EnergySystemBuilder()
builder.add_unit(DemandUnit(0, hourly(task["demand"])))
for number, (megawatts, unavailability) in enumerate(task["units"], start=1):
    builder.add_unit(StochasticUnit(number, megawatts, hourly(megawatts), hourly(unavailability)))
simulation = ProbabilisticSimulation(hours[0], hours[-1], task["samples"])
simulation.assign_energy_system(builder.build())
simulation.run()
metrics = {"eens_mwh": ExpectedUnservedEnergy, "lole_h": LossOfLoadHours, "lolf": LossOfLoadFrequency}
indices = {name: float(metric(simulation).evaluate()) for name, metric in metrics.items()}
print("\n" + json.dumps({"seconds": time.perf_counter() - began, **indices}))
