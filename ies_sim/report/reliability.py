"""Plots of an assessment."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ies_sim.report.style import carrier_colour, figure, label


class AssessmentPlots:
    """Each method returns a Plotly figure."""

    def __init__(self, tables: Mapping[str, pd.DataFrame]) -> None:
        self._tables = tables

    def all(self) -> list[go.Figure]:
        """The figures of the report."""
        return [self.convergence(), self.distribution()]

    def _unserved(self) -> pd.DataFrame:
        return self._tables["samples"].xs("eens_mwh", axis=1, level="index")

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
