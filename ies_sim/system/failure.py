"""How equipment fails and is repaired."""

from __future__ import annotations

from ies_sim.system.spec import Positive, Spec


class Failure(Spec):
    """Spells in service with mean `mttf_h` alternate with repairs with mean `mttr_h`. Both are exponential."""

    mttf_h: Positive
    mttr_h: Positive

    @property
    def unavailability(self) -> float:
        """The long-run share of time spent failed."""
        return self.mttr_h / (self.mttf_h + self.mttr_h)
