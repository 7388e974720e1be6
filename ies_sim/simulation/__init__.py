"""The SimPy loop: clock, plant, outages, settlement and audit."""
