# Chen et al., Table I: a robust day-ahead plan alone, with later stages, and a stochastic one with later stages.
format: 1
case: park_rolling
runs: 10
variants:
  robust, three stages: {}
  robust, day-ahead only:
    study.stages:
      - name: day_ahead
        step_minutes: 60
        horizon_hours: 24
        every_minutes: 1440
        uncertainty: {method: robust, gamma: 0.3, first_stage: ["*"]}
  stochastic, three stages:
    study.stages.day_ahead.uncertainty: {method: stochastic, scenarios: 10, first_stage: ["*"]}
