"""What she drinks from a pot on a balance."""
