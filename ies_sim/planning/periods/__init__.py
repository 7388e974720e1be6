"""Plans over several investment periods, against sets of demand (Zhou et al.)."""
