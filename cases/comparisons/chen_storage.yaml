# Chen et al., Table IV: a battery alone, with a heat tank, and with a hydrogen tank as well.
format: 1
case: park_rolling
runs: 5
variants:
  battery: {without: [heat_tank, hydrogen_tank]}
  battery and heat: {without: hydrogen_tank}
  battery, heat and hydrogen: {}
