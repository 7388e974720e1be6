# A summer day of the IEEE 118-bus grid through three stages, with forecast errors.
format: 1
system: ieee118
study:
  kind: simulate
  start: 2025-07-15 00:00
  hours: 24
  carbon_price: 20
  mip_gap: 0.01
  seed: 1
  # The relative standard deviation a day ahead. It shrinks as the step comes closer.
  forecast_errors:
    {wind_pu: 0.15, wind2_pu: 0.15, wind3_pu: 0.15, pv_pu: 0.1, pv2_pu: 0.1, pv3_pu: 0.1, power_pu: 0.02}
