"""Sample years a second, the gain from a second worker, and memory at ten times the samples."""

from __future__ import annotations

from typing import Any

from common import alone, main, peer, show

import ies_sim as ies


def assess(network: str, settings: dict[str, Any]) -> dict[str, Any]:
    return ies.assess(ies.load_system(network), seed=1, **settings).summary


def speed(title: str, name: str, target: float, **settings: Any) -> float:
    """The time is that of the whole study: building the models, sampling, solving and summing up."""
    summary, _ = alone(assess, name, settings)
    rate = summary["samples"] / summary["timing"]["wall_s"]
    show(title, f"{rate:,.1f} years/s over {summary['samples']:,} years", f">= {target:,}", rate >= target)
    show("  electricity", _indices({name: index["mean"] for name, index in summary["indices"]["electricity"].items()}))
    return float(rate)


def _indices(means: dict[str, float]) -> str:
    return f"EENS {means['eens_mwh']:.1f} MWh, LOLE {means['lole_h']:.2f} h, LOLF {means['lolf']:.2f}"


def generation() -> None:
    ours = speed("RTS-79, generation only", "rts79", 2000, network="copper_plate", samples=20_000)
    system: Any = ies.load_system("rts79")
    peak = sum(load.demand_mw.scale for load in system.of_type(ies.Load).values())
    units = [(unit.capacity_mw, unit.failure.unavailability) for unit in system.of_type(ies.Generator).values()]
    task = {"demand": (peak * system.series["load_pu"]).tolist(), "units": units, "samples": 1000}
    theirs = peer("assetra", "assetra==2026.8.12", task)
    rate = task["samples"] / theirs["seconds"]
    show("  beside assetra", f"{rate:.0f} years/s: {ours / rate:.0f} times", ">= 25 times", ours / rate >= 25)
    show("  assetra's indices", _indices(theirs))


def workers() -> None:
    one, two = (assess("rts79", {"samples": 6400, "workers": count}) for count in (1, 2))
    first, second = one["timing"]["wall_s"], two["timing"]["wall_s"]
    figures = f"{first:.1f} s and {second:.1f} s: {first / second:.2f} times"
    show("two workers, 6,400 years of RTS-79 with lines", figures, ">= 1.7 times", first / second >= 1.7)
    show("  the same indices", str(one["indices"] == two["indices"]), "True", one["indices"] == two["indices"])


def memory() -> None:
    for name, samples, settings in (("rts79", 10_000, {"network": "copper_plate"}), ("park", 500, {})):
        few, many = (alone(assess, name, settings | {"samples": count})[1] for count in (samples, 10 * samples))
        title = f"memory, {name}, {samples:,} and {10 * samples:,} years"
        show(title, f"{few:.0f} MB and {many:.0f} MB", "within 20%", many <= 1.2 * few)


if __name__ == "__main__":
    main(
        {
            "generation": generation,
            "network": lambda: speed("RTS-79 with its network", "rts79", 50, samples=1280),
            "park": lambda: speed("park with its storage", "park", 50, samples=500),
            "ieee118": lambda: speed("ieee118 with its network", "ieee118", 2, samples=128),
            "workers": workers,
            "memory": memory,
        }
    )
