"""How much of a file is read into memory. Years of readings take a hundredth of this."""

MEGABYTE = 1_000_000
MOST_BYTES = 25 * MEGABYTE
MOST_UNZIPPED_BYTES = 100 * MEGABYTE
MOST_ZIPPED_FILES = 200
MOST_ROWS = 250_000
MOST_CELLS = 5_000_000
