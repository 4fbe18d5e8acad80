"""Steps, activity and falls: what a worn accelerometer leads to."""
