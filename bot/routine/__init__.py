"""The routine of someone who lives alone."""
