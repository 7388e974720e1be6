# The IEEE 39-bus grid over 500 years, with an uncertain load.
format: 1
system: ieee39
study:
  kind: assess
  start: 2025-01-01 00:00
  hours: 8760
  samples: 500
  seed: 1
  load_errors: {electricity: 0.05}
