"""Colours, labels and the layout that all plots share."""

from __future__ import annotations

import html
import math
import zlib

import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative

# The palette of Okabe and Ito, which stays distinct under colour blindness.
_CARRIERS = {"electricity": "#E69F00", "heat": "#D55E00", "cooling": "#0072B2", "hydrogen": "#009E73", "gas": "#CC79A7"}
_OTHER_CARRIERS = ("#56B4E9", "#999999", "#F0E442")
_POINTS = 2200

INK, ALARM = "#222222", "#B00020"


def carrier_colour(carrier: str) -> str:
    return _CARRIERS.get(carrier) or _OTHER_CARRIERS[zlib.crc32(carrier.encode()) % len(_OTHER_CARRIERS)]


def series_colour(position: int) -> str:
    return str(qualitative.Safe[position % len(qualitative.Safe)])


def label(name: object) -> str:
    """Plotly reads some HTML in its text, so a user's name is escaped."""
    return html.escape(str(name), quote=False)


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
