"""The result of `assess`."""

from __future__ import annotations

import pandas as pd

from ies_sim.report.page import number
from ies_sim.report.reliability import AssessmentPlots
from ies_sim.results.base import Result, table

_HEADLINE = {"eens_mwh": ("EENS", "MWh"), "lole_h": ("LOLE", "h"), "lolf": ("LOLF", "events")}


class AssessmentResult(Result):
    """Reliability indices. Each is per run of the period, so yearly for a year."""

    indices: pd.DataFrame = table("indices", "For each carrier and index, its mean and standard error.")
    samples: pd.DataFrame = table("samples", "Each sample's own totals, by carrier.")

    @property
    def plot(self) -> AssessmentPlots:
        return AssessmentPlots(self.tables)

    def key_figures(self) -> dict[str, str]:
        figures = {}
        for carrier, indices in self.summary["indices"].items():
            for key, (name, unit) in _HEADLINE.items():
                index = indices[key]
                figures[f"{name}, {carrier}"] = f"{number(index['mean'])} ± {index['stderr']:.2g} {unit}"
        return figures | {"Samples": f"{self.summary['samples']:,} (± is one standard error)"}

    def _report_tables(self) -> dict[str, pd.DataFrame]:
        return {"Indices": self.indices}
