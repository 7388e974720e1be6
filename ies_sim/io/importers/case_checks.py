"""Checks tables in MATPOWER's terms before a net is built. Each row has its file and line in the column `place`."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ies_sim.errors import InputError
from ies_sim.io.importers.case_net import COLUMNS, ISOLATED, PQ, PV, REFERENCE

_HIGHEST_BUS = 9_999_999
"""pandapower keeps an array as long as the highest bus number."""
_UNUSED = ("area", "zone", "vm", "va", "mbase", "pt", "qf", "qt")
_LIMITS = ("pmin", "pmax", "qmin", "qmax", "vmin", "vmax", "rate_")


def check_tables(tables: Mapping[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        for column in (column for column in COLUMNS[name] if column not in _UNUSED):
            unfit = table[column].isna() if column.startswith(_LIMITS) else ~np.isfinite(table[column])
            refuse(table, unfit, column, "give a finite number")
    bus, gen, branch, link = (tables[name] for name in COLUMNS)
    number = bus["number"]
    refuse(bus, (number % 1 != 0) | ~number.between(0, _HIGHEST_BUS), "number", "use a whole one of up to 7 digits")
    refuse(bus, number.duplicated(), "number", "an earlier bus has it too")
    refuse(bus, ~bus["type"].isin([PQ, PV, REFERENCE, ISOLATED]), "type", "use 1, 2, 3 or 4")
    for table, column in ((gen, "bus"), (branch, "fbus"), (branch, "tbus"), (link, "fbus"), (link, "tbus")):
        refuse(table, ~table[column].isin(number), column, "there is no such bus")
    for table in (gen, link):
        refuse(table, (table["pmin"] > table["pmax"]) & (table["status"] > 0), "pmin", "that is above pmax")
    for column in ("rate_a", "rate_b", "rate_c", "tap"):
        refuse(branch, branch[column] < 0, column, "give a positive number, or 0 for none")
    refuse(branch, ~branch["status"].isin([0, 1]), "status", "use 1 for in service, or 0")
    refuse(link, ~link["loss1"].between(0, 1, inclusive="left"), "loss1", "give a share from 0 to below 1")


def refuse(table: pd.DataFrame, unfit: pd.Series, column: str, advice: str) -> None:
    """Raise an InputError for the first row that is unfit."""
    if unfit.any():
        row = table[unfit].iloc[0]
        shown = f"{row[column]:.10g}" if isinstance(row[column], float) else f"'{row[column]}'"
        raise InputError(f"{column} is {shown}; {advice}", place=row["place"])
