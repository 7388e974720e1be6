"""Assembles a system's Pyomo model over a horizon and re-solves it from arrays."""
