# Qiu et al., Table 3: four ways to treat uncertainty, on 1,000 fresh scenarios.
format: 1
case: park_dro
runs: 1000
variants:
  deterministic:
    study.uncertainty:
      method: deterministic
      first_stage: &scheduled [power_load, heat_load, battery, electric_boiler, electrolyser, hydrogen_tank, fuel_cell, blender]
  stochastic:
    study.uncertainty: {method: stochastic, scenarios: 20, reduction: backward, first_stage: *scheduled}
  robust:
    study.uncertainty: {method: robust, scenarios: 20, reduction: backward, first_stage: *scheduled}
  dro: {}
