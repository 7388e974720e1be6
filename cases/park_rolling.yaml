# Two summer days of the park through three stages, with forecast errors and a turbine trip.
format: 1
system: park
study:
  kind: simulate
  start: 2025-07-15 00:00
  hours: 48
  carbon_price: 20
  seed: 1
  stages:
    - {name: day_ahead, step_minutes: 60, horizon_hours: 24, every_minutes: 1440}
    - {name: intra_day, step_minutes: 15, horizon_hours: 4, every_minutes: 15}
    - {name: real_time, step_minutes: 5, horizon_hours: 1, every_minutes: 5}
  # The relative standard deviation a day ahead. It shrinks as the step comes closer.
  forecast_errors: {wind_pu: 0.15, pv_pu: 0.1, power_pu: 0.03, heat_pu: 0.04, cooling_pu: 0.04}
  outages:
    - {component: turbine, start: 2025-07-16 18:20, hours: 3}
