"""Made-up devices and signals."""
