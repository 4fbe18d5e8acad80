"""A call is one more channel of the same conversation: we speak, and keys come back."""
