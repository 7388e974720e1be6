"""Hydrogen storage on IEEE 39 and 118: five years of 16 typical days, with every bus a candidate."""

from __future__ import annotations

from typing import Any

from common import alone, main, show

import ies_sim as ies


def summary_of(case: str) -> dict[str, Any]:
    return ies.run(case, workers=2).summary


def measure(grid: str, minutes: int) -> None:
    summary, megabytes = alone(summary_of, f"{grid}_seasonal_storage")
    seconds, gap, relaxed = summary["timing"]["wall_s"], summary["gap"], summary["relaxed_gap"]
    show(f"{grid}_seasonal_storage, two workers", f"{seconds:.0f} s", f"<= {60 * minutes} s", seconds <= 60 * minutes)
    show("  peak memory", f"{megabytes:.0f} MB", "< 8000 MB", megabytes < 8000)
    show("  gap with commitment relaxed", f"{relaxed:.3%}", "<= 0.05%", relaxed <= 5e-4)
    show("  gap with whole commitment", f"{gap:.2%}", "<= 1%", gap <= 0.01)
    show("  audit", f"{len(summary['audit']['findings'])} findings", "clean", summary["audit"]["clean"])


if __name__ == "__main__":
    main({"ieee39": lambda: measure("ieee39", 15), "ieee118": lambda: measure("ieee118", 60)})
