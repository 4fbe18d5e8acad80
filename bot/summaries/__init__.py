"""What we tell unasked or in answer to a file: a patient's week, and the clinic's digest."""
