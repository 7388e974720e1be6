# Hu et al.: the confidence that the true weights of the years lie within the ambiguity set.
# The costs differ by less than the default gap.
# The plans are compared by relaxed_bound, so a gap of 3% spares the slow search for their whole commitment.
format: 1
case: ieee39_seasonal_storage
variants:
  "0.6": {study.seasons.confidence: 0.6, study.seasons.relaxed_gap: 0.0001, study.mip_gap: 0.03}
  "0.8": {study.seasons.confidence: 0.8, study.seasons.relaxed_gap: 0.0001, study.mip_gap: 0.03}
  "0.99": {study.seasons.confidence: 0.99, study.seasons.relaxed_gap: 0.0001, study.mip_gap: 0.03}
