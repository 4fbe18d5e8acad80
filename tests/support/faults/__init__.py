"""The fault run: a real `serve` is texted and mailed while it is killed and all that it relies on fails."""
