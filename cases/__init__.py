"""Built-in studies, as data."""
