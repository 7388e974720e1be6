"""The built-in park against outages of six hours, and the three ways to prove a worst case on a small park."""

from __future__ import annotations

from typing import Any

from common import alone, main, shared, show

import ies_sim as ies


def summary_of(case: str, changes: dict[str, Any]) -> dict[str, Any]:
    loaded = ies.load_case(case)
    return ies.run(ies.Case(loaded.system, loaded.study.replace(**changes))).summary


def park() -> None:
    summary, megabytes = alone(summary_of, "park_plan", {})
    seconds, gap = summary["timing"]["wall_s"], summary["gap"]
    figures = f"{seconds:.0f} s, gap {gap:.3%}, {megabytes:.0f} MB"
    show("park_plan, 6-hour outages", figures, "0.1% in 300 s", seconds <= 300 and gap <= 1e-3)


def inner() -> None:
    case = str(shared("acceptance", "planning", "outage_2h.yaml"))
    for form in ("duality", "kkt", "branching"):
        summary, _ = alone(summary_of, case, {"inner": form, "time_limit_s": 120})
        figures = f"{summary['timing']['wall_s']:.1f} s, {summary['status']}, cost {summary['objective']:,.0f}"
        show(f"four boilers and a tank over 8 hours, {form}", figures)


if __name__ == "__main__":
    main({"park": park, "inner": inner})
