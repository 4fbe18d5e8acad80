"""Checks a site, and says what to mend. It sends no message and changes nothing."""
