"""Arrays in, results and pictures out."""
