"""Ten times the steps, components and samples: time and memory outside the solver, from the case file to the folder."""

from __future__ import annotations

import resource
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

from common import alone, main, show

import ies_sim as ies
from ies_sim.io.documents import write_document

START = "2025-01-01 00:00"


def measured(parks: int, study: dict[str, Any]) -> tuple[float, float]:
    """Seconds outside HiGHS, and the peak memory in MB before the run. A first small run loads the libraries."""
    with tempfile.TemporaryDirectory() as name:
        folder, park = Path(name), ies.load_system("park")
        ies.dispatch(park, hours=2).save(folder / "first")
        system = ies.EnergySystem(ies.Hub(), {f"park{k}": park for k in range(parks)}) if parks > 1 else park
        ies.save_system(system, folder / "system.yaml")
        write_document(folder / "case.yaml", {"system": "system.yaml", "study": {"start": START} | study})
        before, began = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, perf_counter()
        result = ies.run(folder / "case.yaml")
        result.save(folder / "out")
        return perf_counter() - began - result.summary["timing"]["solver_s"], before


def tenfold(what: str, small: tuple[int, dict[str, Any]], large: tuple[int, dict[str, Any]]) -> None:
    (seconds, megabytes), (more_seconds, more_megabytes) = (
        (own, peak - before) for (own, before), peak in (alone(measured, *size) for size in (small, large))
    )
    ratio = more_seconds / seconds
    show(what, f"{seconds:.1f} s to {more_seconds:.1f} s: {ratio:.1f} times", "<= 12 times", ratio <= 12)
    within = more_megabytes <= 12 * max(megabytes, 10)
    show("  memory added", f"{megabytes:.0f} MB to {more_megabytes:.0f} MB", "<= 12 times", within)


def study(kind: str, hours: int, **more: Any) -> dict[str, Any]:
    return {"kind": kind, "hours": hours, "mip_gap": 0.01} | more


if __name__ == "__main__":
    parts = {
        "steps": ("dispatch, 336 to 3,360 steps", (1, study("dispatch", 336)), (1, study("dispatch", 3360))),
        "days": ("simulate, 7 to 70 days", (1, study("simulate", 168)), (1, study("simulate", 1680))),
        "components": ("dispatch of a day, 10 to 100 parks", (10, study("dispatch", 24)), (100, study("dispatch", 24))),
        "samples": ("assess, 500 to 5,000 years", *((1, study("assess", 8760, samples=n)) for n in (500, 5000))),
    }
    main({name: partial(tenfold, *arguments) for name, arguments in parts.items()})
