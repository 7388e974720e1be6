# How often the park fails its loads: 500 sampled years of failures and repairs.
format: 1
system: park
study: {kind: assess, start: 2025-01-01 00:00, hours: 8760, samples: 500, seed: 1}
