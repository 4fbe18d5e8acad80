"""Steps, activity, rest and falls from an accelerometer on the trunk."""
