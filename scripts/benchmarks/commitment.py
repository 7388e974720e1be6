"""Unit commitment beside Egret on the pglib-uc instances, from file to a proven 1% gap, on one thread of HiGHS.

Name instances, like 2020-01-27, to run only those. A run that meets the time limit counts with that time.
"""

from __future__ import annotations

import statistics
import sys
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any

from common import alone, peer, shared, show

import ies_sim as ies

GAP, LIMIT_S = 0.01, 200


def solve(file: Path) -> dict[str, Any]:
    for module in ("api", "io.importers.pglib_uc", "scheduling.dispatch"):  # Neither side's imports are timed.
        import_module(f"ies_sim.{module}")
    began = perf_counter()
    summary = ies.dispatch(ies.import_system(file), mip_gap=GAP, time_limit_s=LIMIT_S).summary
    return {
        "seconds": perf_counter() - began,
        "objective": summary["objective"],
        "bound": summary["lower_bound"],
        "stopped": summary["status"] == "time_limit",
    }


def compare(file: Path) -> float:
    """Show both answers, and return how many times faster ours came."""
    ours = alone(solve, file)[0]
    theirs = peer("egret", "gridx-egret==0.6.2", {"file": str(file), "gap": GAP, "limit_s": LIMIT_S})
    for name, run in (("ies_sim", ours), ("Egret", theirs)):
        figures = f"{run['seconds']:.1f} s, {run['objective']:.0f} >= {run['bound']:.0f}"
        show(f"{file.stem}, {name}", figures + ", time limit" * run["stopped"])
    agree = min(ours["objective"], theirs["objective"]) >= max(ours["bound"], theirs["bound"]) * (1 - 1e-6)
    ratio = float(theirs["seconds"] / ours["seconds"])
    show("  each objective is above the other's bound", f"{ratio:.1f} times as fast", "consistent", agree)
    return ratio


if __name__ == "__main__":
    files = {file.stem: file for file in sorted(shared("data", "pglib_uc", "rts_gmlc").glob("*.json"))}
    names = sys.argv[1:] or list(files)
    if not set(names) <= set(files):
        sys.exit(f"choose from: {', '.join(files)}")
    mean = statistics.geometric_mean([compare(files[name]) for name in names])
    show(f"geometric mean of {len(names)} instances", f"{mean:.1f} times as fast", ">= 3 times", mean >= 3)
