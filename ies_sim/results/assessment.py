"""The result of `assess`."""

from __future__ import annotations

from textwrap import shorten
from typing import cast

import pandas as pd

from ies_sim.errors import InputError
from ies_sim.reliability.indices import paired_difference
from ies_sim.reliability.replay import Replay, replay
from ies_sim.reliability.study import AssessmentStudy
from ies_sim.report.page import number
from ies_sim.report.reliability import AssessmentPlots
from ies_sim.results.base import Result, table

_HEADLINE = {"eens_mwh": ("EENS", "MWh"), "lole_h": ("LOLE", "h"), "lolf": ("LOLF", "events")}


class AssessmentResult(Result):
    """Reliability indices. Each is per run of the period, so yearly for a year."""

    indices: pd.DataFrame = table("indices", "By carrier and index: the mean, its standard error and its interval.")
    load_points: pd.DataFrame = table("load_points", "The same for each load.")
    samples: pd.DataFrame = table("samples", "Each sample's own totals, by carrier.")
    risk: pd.DataFrame = table("risk", "LOLE and EENS by carrier, month and hour of the day.")
    events: pd.DataFrame = table("events", "The events, largest first, with what was out when each began.")
    ranking: pd.DataFrame = table("ranking", "For each carrier, the components by the loss that they cause.")

    @property
    def study(self) -> AssessmentStudy:
        return cast(AssessmentStudy, self.case.study)

    @property
    def plot(self) -> AssessmentPlots:
        quick = self.study.policy == "adequacy" and len(self.system.components) <= 1000
        return AssessmentPlots(self.system, self.tables, self.replay, quick=quick)

    def replay(self, sample: int) -> Replay:
        """Play one sample again, with its outages and every flow and level."""
        self._need_samples()
        if sample not in self.samples.index and sample not in self.summary["failed_samples"]:
            raise InputError(f"there is no sample {sample!r}; they run from 0 to {self.samples.index.max()}")
        return replay(self.system, self.study, int(sample))

    def difference(self, other: AssessmentResult) -> pd.DataFrame:
        """This result's indices less the other's, sample by sample. Outages that both share cancel out."""
        self._need_samples()
        other._need_samples()
        mine, theirs = (
            (r.study.seed, r.summary["period"]["start"], r.summary["period"]["hours"]) for r in (self, other)
        )
        if mine != theirs:
            raise InputError("the two results met different outages; give both the same seed, start and hours")
        if self.samples.columns.intersection(other.samples.columns).empty:
            raise InputError("the two results have no carrier in common")
        return paired_difference(self.samples, other.samples, self.study.confidence)

    def _need_samples(self) -> None:
        if self.status == "exact":
            raise InputError("a result of convolution has no samples; read its indices, or use method: monte_carlo")

    def _answer(self) -> str:
        hours, means = self.summary["period"]["hours"], self.indices["mean"].unstack(sort=False)
        span = "an average year" if 8736 <= hours <= 8784 else f"an average run of {hours:,g} hours"
        lost = (
            means[means["lole_h"] > 0].sort_values("eens_mwh", ascending=False).map(lambda v: number(float(f"{v:.3g}")))
        )
        if lost.empty:
            return (
                "No load is lost." if self.status == "exact" else f"No load was lost in {len(self.samples):,} samples."
            )
        (carrier, worst), *others = lost.iterrows()
        text = (
            f"In {span}, {carrier} is short for {worst['lole_h']} hours in {worst['lolf']} events, and "
            f"{worst['eens_mwh']} MWh of it goes unserved."
        )
        rest = ", ".join(f"{own['eens_mwh']} MWh of {name}" for name, own in others)
        return f"{text} So do {rest}." if rest else text

    def key_figures(self) -> dict[str, str]:
        figures, exact, sure = {}, self.status == "exact", f"{self.study.confidence:.0%} confidence"
        for carrier, indices in self.summary["indices"].items():
            for key, (name, unit) in _HEADLINE.items():
                mean, error, high = (indices[key][part] for part in ("mean", "stderr", "high"))
                if error is None:
                    text = f"none seen; under {number(high)} {unit} at {sure}"
                else:
                    text = (
                        f"{number(mean)} ± {number(float(f'{error:.2g}'))} {unit}"
                        if error
                        else f"{number(mean)} {unit}"
                    )
                figures[f"{name}, {carrier}"] = text
        if exact:
            return figures | {"Method": "exact convolution"}
        return figures | {"Samples (± is 1 standard error)": f"{self.summary['samples']:,}, {self.study.policy}"}

    def _report_tables(self) -> dict[str, pd.DataFrame]:
        tables = {f"Indices, with {self.study.confidence:.0%} intervals": self.indices}
        if self.status != "exact":
            means = self.load_points["mean"].unstack(sort=False)[list(_HEADLINE)]
            tables["The loads that lose most"] = means[means["eens_mwh"] > 0].nlargest(15, "eens_mwh")
            events = self.events.head(10).set_index("sample")
            tables["The largest events"] = events.assign(
                start=events["start"].astype(str).str[:16],
                out_of_service=events["out_of_service"]
                .fillna("")
                .map(lambda names: shorten(names, 50, placeholder=" …")),
            )
        return tables
