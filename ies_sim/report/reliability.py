"""Plots of an assessment."""

from __future__ import annotations

import calendar
from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ies_sim.errors import InputError, unknown
from ies_sim.report.style import carrier_colour, figure, label


class AssessmentPlots:
    """Each method returns a Plotly figure."""

    def __init__(self, tables: Mapping[str, pd.DataFrame]) -> None:
        self._tables = tables

    def all(self) -> list[go.Figure]:
        """The figures of the report."""
        risk = self._tables["risk"]["lole_h"].groupby("carrier", sort=False).sum()
        at_risk = list(risk.index[risk > 0])
        if "samples" not in self._tables:
            return [self.risk(carrier) for carrier in at_risk]
        by_carrier = [plot(carrier) for carrier in at_risk for plot in (self.risk, self.ranking)]
        return [self.convergence(), self.distribution(), *by_carrier] if at_risk else []

    def _sampled(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            raise InputError("a result of convolution has no samples; plot its risk, or use method: monte_carlo")
        return self._tables[name]

    def _carrier(self, carrier: str | None) -> str:
        carriers = list(self._tables["indices"].index.unique("carrier"))
        if carrier is not None and carrier not in carriers:
            raise InputError(unknown("carrier", carrier, carriers))
        return str(carrier or carriers[0])

    def risk(self, carrier: str | None = None) -> go.Figure:
        """Hours of loss by month and hour of the day."""
        carrier = self._carrier(carrier)
        hours = self._tables["risk"]["lole_h"].xs(carrier).unstack()
        plot = figure(f"When {carrier} is lost", "").update_xaxes(title="hour of the day", dtick=2)
        scale, bar = [[0, "white"], [1, carrier_colour(carrier)]], {"title": "hours per run"}
        plot.add_heatmap(z=hours, x=hours.columns, y=calendar.month_abbr[1:], colorscale=scale, colorbar=bar)
        return plot.update_yaxes(autorange="reversed").update_layout(hovermode="closest")

    def ranking(self, carrier: str | None = None) -> go.Figure:
        """The components whose outages cause the most loss."""
        carrier, ranking = self._carrier(carrier), self._sampled("ranking")
        top = ranking.loc[ranking.index.get_level_values("carrier") == carrier, "avoidable_mwh"].head(12)
        plot = figure(f"What causes the loss of {carrier}", "avoidable MWh per run").update_xaxes(type="category")
        names = [label(name) for _, name in top.index[top > 0]]
        return plot.add_bar(x=names, y=top[top > 0], marker_color=carrier_colour(carrier))

    def _unserved(self) -> pd.DataFrame:
        return self._sampled("samples").xs("eens_mwh", axis=1, level="index")

    def convergence(self) -> go.Figure:
        """The estimate of EENS as the samples come in."""
        running = self._unserved().expanding().mean().iloc[:: len(self._unserved()) // 1000 + 1]
        plot = figure("EENS as the samples come in", "MWh per run").update_xaxes(title="samples")
        for carrier, mean in running.items():
            plot.add_scatter(x=mean.index + 1, y=mean, name=label(carrier), line_color=carrier_colour(carrier))
        return plot.update_layout(showlegend=True).update_yaxes(rangemode="tozero")

    def distribution(self) -> go.Figure:
        """How likely a run is to lose more than a given amount."""
        plot = figure("How bad a run can be", "share of runs that lose more").update_xaxes(
            title="MWh unserved in a run"
        )
        for carrier, values in self._unserved().items():
            ordered = np.sort(values.to_numpy())
            amounts = np.linspace(0, ordered[-1], 400)[:-1]
            share = 1 - np.searchsorted(ordered, amounts, "right") / len(ordered)
            plot.add_scatter(x=amounts, y=share, name=label(carrier), line_color=carrier_colour(carrier))
        return plot.update_layout(showlegend=True, hovermode="closest").update_yaxes(
            type="log", dtick=1, tickformat="~%"
        )
