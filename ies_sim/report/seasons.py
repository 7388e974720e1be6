"""Plots of a plan over whole years."""

from __future__ import annotations

import pandas as pd
import plotly.graph_objects as go

from ies_sim.report.style import figure, label, lines, series_colour


def levels_plot(levels: pd.DataFrame) -> go.Figure:
    """With weather years, a line for each, of all stores together. Without, a line for each store."""
    by_year = levels.T.groupby("year", sort=False).sum().T if "year" in levels.columns.names else levels
    return lines(by_year, "Energy in the linked stores", "MWh", "linear")


def weights_plot(years: pd.DataFrame) -> go.Figure:
    plot = figure("Weights of the weather years", "share").update_xaxes(type="category")
    for position, (column, name) in enumerate({"probability": "in the history", "weight": "worst"}.items()):
        x = [label(year) for year in years.index]
        plot.add_bar(x=x, y=years[column], name=name, marker_color=series_colour(position))
    return plot
