# Hu et al., Table IV: which uncertainty the plan allows for.
# The plans are compared by relaxed_bound, so a gap of 3% spares the slow search for their whole commitment.
format: 1
case: ieee39_seasonal_storage
variants:
  1 years only: {study.seasons.errors: {}, study.mip_gap: 0.03}
  2 seasonal errors only: {study.seasons.representative_years: 1, study.mip_gap: 0.03}
  3 years and one error set: {study.seasons.errors: {wind_pu: 0.08, pv_pu: 0.08}, study.mip_gap: 0.03}
  4 years and seasonal errors: {study.mip_gap: 0.03}
