"""Plots of a plan over whole years."""

from __future__ import annotations

import networkx as nx
import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ies_sim.report.style import INK, carrier_colour, figure, label, series_colour, thin
from ies_sim.system.base import System
from ies_sim.system.links import Link


def levels_plot(levels: pd.DataFrame) -> go.Figure:
    """With weather years, a line for each, of all stores together. Without, a line for each store."""
    by_year = levels.T.groupby("year", sort=False).sum().T if "year" in levels.columns.names else levels
    table, note = thin(by_year)
    plot = figure(f"Energy in the linked stores{note}", "MWh").update_layout(showlegend=True)
    for position, (name, values) in enumerate(table.items()):
        plot.add_scatter(
            x=values.index.tz_localize(None), y=values, name=label(name), line_color=series_colour(position)
        )
    return plot


def sites_plot(system: System, sites: pd.DataFrame) -> go.Figure:
    """The drawing follows the grid's connections, and is no map."""
    graph = nx.Graph((link.from_, link.to) for link in system.of_type(Link).values())
    graph.add_nodes_from(sites.index)
    at = nx.kamada_kawai_layout(graph)
    lines = np.array([point for ends in graph.edges for point in (at[ends[0]], at[ends[1]], (np.nan, np.nan))])
    plot = figure("Sites on the grid", "").update_layout(height=560, hovermode="closest", showlegend=False)
    plot.add_scatter(**_xy(lines), mode="lines", line={"color": "#BBBBBB", "width": 1}, hoverinfo="skip")
    names, dot = [label(node) for node in at], {"size": 5, "color": INK}
    plot.add_scatter(**_xy(np.array(list(at.values()))), mode="markers", marker=dot, text=names, hoverinfo="text")
    plot.add_scatter(
        **_xy(np.array([at[node] for node in sites.index])),
        mode="markers+text",
        marker={"size": 12 + 20 * np.sqrt(sites["mw"] / sites["mw"].max()), "color": carrier_colour("hydrogen")},
        text=[label(f"{node}: {mw:.3g} MW") for node, mw in sites["mw"].items()],
        textposition="top center",
        hoverinfo="text",
    )
    return plot.update_xaxes(visible=False).update_yaxes(visible=False)


def _xy(points: np.ndarray) -> dict[str, np.ndarray]:
    return dict(zip("xy", points.reshape(-1, 2).T, strict=True))


def weights_plot(years: pd.DataFrame) -> go.Figure:
    plot = figure("Weights of the weather years", "share").update_xaxes(type="category")
    for position, (column, name) in enumerate({"probability": "in the history", "weight": "worst"}.items()):
        x = [label(year) for year in years.index]
        plot.add_bar(x=x, y=years[column], name=name, marker_color=series_colour(position))
    return plot
