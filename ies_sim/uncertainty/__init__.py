"""What is not known in advance: forecast errors and outages."""
