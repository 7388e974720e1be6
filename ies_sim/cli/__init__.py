"""The ies-sim command."""
