"""Files that people send. The original is kept at once, and read afterwards, outside any transaction."""
