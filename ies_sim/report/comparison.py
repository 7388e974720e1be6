"""Plots of a comparison, and of the bounds of a two-stage search."""

from __future__ import annotations

import pandas as pd
import plotly.graph_objects as go

from ies_sim.report.style import figure, label, series_colour

_OF_A_PLAN = {"mean": "total", "lower_bound": "lower bound", "evaluated_cost": "on whole years"}


class ComparisonPlots:
    """Each method returns a Plotly figure. Error bars are one standard error."""

    def __init__(self, table: pd.DataFrame, swept: str | None) -> None:
        self._table, self._swept = table, swept

    def all(self) -> list[go.Figure]:
        """The figures of the report."""
        return [self.costs(), self.differences()]

    def _figure(self, title: str, series: dict[str, str | None]) -> go.Figure:
        table, numbers = self._table, pd.to_numeric(self._table.index, errors="coerce")
        along = self._swept is not None and not numbers.hasnans
        plot = figure(title, "cost").update_xaxes(
            title=label(self._swept or ""), type="linear" if along else "category"
        )
        for position, (name, error) in enumerate(series.items()):
            plot.add_scatter(
                x=numbers if along else [label(variant) for variant in table.index],
                y=table[name],
                error_y={"array": table[error].fillna(0.0)} if error else None,
                name=(_OF_A_PLAN if "lower_bound" in table else {"cvar": "CVaR, worst 10%"}).get(name, name),
                mode="lines+markers" if along else "markers",
                marker={"size": 10, "color": series_colour(position)},
            )
        return plot

    def costs(self) -> go.Figure:
        """The mean, the CVaR and the worst of each variant's settled cost. For plans, the cost and its bound."""
        if "lower_bound" in self._table:
            return self._figure("Cost of each plan", {name: None for name in _OF_A_PLAN if name in self._table})
        return self._figure("Settled cost", {"mean": "stderr", "cvar": "cvar_stderr", "worst": None})

    def differences(self) -> go.Figure:
        """Each variant's mean cost less the first one's, on the same runs."""
        return self._figure(f"Mean cost less that of '{self._table.index[0]}'", {"difference": "difference_stderr"})


def bounds_plot(bounds: pd.DataFrame) -> go.Figure:
    plot = figure("Bounds by iteration", "cost").update_xaxes(title="iteration", tick0=0, dtick=len(bounds) // 15 + 1)
    for position, side in enumerate(("upper", "lower")):
        plot.add_scatter(
            x=bounds.index, y=bounds[side], name=side, mode="lines+markers", line_color=series_colour(position)
        )
    return plot
