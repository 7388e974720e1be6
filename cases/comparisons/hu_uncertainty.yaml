# Hu et al., Table IV: which uncertainty the plan allows for.
format: 1
case: ieee39_seasonal_storage
variants:
  1 years only: {study.seasons.errors: {}}
  2 seasonal errors only: {study.seasons.representative_years: 1}
  3 years and one error set: {study.seasons.errors: {wind_pu: 0.08, pv_pu: 0.08}}
  4 years and seasonal errors: {}
