"""The settings of a reliability assessment."""

from __future__ import annotations

import math
from typing import Annotated

from pydantic import Field

from ies_sim.errors import InputError
from ies_sim.system.base import System
from ies_sim.system.load import Load
from ies_sim.system.study import Study
from ies_sim.system.timeline import Timeline


class AssessmentStudy(Study):
    """`samples` runs of the period, each with its own failures and repairs.

    Time is continuous. Inputs change as often as the series do, unless `step_minutes` averages them.
    With `screening` off every moment is played out, which gives the same answer far more slowly.
    """

    kind = "assess"
    default_hours = 8760.0

    samples: Annotated[int, Field(ge=2)] = 500
    screening: bool = True

    def finest_step_minutes(self, system: System) -> int:
        if "step_minutes" in self.model_fields_set:
            return self.step_minutes
        offset = math.gcd(self.start.minute if self.start else 0, round((self.hours or 0) * 60))
        return math.gcd(system.series.finest_step_minutes(system.columns_used()), offset)

    def check(self, system: System) -> Timeline:
        timeline = super().check(system)
        if not system.of_type(Load):
            raise InputError("the system has no load, so there is nothing to assess", ("system", "components"))
        return timeline
