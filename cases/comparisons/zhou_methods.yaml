# Zhou et al.: deterministic, static and adaptive plans, each operated over a year that it has not seen.
format: 1
case: gb_hydrogen
variants:
  deterministic: {study.demand_set.budget: 0, study.evaluate: &year {start: 2023-01-01 00:00}}
  static: {study.demand_set.method: static, study.evaluate: *year}
  adaptive: {study.demand_set.method: adaptive, study.evaluate: *year}
