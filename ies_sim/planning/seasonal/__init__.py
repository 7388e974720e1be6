"""Planning over whole weather years, with storage linked across their typical days (Hu et al.)."""
