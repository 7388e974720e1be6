"""What to build: candidates, representative days, uncertainty sets, and planning to a reliability target."""
