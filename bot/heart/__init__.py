"""ECG, live and recorded: who can see it, and what its findings lead to."""
