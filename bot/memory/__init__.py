"""A monthly memory check, answered by digits. Its score is for the clinic alone."""
