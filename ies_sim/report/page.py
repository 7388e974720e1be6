"""The report: one HTML file that needs no network."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, Template
from plotly.offline import get_plotlyjs


def number(value: object) -> str:
    """A number with four significant digits or all its whole ones; anything else as it is."""
    value = math.nan if value is None else value
    if not isinstance(value, float):
        return f"{value:,}" if isinstance(value, int) else str(value)
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"


@dataclass(frozen=True)
class Summary:
    """What a report opens with, and a notebook shows."""

    title: str
    subtitle: str
    answer: str
    key_figures: Mapping[str, str]
    notes: Sequence[str]

    def html(self) -> str:
        return _template("summary.html.j2").render(summary=self)


def _template(name: str) -> Template:
    templates = Environment(loader=PackageLoader("ies_sim.report", "."), autoescape=True)
    templates.filters["number"] = number
    return templates.get_template(name)


def render(summary: Summary, tables: Mapping[str, pd.DataFrame], figures: Sequence[go.Figure]) -> str:
    config = {"displaylogo": False, "responsive": True}
    return _template("page.html.j2").render(
        summary=summary,
        tables={name: table.reset_index().to_dict("split") for name, table in tables.items() if not table.empty},
        plotly=get_plotlyjs(),
        plots=[figure.to_html(full_html=False, include_plotlyjs=False, config=config) for figure in figures],
    )
