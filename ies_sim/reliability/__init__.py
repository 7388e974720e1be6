"""Chronological Monte Carlo: sampling, screening, episodes and indices."""
