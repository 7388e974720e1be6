"""Runs the samples of an assessment and gathers its indices."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ies_sim.optimize.highs import Effort
from ies_sim.reliability.adequacy import Adequacy
from ies_sim.reliability.losses import find_events, per_sample
from ies_sim.reliability.study import AssessmentStudy
from ies_sim.system.base import System
from ies_sim.system.load import Load
from ies_sim.system.study import Findings, Progress
from ies_sim.uncertainty.outages import BLOCK

INDICES = ("eens_mwh", "lole_h", "lolf")


def run_assessment(system: System, study: AssessmentStudy, effort: Effort, progress: Progress | None) -> Findings:
    policy = Adequacy(system, study, study.check(system))
    of_load = np.array([system.nodes[load.node].carrier for load in system.of_type(Load).values()])
    carriers = list(dict.fromkeys(map(str, of_load)))
    rows = []
    for first in range(0, study.samples, BLOCK):
        count = min(BLOCK, study.samples - first)
        losses = policy.losses(first // BLOCK, count, effort)
        events = (find_events(losses, losses.shed[:, of_load == carrier].sum(axis=1)) for carrier in carriers)
        rows.append(np.hstack([per_sample(found, count) for found in events]))
        if progress is not None:
            progress((first + count) / study.samples)
    columns = pd.MultiIndex.from_product([carriers, INDICES], names=["carrier", "index"])
    samples = pd.DataFrame(np.vstack(rows), columns=columns).rename_axis("sample")
    table = pd.DataFrame({"mean": samples.mean(), "stderr": samples.sem()})
    indices = {carrier: table.loc[carrier].to_dict("index") for carrier in carriers}
    figures = {"status": "completed", "samples": len(samples), "indices": indices}
    return Findings(figures, {"indices": table, "samples": samples})
