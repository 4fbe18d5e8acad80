"""The small computer in a home, which reads its devices and uploads what they send."""
