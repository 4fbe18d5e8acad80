"""A single ECG lead in millivolts, with NaN for gaps: what it shows, and pictures of it."""
