"""PyPSA's rolling horizon on a park without commitment. Reads the park as JSON and prints each window's figures."""

import json
import sys
import time

import pandas as pd
import pypsa

task = json.load(sys.stdin)
network = pypsa.Network()
network.set_snapshots(pd.date_range(task["start"], periods=task["steps"], freq=f"{task['step_minutes']}min"))
network.snapshot_weightings = network.snapshot_weightings * task["step_minutes"] / 60
for kind, name, fields in task["parts"]:
    fields = {key: pd.Series(v, network.snapshots) if isinstance(v, list) else v for key, v in fields.items()}
    network.add(kind, name, **fields)

stamps, levels, objectives = [], [], []


def before_each_solve(n: pypsa.Network, _: pd.Index) -> None:
    if stamps:
        objectives.append(n.objective)
    stamps.append(time.perf_counter())
    levels.append(n.storage_units.state_of_charge_initial.to_dict())


network.optimize.optimize_with_rolling_horizon(
    horizon=task["horizon"],
    solver_name="highs",
    io_api="direct",
    solver_options={"threads": 1, "output_flag": False},
    extra_functionality=before_each_solve,
)
seconds = pd.Series(stamps).diff().dropna().tolist()
print("\n" + json.dumps({"seconds": seconds, "levels": levels, "objectives": [*objectives, network.objective]}))
