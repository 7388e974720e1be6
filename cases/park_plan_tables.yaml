# Our version of Tables I to VII of Xiong et al.: plans for outages of 0 to 6 hours, each assessed over 500 years.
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
  reliability:
    sets:
      - outages: {duration_h: 0}
      - outages: {duration_h: 1}
      - outages: {duration_h: 2}
      - outages: {duration_h: 3}
      - outages: {duration_h: 4}
      - outages: {duration_h: 5}
      - outages: {duration_h: 6}
    assess:
      samples: 500
      load_errors: {electricity: 0.05, heat: 0.08, cooling: 0.05}
