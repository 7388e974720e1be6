"""Built-in comparisons, as data."""
