"""Plots of a plan."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from ies_sim.errors import InputError, unknown
from ies_sim.report import seasons
from ies_sim.report.comparison import bounds_plot
from ies_sim.report.page import number
from ies_sim.report.schedule import SchedulePlots
from ies_sim.report.style import carrier_colour, figure, label
from ies_sim.system.base import System

_AXES = {"eens_mwh": "EENS, MWh", "lole_h": "LOLE, hours", "lolf": "LOLF, events"}


def size_text(mw: float, mwh: float) -> str:
    return f"{number(mwh)} MWh" if mwh else f"{number(mw)} MW" if mw else "unlimited"


class PlanPlots:
    """Each method returns a Plotly figure. `system` is the one that was built."""

    def __init__(self, system: System, tables: Mapping[str, pd.DataFrame]) -> None:
        self._system, self._tables = system, tables

    def all(self) -> list[go.Figure]:
        """The figures of the report."""
        figures = [self.built(), *([self.curve()] if "curve" in self._tables else []), self.bounds()]
        optional = {"sites": self.sites, "levels": self.levels, "years": self.weights}
        figures += [plot() for table, plot in optional.items() if table in self._tables]
        loaded = {
            self._system.nodes[self._system.components[name].ports()[0][1]].carrier
            for name in self._tables["operation/unserved"]
        }
        return figures + [self.worst_case(carrier) for carrier in self._system.carriers if carrier in loaded]

    def built(self) -> go.Figure:
        """The size of all that is built, in the colour of the carrier that it gives."""
        built, nodes = self._tables["built"].query("size > 0"), self._system.nodes
        colours = []
        for part in map(self._system.components.get, built.index):  # A hydrogen site is no single component.
            given = part and next(node for field, node in part.ports() if field not in part.input_fields)
            colours.append(carrier_colour(nodes[given].carrier if given else "hydrogen"))
        text = [size_text(mw, mwh) for mw, mwh in zip(built["mw"], built["mwh"], strict=True)]
        plot = figure("What is built", "MW, or MWh for a store").update_xaxes(type="category")
        return plot.add_bar(x=[label(name) for name in built.index], y=built["size"], text=text, marker_color=colours)

    def bounds(self) -> go.Figure:
        """The lower and the upper bound after each iteration."""
        return bounds_plot(self._tables["bounds"])

    def _needed(self, table: str, field: str) -> pd.DataFrame:
        if table not in self._tables:
            raise InputError(f"only a plan that has {field} has this plot")
        return self._tables[table]

    def levels(self) -> go.Figure:
        """The energy in the linked stores through each year."""
        return seasons.levels_plot(self._needed("levels", "built a linked store"))

    def sites(self) -> go.Figure:
        """The hydrogen sites on a drawing of the grid."""
        return seasons.sites_plot(self._system, self._needed("sites", "the field seasons.sites"))

    def weights(self) -> go.Figure:
        """Each weather year's probability beside its worst weight."""
        return seasons.weights_plot(self._needed("years", "the field seasons"))

    def worst_case(self, carrier: str | None = None) -> go.Figure:
        """A carrier's balance in the worst case of the period with its highest demand, with the outages marked."""
        part, days = "worst_case" if "worst_case/flows" in self._tables else "operation", self._tables["days"]
        tables = {name.partition("/")[2]: table for name, table in self._tables.items() if name.startswith(f"{part}/")}
        carrier, steps = carrier or self._system.carriers[0], len(tables["flows"]) // len(days)
        ports = {name: self._system.components[name].ports()[0][1] for name in tables["unserved"]}
        loads = [(name, node) for name, node in ports.items() if self._system.nodes[node].carrier == carrier]
        first = int(tables["flows"][loads].sum(axis=1).to_numpy().argmin()) // steps * steps
        tables = {name: table.iloc[first : first + steps] for name, table in tables.items()}
        tables = {name: table.set_axis(table.index.get_level_values(-1)) for name, table in tables.items()}
        plot = SchedulePlots(self._system, tables).balance(carrier)
        for name, out in tables.get("out", pd.DataFrame()).items():
            for start in out.index[out.diff().fillna(out) > 0].tz_localize(None):
                plot.add_annotation(
                    x=start,
                    y=1,
                    yref="paper",
                    text=label(f"{name} out"),
                    xanchor="left",
                    yanchor="bottom",
                    showarrow=False,
                )
                plot.add_vline(x=start, line={"width": 1, "dash": "dot"})
        title = f"{carrier.capitalize()} in {'the worst case' if part == 'worst_case' else 'normal operation'}"
        return plot.update_layout(title_text=label(title), margin_t=70)

    def curve(self, index: str = "eens_mwh") -> go.Figure:
        """The cost of each plan against its reliability, with confidence intervals."""
        if "curve" not in self._tables:
            raise InputError("only a plan with the field reliability has a curve")
        if index not in _AXES:
            raise InputError(unknown("index", index, _AXES))
        curve = self._tables["curve"]
        plot = figure("Cost against reliability", _AXES[index]).update_xaxes(title="investment and operation")
        for carrier, own in self._tables["curve_indices"].xs(index, level="index").groupby("carrier", sort=False):
            seen = own["stderr"].notna()
            reach = {"array": (own["high"] - own["mean"]) * seen, "arrayminus": own["mean"] - own["low"]}
            style = {"mode": "markers", "marker": {"size": 9, "color": carrier_colour(carrier)}, "error_y": reach}
            plot.add_scatter(x=curve["total"], y=own["mean"], text=list(curve.index), name=label(carrier), **style)
        return plot.update_layout(showlegend=True, hovermode="closest")
