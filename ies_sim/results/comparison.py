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
        runs = f"{self.summary['runs']:,} run" + "s" * (self.summary["runs"] > 1)
        return f"{self.summary['swept'] or 'variants'} over {runs} of {super()._heading()}"

    def _costs(self) -> pd.DataFrame:
        """The settled costs as text, each with its standard error."""
        variants = self.variants
        if self.study.kind == "plan":
            names = {
                "mean": "total",
                "lower_bound": "lower bound",
                "cost of investment": "investment",
                "built_mw": "MW",
                "built_mwh": "MWh",
            }
            names |= {"evaluated_cost": "on whole years"} if "evaluated_cost" in variants else {}
            gaps = [f"{gap:.2%}" if math.isfinite(gap) else "not proven" for gap in variants["gap"]]
            return variants[list(names)].rename(columns=names).map(number).assign(gap=gaps)
        columns = {
            "mean": map(_with_error, variants["mean"], variants["stderr"]),
            "CVaR, worst 10%": map(_with_error, variants["cvar"], variants["cvar_stderr"]),
            "worst": map(number, variants["worst"]),
            "mean less the first's": map(_with_error, variants["difference"], variants["difference_stderr"]),
        }
        costs = pd.DataFrame({name: list(cells) for name, cells in columns.items()}, variants.index)
        costs.iloc[0, -1] = "–"
        return costs

    def _answer(self) -> str:
        ranked = self.variants["mean"].sort_values(kind="stable")
        text = f"'{ranked.index[0]}' costs least, at {number(ranked.iloc[0])}"
        if len(ranked) == 1:
            return f"{text}."
        costs = self.runs["cost"]
        more = costs.loc[ranked.index[1]] - costs.loc[ranked.index[0]]
        unsure = ", which is within the noise of the runs" * bool(more.mean() < 2 * more.sem())
        text += f". The next, '{ranked.index[1]}', costs {_with_error(more.mean(), more.sem())} more{unsure}."
        if "evaluated_cost" in self.variants:
            text += f" Operated over whole years, '{self.variants['evaluated_cost'].idxmin()}' costs least."
        return text

    def key_figures(self) -> dict[str, str]:
        lowest = {"mean": "mean", "CVaR": "cvar", "worst run": "worst"}
        lowest = {"cost": "mean"} if self.study.kind == "plan" else lowest
        return {
            f"Lowest {name}": f"{number(self.variants[column].min())} for '{self.variants[column].idxmin()}'"
            for name, column in lowest.items()
        }

    def __repr__(self) -> str:
        rows = self._costs().rename_axis(None).to_string(col_space=16).splitlines()
        return "\n".join([self._heading(), *(f"  {row}" for row in rows), *(f"  Note: {n}" for n in self.notes)])

    def _report_tables(self) -> dict[str, pd.DataFrame]:
        shown = ["mean", "stderr", "worst", "cvar", "cvar_stderr", "difference", "difference_stderr"]
        means = self.variants.drop(columns=shown).T.rename_axis(index="figure", columns=None)
        if self.study.kind == "plan":
            return {"Plans": self._costs(), "Their figures": means}
        return {"Settled cost, ± one standard error": self._costs(), "Means over the runs": means}


def _with_error(value: float, error: float) -> str:
    return number(value) + ("" if math.isnan(error) else f" ± {number(float(f'{error:.2g}'))}")
