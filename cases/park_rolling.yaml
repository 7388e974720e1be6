# A summer day of the park: robust day-ahead, then stochastic intra-day and real time, as in Chen et al.
#
# The standard deviations for wind and PV a day ahead, 5% and 3%, are those of Chen et al.
# With this growth they fall to about their figures for the later stages: 3% and 2% at two hours, 2% and 1% at 15 minutes.
format: 1
system: park
study:
  kind: simulate
  start: 2025-07-15 00:00
  hours: 24
  carbon_price: 20
  seed: 1
  forecast_errors:
    wind_pu: {sigma: 0.05, growth: 0.2}
    pv_pu: {sigma: 0.03, growth: 0.2}
  stages:
    - name: day_ahead  # Fixes the turbine's commitment.
      step_minutes: 60
      horizon_hours: 24
      every_minutes: 1440
      uncertainty: {method: robust, gamma: 0.3, first_stage: ["*"]}
    - name: intra_day
      step_minutes: 15
      horizon_hours: 4
      every_minutes: 15
      uncertainty: {method: stochastic, scenarios: 10, first_stage: ["*"]}
    - name: real_time
      step_minutes: 5
      horizon_hours: 1
      every_minutes: 5
      carriers: [electricity]
      uncertainty: {method: stochastic, scenarios: 10, first_stage: ["*"]}
  # To see a re-dispatch, add:  outages: [{component: turbine, start: 2025-07-15 18:20, hours: 3}]
