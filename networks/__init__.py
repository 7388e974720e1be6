"""Built-in systems, as data."""
