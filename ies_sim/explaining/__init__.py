"""Shows the mathematics of one window: its equations, its file for another solver, and the reason for a price."""
