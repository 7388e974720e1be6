# A spring day of the hydrogen park, scheduled against the worst weights of 20 scenarios, as in Qiu et al.
#
# All equipment, demand response and both purchases are scheduled a day ahead. Within the day only the purchases,
# curtailment and the gas boiler, which follows the heat load, are rescheduled.
format: 1
system: hydrogen_park
study:
  kind: dispatch
  start: 2025-04-15 00:00
  hours: 24
  carbon_price: 50
  mip_gap: 1e-6
  seed: 1
  forecast_errors:
    wind_pu: {sigma: 0.15, growth: 0}
    pv_pu: {sigma: 0.1, growth: 0}
    power_pu: {sigma: 0.05, growth: 0}
    heat_pu: {sigma: 0.05, growth: 0}
    gas_load: {sigma: 0.05, growth: 0}
  uncertainty:
    method: dro
    scenarios: 20
    samples: 200
    reduction: backward
    confidence: 0.95
    first_stage: [power_load, heat_load, battery, electric_boiler, electrolyser, hydrogen_tank, fuel_cell, blender]
