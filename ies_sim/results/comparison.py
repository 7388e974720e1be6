"""The result of `compare` and `sweep`."""

from __future__ import annotations

import math

import pandas as pd

from ies_sim.report.comparison import ComparisonPlots
from ies_sim.report.page import number
from ies_sim.results.base import Result, table


class ComparisonResult(Result):
    """Variants of a case, settled on the same runs. `case` is the one that they vary."""

    variants: pd.DataFrame = table("variants", "The mean, worst and CVaR cost of each variant, and other means.")
    runs: pd.DataFrame = table("runs", "The figures of each variant in each run.")

    @property
    def plot(self) -> ComparisonPlots:
        return ComparisonPlots(self.variants, self.summary["swept"])

    def _heading(self) -> str:
        return f"{self.summary['swept'] or 'variants'} over {self.summary['runs']:,} runs of {super()._heading()}"

    def key_figures(self) -> dict[str, str]:
        def shown(value: float, error: float) -> str:
            return number(value) + ("" if math.isnan(error) else f" ± {number(float(f'{error:.2g}'))}")

        return {
            str(name): f"mean {shown(row['mean'], row['stderr'])}; CVaR {shown(row['cvar'], row['cvar_stderr'])}; "
            f"worst {number(row['worst'])}"
            + (f"; above the first {shown(row['difference'], row['difference_stderr'])}" if place else "")
            for place, (name, row) in enumerate(self.variants.iterrows())
        }

    def _report_tables(self) -> dict[str, pd.DataFrame]:
        return {"Means over the runs": self.variants.T.rename_axis(index="figure", columns=None)}
