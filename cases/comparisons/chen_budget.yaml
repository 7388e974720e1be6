# Chen et al., Fig. 6: the day-ahead cost, in the column `planned`, as the budgets for wind and PV grow.
format: 1
case: park_rolling
runs: 2
variants:
  wind 0, PV 0: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0, pv_pu: 0}}
  wind 0.2, PV 0: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0.2, pv_pu: 0}}
  wind 0, PV 0.2: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0, pv_pu: 0.2}}
  wind 0.2, PV 0.2: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0.2, pv_pu: 0.2}}
  wind 0.35, PV 0.35: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0.35, pv_pu: 0.35}}
  wind 0.5, PV 0.5: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0.5, pv_pu: 0.5}}
  wind 0.8, PV 0.8: {study.stages.day_ahead.uncertainty.gamma: {wind_pu: 0.8, pv_pu: 0.8}}
