"""The two built-in cases that schedule under uncertainty."""

from __future__ import annotations

from typing import Any

from common import alone, main, show

import ies_sim as ies


def summary_of(case: str) -> dict[str, Any]:
    return ies.run(case).summary


def rolling() -> None:
    summary = alone(summary_of, "park_rolling")[0]
    seconds, inside = summary["timing"]["wall_s"], summary["timing"]["solver_s"]
    show("a day of park_rolling, 10 scenarios", f"{seconds:.1f} s, {inside:.1f} s in HiGHS", "<= 10 s", seconds <= 10)
    fallbacks = sum(stage["fallbacks"] for stage in summary["stages"].values())
    show("  windows planned on the forecast alone", str(fallbacks), "0", not fallbacks)


def dro() -> None:
    summary = alone(summary_of, "park_dro")[0]
    seconds, gap = summary["timing"]["wall_s"], summary["gap"]
    show("park_dro, 20 scenarios", f"{seconds:.1f} s, gap {gap:.0e}", "1e-6 in 20 s", seconds <= 20 and gap <= 1e-6)


if __name__ == "__main__":
    main({"rolling": rolling, "dro": dro})
