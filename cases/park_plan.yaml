# What to build in the park so that it rides through any outage of six hours, as in Xiong et al.
format: 1
system: park_candidates
study:
  kind: plan
  years: 10
  discount_rate: 0.06
  mip_gap: 0.001
  # The peak days for heat and for cooling, and a day of spring and of autumn.
  # Each stands for the days of the year that it is most like.
  days:
    - start: 2025-02-11 00:00
    - start: 2025-04-16 00:00
    - start: 2025-06-22 00:00
    - start: 2025-10-15 00:00
  outages: {simultaneous: 1, duration_h: 6, interval_h: 24}
