"""Estimates with their standard errors and confidence intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ies_sim.arrays import Floats
from ies_sim.reliability.tally import TOTALS

COLUMNS = ("mean", "stderr", "low", "high")


def quantile(samples: int, confidence: float) -> float:
    """How many standard errors a two-sided interval reaches to each side."""
    return float(stdtrit(samples - 1, (1 + confidence) / 2))


def standard_error(values: Floats) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values)))


def cvar(values: Floats, level: float) -> tuple[float, float]:
    """The mean of the worst `1 - level` of the values, and its standard error."""
    threshold = float(np.quantile(values, level, method="inverted_cdf"))
    beyond = np.maximum(values - threshold, 0.0) / (1 - level)
    return threshold + float(beyond.mean()), standard_error(beyond)


@dataclass(frozen=True)
class Estimator:
    """`random` is off when all samples are alike, so that each index is exact."""

    hours: float
    confidence: float
    cvar_level: float
    random: bool

    def indices(self, totals: Floats, demand_mwh: float, dearest: float) -> pd.DataFrame:
        """All indices of one carrier or load, from a row of TOTALS for each sample."""
        columns = dict(zip(TOTALS, totals.T, strict=True))
        pairs = {name: (float(values.mean()), standard_error(values)) for name, values in columns.items()}
        (eens, eens_error), (lole, lole_error), lolf = pairs["eens_mwh"], pairs["lole_h"], pairs["lolf"][0]
        pairs["lolp"] = (lole / self.hours, lole_error / self.hours)
        pairs["duration_h"] = (math.nan, math.nan)
        if lolf:  # A ratio of two means; its error follows from the first-order terms.
            pairs["duration_h"] = (
                lole / lolf,
                standard_error(columns["lole_h"] - lole / lolf * columns["lolf"]) / lolf,
            )
        pairs["normalised_eens"] = (eens / demand_mwh, eens_error / demand_mwh) if demand_mwh else (0.0, 0.0)
        pairs["cvar_mwh"] = cvar(columns["eens_mwh"], self.cvar_level)
        if self.random and not lolf:
            rows = self._upper_limits(len(totals), demand_mwh, dearest)
            return pd.DataFrame([rows.get(name, (math.nan,) * 4) for name in pairs], list(pairs), COLUMNS)
        return pd.DataFrame([self._interval(*pair, len(totals)) for pair in pairs.values()], list(pairs), COLUMNS)

    def _interval(self, mean: float, error: float, samples: int) -> tuple[float, float, float, float]:
        """Symmetric in the logarithm: losses are skewed, and a plain interval falls short on the high side."""
        error *= self.random
        factor = math.exp(min(quantile(samples, self.confidence) * error / mean, 50.0)) if mean > 0 else 1.0
        return mean, error, mean / factor, mean * factor

    def _upper_limits(self, samples: int, demand_mwh: float, dearest: float) -> dict[str, tuple[float, ...]]:
        """With no event seen, a run has one with at most this chance; at worst it then loses all of its demand."""
        chance = 1 - (1 - self.confidence) ** (1 / samples)
        highest = {
            "eens_mwh": chance * demand_mwh,
            "lole_h": chance * self.hours,
            "lole_days": chance * math.ceil(self.hours / 24),
            "lolf": -math.log1p(-chance),
            "cost": chance * demand_mwh * dearest,
            "lolp": chance,
            "normalised_eens": chance,
            "cvar_mwh": min(chance / (1 - self.cvar_level), 1.0) * demand_mwh,
        }
        return {name: (0.0, math.nan, 0.0, high) for name, high in highest.items()}


def paired_difference(first: pd.DataFrame, second: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """The mean of `first - second`, column by column, over the samples that both have."""
    differences = (first - second).dropna(axis=1, how="all").dropna()
    mean, error = differences.mean(), differences.sem()
    reach = quantile(len(differences), confidence) * error
    return pd.DataFrame(dict(zip(COLUMNS, (mean, error, mean - reach, mean + reach), strict=True)))


def as_figures(indices: pd.DataFrame) -> dict[str, dict[str, dict[str, float | None]]]:
    """The table of indices as summary.json has it."""
    plain = indices.astype(object).where(indices.notna(), None)
    return {carrier: plain.loc[carrier].to_dict("index") for carrier in indices.index.unique(0)}
