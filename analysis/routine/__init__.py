"""The routine of someone who lives alone, from her home's sensors and her pot."""
