"""Plots of a schedule."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ies_sim.errors import InputError, unknown
from ies_sim.formulation.power_flow import loading
from ies_sim.report.comparison import bounds_plot
from ies_sim.report.style import ALARM, INK, figure, label, series_colour, thin
from ies_sim.system.base import System
from ies_sim.system.links import Line
from ies_sim.system.load import Load

_MOST = 11


class SchedulePlots:
    """Each method returns a Plotly figure."""

    def __init__(self, system: System, tables: Mapping[str, pd.DataFrame]) -> None:
        self._system, self._tables = system, tables

    def all(self) -> list[go.Figure]:
        """The figures of the report."""
        nodes = self._system.nodes
        flowing = {nodes[node].carrier for _, node in self._tables["flows"]}
        figures = [self.balance(carrier) for carrier in self._system.carriers if carrier in flowing]
        figures += [self.storage()] if self._tables["levels"].shape[1] else []
        rated = any(line.capacity_mw for line in self._system.of_type(Line).values())
        figures += [self.prices()] + ([self.loading()] if rated else [])
        return figures + ([self.bounds()] if len(self._tables.get("bounds", ())) else [])

    def bounds(self) -> go.Figure:
        """The lower and the upper bound of a two-stage search, by iteration."""
        if "bounds" not in self._tables:
            raise InputError("only a result that was found in two stages has bounds by iteration")
        return bounds_plot(self._tables["bounds"])

    def balance(self, carrier: str | None = None) -> go.Figure:
        """What feeds a carrier, stacked above zero, and what draws on it besides its loads, below."""
        carriers = self._system.carriers
        carrier = carrier or carriers[0]
        if carrier not in carriers:
            raise InputError(unknown("carrier", carrier, carriers))
        nodes = [name for name, node in self._system.nodes.items() if node.carrier == carrier]
        flows, spill, unserved = (self._tables[name] for name in ("flows", "spill", "unserved"))
        net = flows.loc[:, flows.columns.get_level_values("node").isin(nodes)].T.groupby(level=0, sort=False).sum().T
        loads = [name for name in self._system.of_type(Load) if name in net]
        shed = unserved[loads].sum(axis=1)
        others = _largest(net.drop(columns=loads).assign(**{"(spill)": -spill.filter(nodes).sum(axis=1)}))
        (feeds, note), (draws, _) = thin(others.clip(lower=0)), thin(others.clip(upper=0))
        plot = figure(f"{carrier.capitalize()} balance{note}", "MW").update_xaxes(type="date")
        for position, name in enumerate(others):
            parts = [(side, table[name]) for side, table in (("in", feeds), ("out", draws)) if table[name].any()]
            for i, (side, values) in enumerate(parts):
                _area(plot, values, name, side, series_colour(position), legend=i == 0)
        lines, _ = thin(pd.DataFrame({"unserved": shed, "demand": shed - net[loads].sum(axis=1)}))
        if shed.any():
            _area(plot, lines["unserved"], "(unserved)", "in", ALARM, legend=True)
        if loads:
            _line(plot, lines["demand"], "demand", INK, "hv")
        return plot

    def storage(self) -> go.Figure:
        """The level of each store at the end of each step."""
        levels = self._tables["levels"]
        if len(levels) > 1:
            levels = levels.shift(freq=levels.index[1] - levels.index[0])
        return _lines(levels, "Storage levels", "MWh", "linear")

    def prices(self) -> go.Figure:
        """The marginal price at each node; with many nodes, the range for each carrier."""
        prices = self._tables["prices"]
        if prices.shape[1] > _MOST:
            nodes = self._system.nodes
            by_carrier = prices.T.groupby([nodes[name].carrier for name in prices], sort=False)
            highest, lowest = by_carrier.max().T, by_carrier.min().T
            lowest = lowest.loc[:, (highest - lowest).max() > 1e-6]
            names = {carrier: f"{carrier}, highest" for carrier in lowest}
            prices = highest.rename(columns=names).join(lowest.add_suffix(", lowest"))
        return _lines(prices, "Marginal prices", "per MWh", "hv")

    def loading(self) -> go.Figure:
        """The most heavily loaded lines."""
        shares = loading(self._system, self._tables["flows"])
        busiest = (shares.max() + 1e-3 * shares.mean()).nlargest(8).index
        return _lines(100 * shares[busiest], "The most heavily loaded lines", "% of capacity", "hv")


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the idle columns, and add up the smallest when there are too many to tell apart."""
    size = table.abs().sum()
    kept = size[size > 1e-6 * len(table)]
    if len(kept) <= _MOST:
        return table[kept.index]
    top = kept.nlargest(_MOST - 1).index
    return table[top].assign(**{f"({len(kept) - len(top)} others)": table.drop(columns=top).sum(axis=1)})


def _lines(table: pd.DataFrame, title: str, unit: str, shape: str) -> go.Figure:
    table, note = thin(table)
    plot = figure(title + note, unit).update_layout(showlegend=True).update_xaxes(type="date")
    for position, name in enumerate(table):
        _line(plot, table[name], name, series_colour(position), shape)
    return plot


def _points(values: pd.Series, shape: str) -> dict[str, object]:
    """A step's value holds until the step ends, so a stepped curve gets one more point."""
    index, y = values.index, values.to_numpy(np.float32)
    if shape == "hv":
        step = index[1] - index[0] if len(index) > 1 else pd.Timedelta(hours=1)
        index, y = index.insert(len(index), index[-1] + step), np.append(y, y[-1])
    clock_ms = index.tz_localize(None).as_unit("ms").asi8.astype(float)
    return {"x": clock_ms, "y": y, "mode": "lines", "yhoverformat": ",.2f"}


def _line(plot: go.Figure, values: pd.Series, name: str, colour: str, shape: str) -> None:
    plot.add_scatter(**_points(values, shape), name=label(name), line={"color": colour, "width": 1.6, "shape": shape})


def _area(plot: go.Figure, values: pd.Series, name: str, side: str, colour: str, *, legend: bool) -> None:
    line = {"width": 0, "color": colour, "shape": "hv"}
    style = {"stackgroup": side, "fillcolor": colour, "line": line, "legendgroup": name, "showlegend": legend}
    plot.add_scatter(**_points(values, "hv"), name=label(name), **style)
