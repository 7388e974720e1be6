"""Colours, labels and the layout that all plots share."""

from __future__ import annotations

import html
import math
import zlib
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative

from ies_sim.report.page import number

# From the palettes of Okabe and Ito and of Tol, which stay distinct under colour blindness.
_CARRIERS = {"electricity": "#E69F00", "heat": "#D55E00", "cooling": "#0072B2", "hydrogen": "#009E73", "gas": "#CC79A7"}
_CARRIERS |= {"power": _CARRIERS["electricity"], "co2": "#555555", "biomass": "#999933"}
_OTHER_CARRIERS = ("#56B4E9", "#882255", "#332288", "#AA4499", "#44AA99", "#DDCC77")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_POINTS = 2200

INK, PALE, ALARM = "#222222", "#BBBBBB", "#B00020"


def carrier_colour(carrier: str) -> str:
    return _CARRIERS.get(carrier) or _OTHER_CARRIERS[zlib.crc32(carrier.encode()) % len(_OTHER_CARRIERS)]


def series_colour(position: int) -> str:
    return str(qualitative.Safe[position % len(qualitative.Safe)])


def label(name: object) -> str:
    """Plotly reads some HTML in its text, so a user's name is escaped."""
    return html.escape(str(name), quote=False)


def size_text(mw: float, mwh: float) -> str:
    return f"{number(mwh)} MWh" if mwh else f"{number(mw)} MW" if mw else "unlimited"


def figure(title: str, y_title: str) -> go.Figure:
    layout = {
        "template": "plotly_white",
        "title": {"text": label(title), "x": 0.0, "xref": "paper", "font": {"size": 16}},
        "yaxis": {"title": y_title},
        "height": 380,
        "margin": {"l": 60, "r": 20, "t": 50, "b": 40},
        "hovermode": "x unified",
    }
    return go.Figure(layout=layout)


def thin(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Average a long table down to what a screen can show. Also returns the words that say so."""
    if len(table) <= _POINTS:
        return table, ""
    hours = (table.index[-1] - table.index[0]) / pd.Timedelta(hours=1) / _POINTS
    span = next((h for h in (1, 2, 4, 6, 12, 24) if h >= hours), 24 * math.ceil(hours / 24))
    return table.resample(f"{span}h").mean(), f" ({span}-hour means)"


def points(values: pd.Series, shape: str = "hv") -> dict[str, object]:
    """A step's value holds until the step ends, so a stepped curve gets one more point."""
    index, y = values.index, values.to_numpy(np.float32)
    if shape == "hv":
        step = index[1] - index[0] if len(index) > 1 else pd.Timedelta(hours=1)
        index, y = index.insert(len(index), index[-1] + step), np.append(y, y[-1])
    clock_ms = index.tz_localize(None).as_unit("ms").asi8.astype(float)
    return {"x": clock_ms, "y": y, "mode": "lines", "yhoverformat": ",.2f"}


def add_line(
    plot: go.Figure,
    values: pd.Series,
    name: str,
    colour: str,
    shape: str = "hv",
    width: float = 1.6,
    dash: str = "solid",
) -> None:
    line = {"color": colour, "width": width, "shape": shape, "dash": dash}
    plot.add_scatter(**points(values, shape), name=label(name), line=line)


def lines(table: pd.DataFrame, title: str, unit: str, shape: str, carriers: Sequence[str] = ()) -> go.Figure:
    """A line for each column over time. Those of one of `carriers` share its colour, and differ in dash."""
    table, note = thin(table)
    plot, seen = figure(title + note, unit).update_layout(showlegend=True).update_xaxes(type="date"), Counter[str]()
    for position, name in enumerate(table):
        colour = carrier_colour(carriers[position]) if carriers else series_colour(position)
        add_line(plot, table[name], name, colour, shape, dash=_DASHES[seen[colour] % len(_DASHES)])
        seen[colour] += 1
    return plot


def stacked(table: pd.DataFrame, title: str, unit: str, colours: Sequence[int] = ()) -> go.Figure:
    """A bar for each row, made of its columns."""
    plot = figure(title, unit).update_layout(barmode="relative", showlegend=True).update_xaxes(type="category")
    for position, (name, values) in zip(colours or range(table.shape[1]), table.items(), strict=True):
        plot.add_bar(x=list(map(label, table.index)), y=values, name=label(name), marker_color=series_colour(position))
    return plot


def cost_bars(costs: pd.Series, title: str = "Cost by kind") -> go.Figure:
    costs = costs[costs != 0].sort_values()
    plot = figure(title, "").update_layout(height=150 + 28 * len(costs), hovermode="closest")
    names = [label(kind).replace("_", " ") for kind in costs.index]
    plot.add_bar(
        x=costs, y=names, text=list(map(number, costs)), orientation="h", marker_color="#557799", hoverinfo="skip"
    )
    return plot.update_xaxes(title="cost; revenue is negative").update_yaxes(type="category", automargin=True)
